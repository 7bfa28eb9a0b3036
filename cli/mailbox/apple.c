#include "cli/mailbox/apple.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "mail/mime.h"

#define PARTIAL_ENDING ".partial.emlx"
/* Marks a part whose body was taken out. */
#define LENGTH_FIELD "x-apple-content-length"

/* These make a base64 line of 76 characters. */
enum { BYTES_IN_LINE = 57 };

struct restoration {
    struct span folder; /* with its last slash, or empty */
    struct span id;
    struct span unwritten; /* the rest of the message */
    struct span header;    /* the lines since the last empty line or delimiter */
    struct span unparsed;  /* what follows them */
    struct mime_handler mime;
    unsigned numbers[MAX_DEPTH + 1]; /* of the part at each depth, or 0 if IMAP gives it none */
    void (*write)(void *context, struct span bytes);
    void *context;
    enum fidelity fidelity;
};

bool apple_is_partial(const char *path)
{
    return span_ends_nocase(span_of(path), PARTIAL_ENDING);
}

static FILE *open_regular(const char *folder, const char *name)
{
    char path[PATH_MAX];
    struct stat status;
    bool is_regular = snprintf(path, sizeof path, "%s%s", folder, name) < PATH_MAX &&
                      stat(path, &status) == 0 && S_ISREG(status.st_mode);
    return is_regular ? fopen(path, "rbe") : NULL;
}

/* The part's folder holds one file, under the attachment's name, and perhaps those of macOS. */
static FILE *open_decoded(const struct restoration *restoration, const char *number)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%.*s../Attachments/%.*s/%s/", SPAN_ARGS(restoration->folder),
                 SPAN_ARGS(restoration->id), number) >= PATH_MAX)
        return NULL;
    DIR *folder = opendir(path);
    if (!folder)
        return NULL;
    FILE *file = NULL;
    for (const struct dirent *entry; !file && (entry = readdir(folder));)
        if (!span_starts(span_of(entry->d_name), "._") && strcmp(entry->d_name, ".DS_Store") != 0)
            file = open_regular(path, entry->d_name);
    closedir(folder);
    return file;
}

static FILE *open_encoded(const struct restoration *restoration, const char *number)
{
    char stem[PATH_MAX];
    if (snprintf(stem, sizeof stem, "%.*s%.*s.%s", SPAN_ARGS(restoration->folder),
                 SPAN_ARGS(restoration->id), number) >= PATH_MAX)
        return NULL;
    return open_regular(stem, ".emlxpart");
}

static void emit(const struct restoration *restoration, struct span bytes)
{
    restoration->write(restoration->context, bytes);
}

/* musl has no b64_ntop, and the command does not link OpenSSL. */
static void emit_base64_line(const struct restoration *restoration, struct span bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char line[BYTES_IN_LINE / 3 * 4 + 1];
    size_t len = 0;
    for (; bytes.len; bytes = span_skip(bytes, 3)) {
        unsigned char group[3] = {0};
        memcpy(group, bytes.ptr, span_first(bytes, 3).len);
        unsigned bits = (unsigned)(group[0] << 16 | group[1] << 8 | group[2]);
        for (size_t i = 0; i < 4; i++)
            line[len++] = i <= bytes.len ? digits[bits >> (18 - 6 * i) & 63] : '=';
    }
    line[len++] = '\n';
    emit(restoration, span_make(line, len));
}

/* Writes the header without Apple's own field. A decoded file is always put back as base64. */
static void emit_header(const struct restoration *restoration, struct span header, bool as_base64)
{
    bool is_dropped = false;
    for (struct span line; span_trim(line = span_cut(&header, '\n')).len;) {
        struct span name = field_name_in(line);
        if (name.len)
            is_dropped = span_is_nocase(name, LENGTH_FIELD) ||
                         (as_base64 && field_of_name(name) == FIELD_CONTENT_TRANSFER_ENCODING);
        if (is_dropped)
            continue;
        emit(restoration, line);
        emit(restoration, span_of("\n"));
    }
    emit(restoration, span_of(as_base64 ? "Content-Transfer-Encoding: base64\n\n" : "\n"));
}

