#include "extract/text/text_path.h"

#include "base/scan.h"
#include "base/text.h"
#include "extract/text/bare_name.h"
#include "extract/text/letters.h"
#include "extract/work.h"

void text_path_begin(struct text_path *path, const struct link *link, const struct found_host *host,
                     char first)
{
    path->open_brackets = 0;
    path->last_byte = first;
    path_reader_begin(&path->reader, link, host);
    path_reader_write(&path->reader, span_make(&first, 1));
}

/* A closing bracket that the URL did not open belongs to the text around it. */
static bool continues(struct text_path *path, uint32_t c)
{
    if (c >= 0x80) {
        enum letter_class class = letter_classify(&c);
        return class == LETTER_PLAIN || class == LETTER_INVISIBLE || class == LETTER_DOT ||
               (class == LETTER_UNSPACED && !ascii_is_alnum(path->last_byte));
    }
    if (c == '(' || c == '[' || c == '{')
        path->open_brackets++;
    if (c == ')' || c == ']' || c == '}')
        return path->open_brackets-- > 0;
    return ascii_is_visible((int)c) && c != '<' && c != '>' && c != '"';
}

static inline scan_matches may_end_path(scan_bytes c)
{
    return (c <= '"') | (c >= '{') | ((c | 1) == ')') | ((c | 2) == '>') | (c == '[') | (c == ']');
}

void text_path_take(struct text_path *path, struct span *text)
{
    struct span start = *text;
    for (struct span next = *text; next.len; *text = next) {
        size_t plain = scan_find(next, may_end_path);
        if (plain) {
            path->last_byte = next.ptr[plain - 1];
            next = span_skip(next, plain);
            continue;
        }
        work_spend(path->reader.link.findings, WORK_CHARACTER);
        if (!continues(path, text_take_character(&next)))
            break;
        path->last_byte = text->ptr[0];
    }
    path_reader_write(&path->reader, span_first(start, start.len - text->len));
}

static inline scan_matches separates_items(scan_bytes c)
{
    return (c == ',') | (c == ';') | (c == '|');
}

static bool is_in_local_part(int c)
{
    return bare_name_allows_byte(c) || c == '+';
}

/* For "https://a.example/page,joe@b.example", which is more likely a list than one URL. */
static void read_list_items(struct link link, struct span path)
{
    while ((path = span_skip(path, scan_find(path, separates_items) + 1)).len) {
        struct span item = span_first(path, scan_find(path, separates_items));
        struct span local = span_first(item, span_count(item, is_in_local_part));
        bool is_address = local.len && span_at(item, local.len) == '@';
        if (is_address)
            item = span_skip(item, local.len + 1);
        struct span name = bare_name_at_start(link.findings, item);
        int after = span_at(item, name.len);
        link.role = is_address ? ROLE_MAILTO : ROLE_MENTION;
        if (after == '=' || !bare_name_has_suffix(link.findings, name))
            continue;
        if (is_address)
            link_add_address(&link, local, name);
        else if (!span_starts_nocase(name, "www.") && bare_name_looks_like_host(name, after == '/'))
            link_add_host(&link, name);
    }
}

void text_path_end(struct text_path *path)
{
    path_reader_end(&path->reader, ".,;:!?'*`");
    read_list_items(path->reader.link, buffer_span(&path->reader.window));
}
