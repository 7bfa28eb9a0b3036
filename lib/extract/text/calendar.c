#include "extract/text/calendar.h"

#include "base/word_list.h"
#include "extract/html/html.h"
#include "extract/text/prose.h"
#include "extract/work.h"
#include "mail/encoding/charset.h"
#include "mail/encoding/transfer.h"

enum { MAX_NAME = 64, MAX_PARAMETERS = 256 };

struct calendar {
    struct stream stream; /* its next stage reads text */
    struct findings *findings;
    struct quota *quota;
    enum {
        IN_NAME,
        IN_PARAMETERS,
        IN_QUOTES,
        IN_VALUE,
        IN_ESCAPE,
        IN_IDENTIFIER,
        IN_QUOTED_PRINTABLE
    } state;
    struct buffer name;
    struct buffer parameters; /* the start of them */
    bool is_markup;
    bool is_soft_break;   /* the line so far ends in '=' */
    struct stream *value; /* reads a value that is HTML or quoted-printable */
};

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
        /* These look like addresses and hosts, but no reader is shown them. */
        bool is_identifier = word_list_has(" uid prodid related-to tzid tzurl ", name);
        calendar->state = is_identifier ? IN_IDENTIFIER : IN_PARAMETERS;
    }
    buffer_clear(&calendar->name);
    return len;
}

static void end_line(struct calendar *calendar)
{
    stream_close(&calendar->value);
    buffer_clear(&calendar->parameters);
    stream_write_byte(calendar->stream.next, '\n');
    calendar->is_markup = false;
    calendar->state = IN_NAME;
}

/* Version 2.1 of vCard encodes values as mail does, each in a charset of its own. */
static void begin_value(struct calendar *calendar)
{
    struct span label = span_of("");
    calendar->state = IN_VALUE;
    for (struct span rest = buffer_span(&calendar->parameters); rest.len;) {
        struct span parameter = span_cut(&rest, ';');
        if (span_take_nocase(&parameter, "CHARSET="))
            label = parameter;
        else if (span_ends_nocase(parameter, "QUOTED-PRINTABLE"))
            calendar->state = IN_QUOTED_PRINTABLE;
    }
    if (calendar->is_markup)
        calendar->value =
            html_stream(calendar->findings, calendar->quota, false, span_of(""), NULL);
    if (calendar->state == IN_VALUE)
        return;
    struct stream *reader =
        calendar->is_markup ? calendar->value : prose_stream(calendar->findings);
    reader = charset_stream(charset_of_label(label), false, reader, calendar->quota);
    calendar->value = transfer_stream(TRANSFER_QUOTED_PRINTABLE, reader, calendar->quota->limits);
    calendar->is_soft_break = false;
    work_spend(calendar->findings, WORK_READER);
}

static size_t in_quoted_printable(struct calendar *calendar, struct span text)
{
    size_t len = span_find(text, '\n');
    struct span line = span_trim(span_first(text, len));
    if (line.len)
        calendar->is_soft_break = span_ends_nocase(line, "=");
    stream_write(calendar->value, span_first(text, len + 1));
    if (len < text.len && !calendar->is_soft_break)
        end_line(calendar);
    calendar->is_soft_break &= len == text.len;
    return len + 1;
}

/* Parameters such as ALTREP and SENT-BY hold URLs too. */
static size_t in_parameters(struct calendar *calendar, struct span text)
{
    size_t len = span_find_any(text, calendar->state == IN_QUOTES ? "\"\r\n" : "\":\r\n");
    struct span run = span_first(text, len);
    stream_write(calendar->stream.next, run);
    buffer_fill(&calendar->parameters, &run, MAX_PARAMETERS);
    if (len == text.len)
        return len;
    stream_write_byte(calendar->stream.next, ' ');
    if (text.ptr[len] == '"') {
        calendar->state = calendar->state == IN_QUOTES ? IN_PARAMETERS : IN_QUOTES;
    } else if (text.ptr[len] == ':') {
        begin_value(calendar);
    } else {
        end_line(calendar);
    }
    return len + 1;
}

static void write_value(struct calendar *calendar, struct span text)
{
    stream_write(calendar->is_markup ? calendar->value : calendar->stream.next, text);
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
        [IN_NAME] = in_name,
        [IN_PARAMETERS] = in_parameters,
        [IN_QUOTES] = in_parameters,
        [IN_VALUE] = in_value,
        [IN_ESCAPE] = in_escape,
        [IN_IDENTIFIER] = in_value,
        [IN_QUOTED_PRINTABLE] = in_quoted_printable,
    };
    struct calendar *calendar = self;
    work_spend(calendar->findings, text.len * WORK_PARSED_BYTE);
    for (; text.len; work_spend(calendar->findings, 2 * WORK_STEP))
        text = span_skip(text, states[calendar->state](calendar, text));
}

static void calendar_finish(void *self)
{
    struct calendar *calendar = self;
    calendar_write(calendar, span_of("\n"));
    stream_close(&calendar->value);
    note_if_failed(&calendar->findings->limits, &calendar->name);
    note_if_failed(&calendar->findings->limits, &calendar->parameters);
}

static void calendar_release(void *self)
{
    struct calendar *calendar = self;
    stream_free(calendar->value);
    buffer_free(&calendar->parameters);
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
