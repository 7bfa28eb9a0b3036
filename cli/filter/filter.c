/*
 * forsale filter: copies a message from standard input to standard output, with our headers added
 * and forged ones removed. Once the input has been read, the message is written whatever else
 * fails.
 */
#include <stdio.h>
#include <sysexits.h>

#include "check/check.h"
#include "cli/cli.h"
#include "cli/filter/held_message.h"
#include "mail/fields.h"
#include "output/headers.h"

#define BOM "\xef\xbb\xbf"

static const char help[] =
    "Usage: forsale filter\n"
    "\n"
    "Copies one message from standard input to standard output, with our headers on top and\n"
    "any incoming X-For-Sale headers removed. All other bytes stay as they are. It exits 0\n"
    "whether or not a domain is for sale. With bad settings it still copies the message,\n"
    "without our headers, and exits 78.\n"
    "\n" SETTINGS_OPTIONS_HELP "\n"
    "Examples:\n"
    "  forsale filter < message.eml | less\n"
    "  transport_filter = /usr/bin/forsale filter     (Exim)\n"
    "  :0 fw                                          (procmail)\n"
    "  | forsale filter\n";

/* The state of the copy from the input to the output. */
struct copy {
    struct span headers; /* our headers; empty once they are printed */
    const char *line_end;
    bool is_first_line;
    bool in_line;   /* the last piece did not end its line */
    bool in_forged; /* the field that is being read is dropped */
    bool in_body;
};

static void print(struct span bytes)
{
    fwrite(bytes.ptr, 1, bytes.len, stdout);
}

static void print_headers(struct copy *copy)
{
    while (copy->headers.len) {
        print(span_cut(&copy->headers, '\n'));
        print(span_of(copy->line_end));
    }
}

static bool is_mbox_separator(struct span line)
{
    return span_take(&line, "From ") && !span_starts(span_trim(line), ":");
}

static void begin_line(struct copy *copy, struct span line)
{
    /* If the message starts with a folded line, our headers go below it, or it would join them. */
    bool continues = span_starts(line, " ") || span_starts(line, "\t");
    if (continues || (copy->is_first_line && is_mbox_separator(line)))
        return;
    print_headers(copy);
    copy->in_forged = header_is_ours(field_name_in(line));
    copy->in_body = span_is(line, "\n") || span_is(line, "\r\n");
}

static void copy_piece(struct copy *copy, struct span piece)
{
    if (copy->is_first_line && span_take(&piece, BOM))
        print(span_of(BOM));
    if (!copy->in_line && !copy->in_body)
        begin_line(copy, piece);
    if (!copy->in_forged)
        print(piece);
    copy->is_first_line = false;
    copy->in_line = piece.len && !span_ends_nocase(piece, "\n");
}

static void copy_message(struct held_message *message, struct span headers, const char *line_end)
{
    struct copy copy = {.headers = headers, .line_end = line_end, .is_first_line = true};
    for (struct span piece; held_message_next(message, !copy.in_body, &piece);)
        copy_piece(&copy, piece);
    if (copy.headers.len && copy.in_line)
        print(span_of(line_end));
    print_headers(&copy);
}

/* Returns the line end of the first header line. An mbox separator may have a different one. */
static const char *find_line_end(struct held_message *message)
{
    struct span line = span_of("");
    if (held_message_next(message, true, &line) && is_mbox_separator(line))
        held_message_next(message, true, &line);
    const char *line_end = span_ends_nocase(line, "\r\n") ? "\r\n" : "\n";
    held_message_rewind(message);
    return line_end;
}

/* Returns false for UTF-16 or binary input, to which no header can be added. */
static bool feed(struct check *check, struct held_message *message)
{
    struct span chunk = span_of("");
    held_message_next(message, false, &chunk);
    bool is_mail = !span_has(span_first(chunk, 4), '\0');
    span_take(&chunk, BOM);
    do
        check_feed(check, chunk);
    while (is_mail && held_message_next(message, false, &chunk));
    held_message_rewind(message);
    return is_mail;
}

static int make_headers(struct buffer *headers, struct held_message *message)
{
    struct engine *engine = cli_open_engine(ENGINE_WITH_DNS);
    if (!engine)
        return EX_CONFIG;
    int status = EX_OK;
    struct check *check = check_begin(engine);
    if (!check)
        headers->failed = true;
    else if (feed(check, message))
        headers_add(headers, check_finish(check, &(struct origin){0}));
    else
        status = cli_error(EX_NOINPUT, "standard input is UTF-16 or binary, and was copied as it "
                                       "is; convert it with iconv, or use forsale scan");
    check_free(check);
    engine_release(engine);
    return status;
}

static int run(int argc, char **argv)
{
    while (cli_next_option(&filter_command, argc, argv, (struct option[]){{0}}) != -1)
        continue;
    if (optind < argc && strcmp(argv[optind], "-") != 0)
        return cli_usage_error(&filter_command, "the message comes on standard input, as in < %s",
                               argv[optind]);
    static struct held_message message;
    struct error error;
    if (!held_message_read(&message, &error))
        return cli_error(EX_TEMPFAIL, "%s", error.text);

    const char *line_end = find_line_end(&message);
    struct buffer headers = {0};
    int status = make_headers(&headers, &message);
    struct span fallback = span_of(STATUS_HEADER ": " STATUS_WITHOUT_MEMORY);
    copy_message(&message, headers.failed ? fallback : buffer_span(&headers), line_end);
    buffer_free(&headers);
    return held_message_close(&message, &error) ? status : cli_error(EX_TEMPFAIL, "%s", error.text);
}

const struct command filter_command = {"filter", "add the headers to one message", help, run};
