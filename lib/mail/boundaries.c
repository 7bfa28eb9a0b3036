#include "mail/boundaries.h"

#include <stdlib.h>

/* RFC 2046 allows 70 characters. Longer boundaries work too, and are compared this far. */
enum { SIGNIFICANT = 1000, MAX_DASH_LINE = 2 * SIGNIFICANT };

struct boundary {
    struct table_entry entry;
    struct boundary *outer;
    struct boundary *hidden; /* an outer one with the same text */
    struct multipart multipart;
    char text[];
};

static struct boundary *find(const struct boundaries *boundaries, struct span text)
{
    return table_find(&boundaries->by_text, span_first(text, SIGNIFICANT));
}

bool boundaries_push(struct boundaries *boundaries, struct span text, struct multipart multipart)
{
    text = span_first(span_trim(text), SIGNIFICANT);
    struct boundary *boundary = malloc(sizeof *boundary + text.len + 1);
    if (!boundary)
        return false;
    *boundary = (struct boundary){
        .outer = boundaries->innermost, .hidden = find(boundaries, text), .multipart = multipart};
    span_copy(text, boundary->text, text.len + 1);
    if (boundary->hidden)
        table_remove(&boundaries->by_text, &boundary->hidden->entry);
    if (!table_add(&boundaries->by_text, &boundary->entry, span_make(boundary->text, text.len))) {
        free(boundary);
        return false;
    }
    boundaries->innermost = boundary;
    return true;
}

static void pop(struct boundaries *boundaries)
{
    struct boundary *boundary = boundaries->innermost;
    table_remove(&boundaries->by_text, &boundary->entry);
    if (boundary->hidden)
        table_add(&boundaries->by_text, &boundary->hidden->entry, boundary->hidden->entry.key);
    boundaries->innermost = boundary->outer;
    free(boundary);
}

static struct boundary *find_either_form(const struct boundaries *boundaries, struct span text,
                                         bool *is_closing)
{
    struct boundary *boundary = find(boundaries, text);
    *is_closing = !boundary && span_ends_nocase(text, "--");
    return *is_closing ? find(boundaries, span_trim(span_first(text, text.len - 2))) : boundary;
}

bool boundaries_match(struct boundaries *boundaries, struct span line, bool is_indented,
                      struct delimiter *found)
{
    found->is_sloppy = is_indented || line.len == MAX_DASH_LINE;
    if (!boundaries->innermost || !span_take(&line, "--"))
        return false;
    line = span_trim(line);
    struct boundary *boundary = find_either_form(boundaries, line, &found->is_closing);
    struct span word = span_first(line, span_count(line, ascii_is_visible));
    if (!boundary && word.len < line.len) {
        boundary = find_either_form(boundaries, word, &found->is_closing);
        found->is_sloppy = true;
    }
    if (!boundary)
        return false;
    boundary->multipart.parts++;
    found->multipart = boundary->multipart;
    while (boundaries->innermost != boundary)
        pop(boundaries);
    /* Strict clients ignore a malformed closing line and show later parts, so the boundary stays.
     */
    if (found->is_closing && !found->is_sloppy)
        pop(boundaries);
    return true;
}

void boundaries_free(struct boundaries *boundaries)
{
    while (boundaries->innermost)
        pop(boundaries);
    table_free(&boundaries->by_text);
}

/* Returns where in a line we are after skipping `passed`, which holds no dash line. */
static int state_after(const struct dash_finder *finder, struct span passed)
{
    size_t end = passed.len;
    while (end && (passed.ptr[end - 1] == ' ' || passed.ptr[end - 1] == '\t'))
        end--;
    if (end ? passed.ptr[end - 1] != '\n' : finder->state == IN_OTHER_LINE)
        return IN_OTHER_LINE;
    return end < passed.len || (end == 0 && finder->state == IN_INDENT) ? IN_INDENT : AT_LINE_START;
}

/* Base64 has no dash, so one memchr passes over a whole chunk of an attachment. */
static struct span take_other_bytes(struct dash_finder *finder, struct span *rest)
{
    size_t at = 0;
    int state = IN_OTHER_LINE;
    do {
        at += span_find(span_skip(*rest, at), '-');
        state = state_after(finder, span_first(*rest, at));
        if (state == IN_OTHER_LINE)
            at += span_find(span_skip(*rest, at), '\n');
    } while (at < rest->len && state == IN_OTHER_LINE);
    finder->state = state;
    if (at < rest->len) {
        finder->is_indented = state == IN_INDENT;
        finder->state = IN_DASH_LINE;
        buffer_clear(&finder->line);
    }
    return span_take_first(rest, at);
}

bool dash_finder_next(struct dash_finder *finder, struct span *rest, struct span *piece)
{
    if (finder->state != IN_DASH_LINE) {
        *piece = take_other_bytes(finder, rest);
        return false;
    }
    struct span room = span_first(*rest, MAX_DASH_LINE - finder->line.len);
    size_t end = span_find(room, '\n');
    struct span taken = span_first(room, end + 1);
    buffer_add(&finder->line, taken);
    *rest = span_skip(*rest, taken.len);
    *piece = span_of("");
    if (end == room.len && finder->line.len < MAX_DASH_LINE)
        return false;
    finder->state = end < room.len ? AT_LINE_START : IN_OTHER_LINE;
    *piece = buffer_span(&finder->line);
    return true;
}

struct span dash_finder_rest(const struct dash_finder *finder)
{
    return finder->state == IN_DASH_LINE ? buffer_span(&finder->line) : span_of("");
}
