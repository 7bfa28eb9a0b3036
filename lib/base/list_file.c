#include "base/list_file.h"

#include "base/buffer.h"
#include "base/input.h"

#define NO_BREAK_SPACE "\xc2\xa0"

struct span line_without_comment(struct span line)
{
    for (size_t i = 0; i < line.len; i++)
        if (line.ptr[i] == '#' && (i == 0 || ascii_is_space(line.ptr[i - 1])))
            return span_trim(span_first(line, i));
    return span_trim(line);
}

struct span without_quotes(struct span text)
{
    int quote = span_at(text, 0);
    if (text.len < 2 || (quote != '"' && quote != '\'') || span_at(text, text.len - 1) != quote)
        return text;
    struct span inside = span_first(span_skip(text, 1), text.len - 2);
    return span_has(inside, (char)quote) ? text : inside;
}

bool separates_items(int c)
{
    return c == ',' || ascii_is_space(c);
}

bool list_next_item(struct span *rest, struct span *item)
{
    span_take_while(rest, separates_items);
    struct span word = span_take_first(rest, span_find_if(*rest, separates_items));
    *item = without_quotes(word);
    return word.len > 0;
}

/* Text that is pasted from a web page has no-break spaces. */
static struct span with_plain_spaces(struct buffer *out, struct span line)
{
    buffer_clear(out);
    while (line.len) {
        buffer_add(out, span_take_first(&line, span_find_text(line, NO_BREAK_SPACE)));
        if (span_take(&line, NO_BREAK_SPACE))
            buffer_add_byte(out, ' ');
    }
    return buffer_span(out);
}

/* Passes a line to the reader. In a file whose lines end in a bare CR, `text` holds several. */
static bool deliver_lines(struct span text, unsigned *number, line_reader *reader, void *context,
                          struct error *error)
{
    struct buffer plain = {0};
    bool ok = true, is_too_long = text.len > CONFIG_LINE_MAX;
    do {
        ++*number;
        struct span line = with_plain_spaces(&plain, span_cut(&text, '\r'));
        if (plain.failed)
            ok = error_set(error, "out of memory");
        else if (is_too_long)
            ok = error_set(error, "the line is longer than 1 MiB; put each item on its own line");
        else if (span_has(line, '\0'))
            ok = error_set(error, "the line holds a NUL byte; save the file as plain text");
        else
            ok = reader(context, line, *number, error);
    } while (ok && text.len);
    buffer_free(&plain);
    return ok;
}

bool read_lines(const char *path, line_reader *reader, void *context, struct error *error)
{
    return read_lines_with_pauses(path, reader, NULL, context, error);
}

bool read_lines_with_pauses(const char *path, line_reader *reader, void (*on_pause)(void *context),
                            void *context, struct error *error)
{
    struct input *input = input_open(path, error);
    if (!input)
        return false;
    input_watch_pauses(input, on_pause, context);
    struct span line;
    unsigned number = 0;
    bool ok = true;
    while (ok && input_read_line(input, CONFIG_LINE_MAX, &line))
        ok = deliver_lines(line, &number, reader, context, error);
    if (ok)
        return input_close(input, error);
    input_close(input, &(struct error){0});
    return error_prefix(error, "%s:%u", input_name(path), number);
}
