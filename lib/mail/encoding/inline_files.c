#include "mail/encoding/inline_files.h"

#include "mail/encoding/transfer.h"

/* A longer line is text, whatever it holds. A full line of data is an "M" and 60 characters. */
enum { LONGEST_LINE = 320, FULL_LINE = 61 };

struct inline_files {
    struct stream stream;
    inline_file_opener *open;
    void *context;
    unsigned *limits;
    enum transfer_encoding encoding; /* of the open file; TRANSFER_IDENTITY outside a file */
    struct stream *file;
    struct buffer held; /* the start of a line that was cut */
    bool in_long_line;
};

static bool is_quote_mark(int c)
{
    return c == '>' || c == ' ';
}

static bool is_uuencoded_character(int c)
{
    return c >= ' ' && c <= '`';
}

static bool is_base64_character(int c)
{
    return ascii_is_alnum(c) || c == '+' || c == '/' || c == '=';
}

/* The first character gives the number of bytes. Mailers may trim blanks, or add a checksum. */
static bool is_uuencoded(struct span line)
{
    size_t bytes = (size_t)(span_at(line, 0) - ' ') & 63;
    return line.len > 0 && span_count(line, is_uuencoded_character) == line.len &&
           line.len <= 2 + (bytes + 2) / 3 * 4 &&
           (line.len > bytes * 4 / 3 || !span_has(line, '`'));
}

/* Without a "begin" line, only a full line with several signs that prose lacks is taken as data. */
static bool is_stray_data(struct span line)
{
    if (line.len != FULL_LINE || !span_starts(line, "M") || !is_uuencoded(line))
        return false;
    size_t signs = 0;
    for (size_t i = 0; i < line.len; i++)
        signs += span_has(span_of("\\^[]`<>!#$*"), line.ptr[i]);
    return signs >= 3;
}

/* A client shows these lines, so a link in capitals could be dressed up as one of them. */
static bool may_show_link(struct span line)
{
    return span_has_text(line, "HTTP") || span_has_text(line, "WWW.") ||
           span_has_text(line, ".COM");
}

static void end_file(struct inline_files *files)
{
    stream_close(&files->file);
    files->encoding = TRANSFER_IDENTITY;
}

/* Opens a file if the line is "begin MODE NAME" or "begin-base64 MODE NAME". */
static void begin_file(struct inline_files *files, struct span line)
{
    if (!span_take(&line, "begin"))
        return;
    enum transfer_encoding encoding =
        span_take(&line, "-base64") ? TRANSFER_BASE64 : TRANSFER_UUENCODE;
    line = span_trim(line);
    size_t digits = span_count(line, ascii_is_digit);
    if (digits == 0 || span_at(line, digits) != ' ')
        return;
    struct stream *reader = files->open(files->context, span_skip(line, digits + 1));
    files->encoding = encoding;
    files->file = transfer_stream(encoding, reader, files->limits);
}

static bool belongs_to_file(const struct inline_files *files, struct span line)
{
    if (files->encoding == TRANSFER_BASE64)
        return !span_is(line, "====") && span_count(line, is_base64_character) == line.len;
    return files->encoding == TRANSFER_UUENCODE && (line.len == 0 || is_uuencoded(line));
}

/* Takes in one whole line, and returns true if it is part of the text. */
static bool read_line(struct inline_files *files, struct span line)
{
    while (line.len && (line.ptr[line.len - 1] == '\n' || line.ptr[line.len - 1] == '\r'))
        line.len--;
    struct span unquoted = span_skip(line, span_count(line, is_quote_mark));
    if (files->encoding != TRANSFER_IDENTITY) {
        /* A last line of 30 bytes starts with ">" too, so the line is tried as it is first. */
        struct span data = belongs_to_file(files, line) ? line : unquoted;
        if (belongs_to_file(files, data)) {
            stream_write(files->file, data);
            stream_write_byte(files->file, '\n');
            bool is_trimmed = data.len <= ((size_t)(span_at(data, 0) - ' ') & 63) * 4 / 3;
            return may_show_link(data) || (files->encoding == TRANSFER_UUENCODE && is_trimmed);
        }
        end_file(files);
    }
    begin_file(files, unquoted);
    return !is_stray_data(unquoted) || may_show_link(unquoted);
}

static void release_held(void *self)
{
    struct inline_files *files = self;
    struct span line = buffer_span(&files->held);
    if (files->in_long_line || read_line(files, line))
        stream_write(files->stream.next, line);
    note_if_failed(files->limits, &files->held);
    buffer_clear(&files->held);
}

/* Takes a piece that is only part of its line, or is too long to be data. */
static void take_piece(struct inline_files *files, struct span piece)
{
    bool ends_line = piece.ptr[piece.len - 1] == '\n';
    if (files->in_long_line || files->held.len + piece.len > LONGEST_LINE) {
        files->in_long_line = true;
        end_file(files);
        release_held(files);
        stream_write(files->stream.next, piece);
        files->in_long_line = !ends_line;
        return;
    }
    buffer_add(&files->held, piece);
    if (ends_line)
        release_held(files);
}

/* Most lines can be told from data and from "begin" by their first character and their length. */
static bool is_surely_text(const struct inline_files *files, struct span line)
{
    struct span unquoted = span_skip(line, span_count(line, is_quote_mark));
    return files->encoding == TRANSFER_IDENTITY && !span_starts(unquoted, "begin") &&
           !(span_starts(unquoted, "M") && unquoted.len > FULL_LINE &&
             unquoted.len <= FULL_LINE + 2);
}

static void inline_files_write(void *self, struct span bytes)
{
    struct inline_files *files = self;
    size_t text_len = 0; /* of the lines at the start of `bytes`, which are passed on together */
    while (text_len < bytes.len) {
        struct span rest = span_skip(bytes, text_len);
        size_t end = span_find(rest, '\n');
        struct span piece = span_first(rest, end + 1);
        bool is_whole = end < rest.len && !files->held.len && !files->in_long_line;
        if (is_whole && is_surely_text(files, piece)) {
            text_len += piece.len;
            continue;
        }
        stream_write(files->stream.next, span_first(bytes, text_len));
        take_piece(files, piece);
        bytes = span_skip(rest, piece.len);
        text_len = 0;
    }
    stream_write(files->stream.next, bytes);
}

static void inline_files_finish(void *self)
{
    release_held(self);
    end_file(self);
}

static void inline_files_release(void *self)
{
    struct inline_files *files = self;
    stream_free(files->file);
    buffer_free(&files->held);
}

struct stream *inline_files_stream(inline_file_opener *open, void *context, struct stream *next,
                                   unsigned *limits)
{
    static const struct stream_type type = {sizeof(struct inline_files), inline_files_write,
                                            inline_files_finish, inline_files_release};
    struct inline_files *files = stream_before(next, &type, limits);
    if (!files)
        return NULL;
    files->open = open;
    files->context = context;
    files->limits = limits;
    return &files->stream;
}
