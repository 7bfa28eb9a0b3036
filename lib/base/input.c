/* Three stages, each pulling from the one before: the file, gzip, and the text encoding. */
#include "base/input.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/buffer.h"
#include "base/wide.h"

/* Only this many bytes are awaited to recognise a format, so a list can be typed line by line. */
enum { SIGNATURE_LEN = 4 };
enum { CHUNK_SIZE = 64 * 1024, GZIP_WINDOW = MAX_WBITS + 16 };

/* A writer that is only refilling the pipe does so within this many milliseconds. */
enum { PAUSE_MS = 5 };

#define UTF8_BOM "\xef\xbb\xbf"
#define UTF8_REPLACEMENT "\xef\xbf\xbd"

struct input {
    char *name;
    int file;
    bool at_end;
    uint64_t offset;
    struct buffer raw;
    struct span raw_left;
    void (*on_pause)(void *context);
    void *pause_context;

    bool gzipped;
    bool inside_member;
    z_stream gzip;
    struct buffer inflated;
    struct span plain_left;

    size_t unit_size; /* of the encoding; 0 when bytes pass unchanged */
    iconv_t converter;
    struct buffer units;
    struct buffer converted;

    char line_end;
    struct span lines_left;
    struct buffer line;

    bool failed;
    struct error fault;
};

static bool fail(struct input *input, const char *cause)
{
    if (!input->failed)
        error_set(&input->fault, "%s: %s", input->name, cause);
    input->failed = true;
    return false;
}

static bool reserve(struct input *input, struct buffer *buffer, size_t count)
{
    return buffer_reserve(buffer, count) || fail(input, "out of memory");
}

/* Refills raw_left with at least `wanted` bytes, unless the file ends first. */
static bool read_raw(struct input *input, size_t wanted)
{
    struct buffer *raw = &input->raw;
    buffer_clear(raw);
    while (raw->len < wanted && !input->at_end && reserve(input, raw, CHUNK_SIZE - 1 - raw->len)) {
        if (input->on_pause && poll(&(struct pollfd){input->file, POLLIN, 0}, 1, PAUSE_MS) == 0)
            input->on_pause(input->pause_context);
        ssize_t count = read(input->file, raw->data + raw->len, raw->capacity - 1 - raw->len);
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            fail(input, strerror(errno));
        else
            raw->len += (size_t)count;
        input->at_end = count <= 0;
    }
    input->offset += raw->len;
    input->raw_left = buffer_span(raw);
    return raw->len > 0;
}

static bool is_nul(int byte)
{
    return byte == 0;
}

/* Inflates some more. A gzip file may hold several members, with NULs between them. */
static bool inflate_more(struct input *input)
{
    if (!input->raw_left.len && !read_raw(input, 1) && !input->inside_member)
        return false;
    if (!input->inside_member)
        input->raw_left = span_skip(input->raw_left, span_count(input->raw_left, is_nul));
    if (!input->inside_member && !input->raw_left.len)
        return true;

    z_stream *gzip = &input->gzip;
    struct buffer *out = &input->inflated;
    gzip->next_in = (const Bytef *)input->raw_left.ptr;
    gzip->avail_in = (uInt)input->raw_left.len;
    gzip->next_out = (Bytef *)out->data + out->len;
    gzip->avail_out = (uInt)(out->capacity - 1 - out->len);
    int status = inflate(gzip, Z_NO_FLUSH);
    out->len = out->capacity - 1 - gzip->avail_out;
    input->raw_left = span_make(gzip->next_in, gzip->avail_in);
    input->inside_member = status != Z_STREAM_END;

    if (status == Z_OK || (status == Z_STREAM_END && inflateReset(gzip) == Z_OK))
        return true;
    if (status == Z_BUF_ERROR)
        return fail(input, "the gzip data is cut short; copy the file again, or let it finish");
    return fail(input, status == Z_MEM_ERROR ? "out of memory"
                                             : "the gzip data is damaged; copy the file again");
}

/* If plain_left is empty, refills it with at least `wanted` uncompressed bytes. */
static bool read_plain(struct input *input, size_t wanted)
{
    if (input->plain_left.len)
        return true;
    if (input->gzipped) {
        buffer_clear(&input->inflated);
        while (input->inflated.len < wanted && !input->failed && inflate_more(input))
            continue;
        input->plain_left = buffer_span(&input->inflated);
    } else if (input->raw_left.len || read_raw(input, wanted)) {
        input->plain_left = input->raw_left;
        input->raw_left = span_of("");
    }
    return input->plain_left.len > 0;
}

/* Converts the whole characters in `units`, and keeps a cut one for the next call. */
static void convert_units(struct input *input)
{
    struct buffer *out = &input->converted;
    char *units = input->units.data;
    size_t left = input->units.len;
    while (left && reserve(input, out, 2 * left)) {
        char *end = out->data + out->len;
        size_t room = 2 * left;
        bool invalid = iconv(input->converter, &units, &left, &end, &room) == (size_t)-1 &&
                       errno == EILSEQ && left >= input->unit_size;
        out->len = (size_t)(end - out->data);
        if (!invalid)
            break;
        buffer_add_text(out, UTF8_REPLACEMENT);
        units += input->unit_size;
        left -= input->unit_size;
    }
    memmove(input->units.data, units, left);
    input->units.len = left;
}

static struct span read_converted(struct input *input)
{
    struct buffer *out = &input->converted;
    buffer_clear(out);
    while (!out->len && read_plain(input, 1) &&
           reserve(input, &input->units, input->plain_left.len) && reserve(input, out, 0)) {
        buffer_add(&input->units, input->plain_left);
        input->plain_left = span_of("");
        convert_units(input);
    }
    if (!out->len && input->units.len) {
        buffer_add_text(out, UTF8_REPLACEMENT);
        buffer_clear(&input->units);
    }
    if (out->failed)
        fail(input, "out of memory");
    return buffer_span(out);
}