static void emit_part(struct restoration *restoration, FILE *file, bool as_base64)
{
    size_t start = (size_t)(restoration->header.ptr - restoration->unwritten.ptr);
    emit(restoration, span_first(restoration->unwritten, start));
    emit_header(restoration, restoration->header, as_base64);
    char bytes[BYTES_IN_LINE];
    for (size_t len; (len = fread(bytes, 1, sizeof bytes, file)) > 0;)
        (as_base64 ? emit_base64_line : emit)(restoration, span_make(bytes, len));
    emit(restoration, span_of("\n"));
    restoration->unwritten = restoration->unparsed;
}

static void restore_part(struct restoration *restoration, unsigned depth)
{
    char number[(MAX_DEPTH + 1) * sizeof ".10000"] = "";
    for (size_t i = 0, len = 0; i <= depth; i++)
        if (restoration->numbers[i])
            len += (size_t)snprintf(number + len, sizeof ".10000", "%s%u", len ? "." : "",
                                    restoration->numbers[i]);
    FILE *decoded = open_decoded(restoration, number);
    FILE *file = decoded ? decoded : open_encoded(restoration, number);
    if (file)
        emit_part(restoration, file, decoded != NULL);
    if (file ? ferror(file) : fields_include(restoration->header, " " LENGTH_FIELD " "))
        restoration->fidelity = MESSAGE_INCOMPLETE;
    if (file)
        fclose(file);
}

/* The parser is given one line at a time, so it calls this just after a part's header. */
static struct stream *open_part(void *context, const struct part *part)
{
    struct restoration *restoration = context;
    struct span body =
        span_skip(restoration->unparsed, span_count(restoration->unparsed, ascii_is_space));
    struct span boundary = part->boundary;
    bool is_empty =
        !body.len || (span_take(&body, "--") &&
                      !(boundary.len && span_equal(span_first(body, boundary.len), boundary)));
    unsigned depth = part->nesting.depth;
    if (depth > MAX_DEPTH)
        return NULL;
    restoration->numbers[depth] = part->number ? part->number : is_empty || !boundary.len;
    if (is_empty && restoration->header.ptr >= restoration->unwritten.ptr)
        restore_part(restoration, depth);
    else if (part->kinds == CONTENT_MESSAGE)
        return mime_message_stream(&restoration->mime, (struct nesting){.depth = depth + 1});
    return NULL;
}

static void parse_lines(struct restoration *restoration)
{
    struct stream *parser = mime_message_stream(&restoration->mime, (struct nesting){0});
    for (struct span *rest = &restoration->unparsed; rest->len;) {
        struct span line = span_take_first(rest, span_find(*rest, '\n') + 1);
        restoration->header.len += line.len;
        stream_write(parser, line);
        if (!span_trim(line).len || span_starts(line, "--"))
            restoration->header = span_first(*rest, 0);
    }
    stream_close(&parser);
}

enum fidelity apple_restore(const char *path, struct span message,
                            void (*write)(void *context, struct span bytes), void *context)
{
    struct span stem = span_make(path, strlen(path) - strlen(PARTIAL_ENDING));
    size_t folder_len = span_has(stem, '/') ? span_find_last(stem, '/') + 1 : 0;
    unsigned limits = 0;
    struct quota quota = {.limits = &limits};
    struct restoration restoration = {
        .folder = span_first(stem, folder_len),
        .id = span_skip(stem, folder_len),
        .unwritten = message,
        .header = span_first(message, 0),
        .unparsed = message,
        .mime = {.open = open_part, .context = &restoration, .quota = &quota},
        .write = write,
        .context = context,
        .fidelity = MESSAGE_REBUILT,
    };
    parse_lines(&restoration);
    emit(&restoration, restoration.unwritten);
    return limits ? MESSAGE_INCOMPLETE : restoration.fidelity;
}
