#include "extract/text/calendar.h"

#include "extract/html/html.h"
#include "extract/text/prose.h"

enum { MAX_NAME = 64 };

struct calendar {
    struct stream stream; /* its next stage reads text */
    struct findings *findings;
    struct quota *quota;
    enum { IN_NAME, IN_PARAMETERS, IN_QUOTES, IN_VALUE, IN_ESCAPE, IN_IDENTIFIER } state;
    struct buffer name;
    bool is_markup;
    struct stream *markup;
};

/* These look like addresses and hosts, but no reader is shown them. */
static bool is_identifier(struct span name)
{
    static const char *const names[] = {"UID", "PRODID", "RELATED-TO", "TZID", "TZURL"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (span_is_nocase(name, names[i]))
            return true;
    return false;
}

static bool is_name_byte(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '.';
}

/* Each state returns how many bytes it took. */
static size_t in_name(struct calendar *calendar, struct span text)
{
    struct span run = span_first(text, span_count(text, is_name_byte));
    size_t len = run.len;
    buffer_fill(&calendar->name, &run, MAX_NAME);
    len -= run.len;
    if (len == text.len || calendar->name.failed)
        return text.len;
    struct span name = buffer_span(&calendar->name);
    int next = span_at(text, len);
    if ((next != ':' && next != ';') || span_starts_nocase(name, "http")) {
        /* No property, but a client may show the line all the same. */
        stream_write(calendar->stream.next, name);
        calendar->state = IN_VALUE;
    } else {
        calendar->is_markup = span_is_nocase(name, "X-ALT-DESC");
        calendar->state = is_identifier(name) ? IN_IDENTIFIER : IN_PARAMETERS;
    }
    buffer_clear(&calendar->name);
    return len;
}

static void end_line(struct calendar *calendar)
{
    stream_close(&calendar->markup);
    stream_write_byte(calendar->stream.next, '\n');
    calendar->is_markup = false;
    calendar->state = IN_NAME;
}

/* Parameters such as ALTREP and SENT-BY hold URLs too. */
static size_t in_parameters(struct calendar *calendar, struct span text)
{
    size_t len = span_find_any(text, calendar->state == IN_QUOTES ? "\"\r\n" : "\":\r\n");
    stream_write(calendar->stream.next, span_first(text, len));
    if (len == text.len)
        return len;
    stream_write_byte(calendar->stream.next, ' ');
    if (text.ptr[len] == '"') {
        calendar->state = calendar->state == IN_QUOTES ? IN_PARAMETERS : IN_QUOTES;
    } else if (text.ptr[len] == ':') {
        calendar->state = IN_VALUE;
        if (calendar->is_markup)
            calendar->markup = html_stream(calendar->findings, calendar->quota, false);
    } else {
        end_line(calendar);
    }
    return len + 1;
}

static void write_value(struct calendar *calendar, struct span text)
{
    stream_write(calendar->is_markup ? calendar->markup : calendar->stream.next, text);
}

static size_t in_value(struct calendar *calendar, struct span text)
{
    size_t len = span_find_any(text, calendar->state == IN_VALUE ? "\\\r\n" : "\r\n");
    if (calendar->state == IN_VALUE)
        write_value(calendar, span_first(text, len));
    if (span_at(text, len) == '\\')
        calendar->state = IN_ESCAPE;
    else if (len < text.len)
        end_line(calendar);
    return len + 1;
}

static size_t in_escape(struct calendar *calendar, struct span text)
{
    char c = ascii_lower(text.ptr[0]);
    calendar->state = IN_VALUE;
    if (c != 'n' && c != '\\')
        return 0;
    write_value(calendar, span_of(c == 'n' ? "\n" : "\\"));
    return 1;
}

static void calendar_write(void *self, struct span text)
{
    static size_t (*const states[])(struct calendar *, struct span) = {
        [IN_NAME] = in_name,   [IN_PARAMETERS] = in_parameters, [IN_QUOTES] = in_parameters,
        [IN_VALUE] = in_value, [IN_ESCAPE] = in_escape,         [IN_IDENTIFIER] = in_value,
    };
    struct calendar *calendar = self;
    while (text.len)
        text = span_skip(text, states[calendar->state](calendar, text));
}

static void calendar_finish(void *self)
{
    struct calendar *calendar = self;
    calendar_write(calendar, span_of("\n"));
    note_if_failed(&calendar->findings->limits, &calendar->name);
}

static void calendar_release(void *self)
{
    struct calendar *calendar = self;
    stream_free(calendar->markup);
    buffer_free(&calendar->name);
}

struct stream *calendar_stream(struct findings *findings, struct quota *quota)
{
    static const struct stream_type type = {sizeof(struct calendar), calendar_write,
                                            calendar_finish, calendar_release};
    struct calendar *calendar = stream_before(prose_stream(findings), &type, &findings->limits);
    if (!calendar)
        return NULL;
    calendar->findings = findings;
    calendar->quota = quota;
    return &calendar->stream;
}
