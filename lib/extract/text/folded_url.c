#include "extract/text/folded_url.h"

#include "base/scan.h"
#include "extract/text/bare_name.h"
#include "extract/url/path_reader.h"
#include "extract/work.h"
#include "url/url.h"

/* Splits what has been joined so far. Its kind is URL_WEB only if it starts like a web address. */
static struct url split(const struct folded_url *url)
{
    struct span text = buffer_span(&url->joined);
    span_take_nocase(&text, "URL:");
    if (!span_starts_nocase(text, "www."))
        return url_split(text, span_of(""));
    size_t len = span_find_any(text, "/?#");
    return (struct url){
        .kind = URL_WEB, .host = span_first(text, len), .path = span_skip(text, len)};
}

static void read_joined(const struct folded_url *url)
{
    struct url parts = split(url);
    struct link link = link_for(url->findings, ROLE_LINK);
    if (parts.kind == URL_WEB && bare_name_has_suffix(url->findings, parts.host))
        path_read(&link, link_add_host(&link, parts.host), parts.path);
}

static inline scan_matches ends_run(scan_bytes c)
{
    return (c <= ' ') | (c == '<') | (c == '>');
}

static void take_run(struct folded_url *url, struct span *rest)
{
    struct span run = span_take_first(rest, scan_find(*rest, ends_run));
    url->state = FOLDED_IN_URL;
    if (buffer_fill(&url->joined, &run, URL_WINDOW)) {
        if (url->has_fold && split(url).kind == URL_WEB)
            url->findings->limits |= LIMIT_LENGTH;
        url->state = FOLDED_OUTSIDE;
    }
    note_if_failed(&url->findings->limits, &url->joined);
}

/* At the start of a line, '>' is a quote mark. Blanks count only around a line end. */
static void read_delimiter(struct folded_url *url, char c)
{
    if (c == '<') {
        buffer_clear(&url->joined);
        url->has_fold = false;
        url->state = FOLDED_IN_URL;
    } else if (c == '\n') {
        url->has_fold = true;
        url->state = FOLDED_AT_LINE_START;
    } else if (url->state != FOLDED_AT_LINE_START) {
        if (c == '>' && url->has_fold)
            read_joined(url);
        url->state = c == '>' ? FOLDED_OUTSIDE : FOLDED_AFTER_BLANK;
    }
}

void folded_url_write(struct folded_url *url, struct span text)
{
    while (text.len) {
        int c = span_at(text, 0);
        if (url->state == FOLDED_OUTSIDE && c != '<') {
            text = span_skip(text, span_find(text, '<'));
        } else if (c <= ' ' || c == '<' || c == '>') {
            work_spend(url->findings, WORK_STEP);
            read_delimiter(url, (char)c);
            text = span_skip(text, 1);
        } else if (url->state == FOLDED_AFTER_BLANK) {
            url->state = FOLDED_OUTSIDE;
        } else {
            take_run(url, &text);
        }
    }
}
