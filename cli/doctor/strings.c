#include "cli/doctor/strings.h"

#include "base/arena.h"
#include "base/list_file.h"
#include "cli/need.h"

static struct arena arena;

void *doctor_alloc(size_t size)
{
    return or_exit(arena_alloc(&arena, size));
}

const char *string_of(struct span text)
{
    return or_exit(arena_copy(&arena, text));
}

const char *string_from_buffer(struct buffer *buffer)
{
    const char *copy = string_of(need_span(buffer));
    buffer_free(buffer);
    return copy;
}

const char *string_printf(const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    return string_from_buffer(&text);
}

const char *string_join(const char *list, const char *separator, const char *item)
{
    return string_printf("%s%s%s", list, *list && *item ? separator : "", item);
}

static bool is_plain_in_shell(int c)
{
    return ascii_is_alnum(c) || span_has(span_of("/._-=:,+@"), (char)c);
}

const char *shell_word(const char *text)
{
    if (*text && span_count(span_of(text), is_plain_in_shell) == strlen(text))
        return text;
    struct buffer word = {0};
    buffer_add_byte(&word, '\'');
    for (; *text; text++)
        buffer_add(&word, *text == '\'' ? span_of("'\\''") : span_make(text, 1));
    buffer_add_byte(&word, '\'');
    return string_from_buffer(&word);
}

const char *next_item(struct span *list)
{
    *list = span_skip(*list, span_count(*list, separates_items));
    size_t len = 0;
    for (int depth = 0; len < list->len && (depth > 0 || !separates_items(list->ptr[len])); len++)
        depth += (list->ptr[len] == '{') - (list->ptr[len] == '}');
    struct span item = span_first(*list, len);
    *list = span_skip(*list, len);
    return len ? string_of(item) : NULL;
}

bool has_item(const char *list, const char *item)
{
    struct span rest = span_of(list);
    for (const char *other; (other = next_item(&rest));)
        if (span_is_nocase(span_of(other), item))
            return true;
    return false;
}

const char *value_in(const char *lines, const char *name)
{
    for (struct span rest = span_of(lines); rest.len;) {
        struct span line = span_cut(&rest, '\n');
        if (span_take(&line, name) && span_take(&line, " ="))
            return string_of(span_trim(line));
    }
    return NULL;
}