bool input_read(struct input *input, struct span *chunk)
{
    if (input->unit_size) {
        *chunk = read_converted(input);
    } else {
        read_plain(input, 1);
        *chunk = input->plain_left;
        input->plain_left = span_of("");
    }
    return chunk->len > 0;
}

static bool start_unpacking(struct input *input)
{
    static const char *const others[][2] = {
        {"\xfd\x37zX", "is compressed with xz; unpack it, or pipe it in through xzcat"},
        {"\x28\xb5\x2f\xfd", "is compressed with zstd; unpack it, or pipe it in through zstdcat"},
        {"BZh9", "is compressed with bzip2; unpack it, or pipe it in through bzcat"},
        {"PK\3\4", "is a zip archive or an Office file; unpack it, or export it as text"},
    };
    read_raw(input, SIGNATURE_LEN);
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (span_starts(input->raw_left, others[i][0]))
            return fail(input, others[i][1]);
    if (!span_starts(input->raw_left, "\x1f\x8b"))
        return !input->failed;
    input->gzipped = inflateInit2(&input->gzip, GZIP_WINDOW) == Z_OK;
    return input->gzipped ? reserve(input, &input->inflated, CHUNK_SIZE - 1)
                          : fail(input, "out of memory");
}

static bool start_decoding(struct input *input)
{
    read_plain(input, SIGNATURE_LEN);
    /* Only the first bytes count, because binary formats are full of NULs further on. */
    struct wide_encoding wide = wide_sniff(span_first(input->plain_left, SIGNATURE_LEN), 0);
    if (!wide.name) {
        span_take(&input->plain_left, UTF8_BOM);
        return true;
    }
    input->converter = iconv_open("UTF-8", wide.name);
    if ((intptr_t)input->converter == -1)
        return fail(input, "is in UTF-16 or UTF-32, which iconv lacks here; save it as UTF-8");
    input->unit_size = wide.unit_size;
    input->plain_left = span_skip(input->plain_left, wide.bom_len);
    return true;
}

static bool open_file(struct input *input, const char *path)
{
    struct stat status;
    input->file = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                         : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (input->file >= 0 && fstat(input->file, &status) == 0)
        return !S_ISDIR(status.st_mode) || fail(input, "is a directory; name a file in it");
    if (errno == ENOENT || errno == ENOTDIR)
        return fail(input, "No such file or directory; check the path");
    if (errno == EACCES)
        return fail(input, "Permission denied; let this user read the file and its directories");
    return fail(input, strerror(errno));
}

struct input *input_open(const char *path, struct error *error)
{
    struct input *input = calloc(1, sizeof *input);
    if (!input || !(input->name = strdup(input_name(path)))) {
        free(input);
        error_set(error, "%s: out of memory", input_name(path));
        return NULL;
    }
    if (open_file(input, path) && start_unpacking(input) && start_decoding(input))
        return input;
    input_close(input, error);
    return NULL;
}

static bool read_more_lines(struct input *input)
{
    struct span *left = &input->lines_left;
    if (left->len == 0 && !input_read(input, left))
        return false;
    /* Spreadsheets on a Mac still end lines with a lone CR. */
    if (!input->line_end) {
        bool only_cr = !span_has(*left, '\n') && span_find(*left, '\r') + 1 < left->len;
        input->line_end = only_cr ? '\r' : '\n';
    }
    return true;
}

bool input_read_line(struct input *input, size_t max, struct span *line)
{
    /* Room for a BOM and a CR, which do not count, and for the byte that shows the excess. */
    size_t keep = max < SIZE_MAX - 5 ? max + 5 : SIZE_MAX;
    bool ended = false;
    buffer_clear(&input->line);
    while (!ended && read_more_lines(input)) {
        size_t available = input->lines_left.len;
        *line = span_cut(&input->lines_left, input->line_end);
        ended = line->len < available;
        if (ended && input->line.len == 0)
            break;
        buffer_add(&input->line, span_first(*line, keep - input->line.len));
        *line = buffer_span(&input->line);
        if (input->line.failed)
            return fail(input, "out of memory");
    }
    if (!ended && input->line.len == 0)
        return false;
    /* Files that were joined with cat keep their BOMs. */
    span_take(line, UTF8_BOM);
    if (line->len && span_at(*line, line->len - 1) == '\r')
        line->len--;
    if (line->len > max)
        line->len = max + 1;
    return true;
}

void input_watch_pauses(struct input *input, void (*on_pause)(void *context), void *context)
{
    input->on_pause = on_pause;
    input->pause_context = context;
}

int input_file(const struct input *input)
{
    return input->file;
}

void input_seek(struct input *input, uint64_t offset)
{
    input->plain_left = span_of("");
    input->offset = offset;
    input->at_end = lseek(input->file, (off_t)offset, SEEK_SET) < 0;
    if (input->at_end)
        fail(input, strerror(errno));
}

const char *input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

uint64_t input_offset(const struct input *input)
{
    return input->offset;
}

bool input_close(struct input *input, struct error *error)
{
    bool ok = !input->failed;
    if (!ok)
        *error = input->fault;
    if (input->file >= 0)
        close(input->file);
    if (input->gzipped)
        inflateEnd(&input->gzip);
    if (input->unit_size)
        iconv_close(input->converter);
    struct buffer *buffers[] = {&input->raw, &input->inflated, &input->units, &input->converted,
                                &input->line};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    free(input->name);
    free(input);
    return ok;
}
