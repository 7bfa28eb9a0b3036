#include "mail/fields.h"

#include <assert.h>

#include "base/scan.h"
#include "base/word_list.h"

enum { MAX_NAME = 998 };

enum field field_of_name(struct span name)
{
    if (span_take_nocase(&name, "content-")) {
        if (span_is_nocase(name, "type"))
            return FIELD_CONTENT_TYPE;
        if (span_is_nocase(name, "disposition"))
            return FIELD_CONTENT_DISPOSITION;
        if (span_is_nocase(name, "base"))
            return FIELD_CONTENT_BASE;
        if (span_is_nocase(name, "location"))
            return FIELD_CONTENT_LOCATION;
        return span_is_nocase(name, "transfer-encoding") ? FIELD_CONTENT_TRANSFER_ENCODING
                                                         : FIELD_OTHER;
    }
    if (span_is_nocase(name, "from"))
        return FIELD_FROM;
    if (span_is_nocase(name, "sender"))
        return FIELD_SENDER;
    if (span_is_nocase(name, "reply-to"))
        return FIELD_REPLY_TO;
    if (span_is_nocase(name, "subject"))
        return FIELD_SUBJECT;
    return span_is_nocase(name, "list-unsubscribe") ? FIELD_LIST_UNSUBSCRIBE : FIELD_OTHER;
}

static inline scan_matches ends_name(scan_bytes c)
{
    return scan_is_outside(c, '!', '~') | (c == ':');
}

struct span field_name_in(struct span line)
{
    struct span name = span_first(line, scan_find(line, ends_name));
    struct span rest = span_skip(line, name.len);
    if (span_starts(rest, ":"))
        return name;
    rest = span_first(rest, span_find(rest, '\n'));
    return span_first(name, span_starts(span_trim(rest), ":") ? name.len : 0);
}

bool fields_include(struct span header, const char *names)
{
    for (struct span line; span_trim(line = span_cut(&header, '\n')).len;)
        if (word_list_has(names, field_name_in(line)))
            return true;
    return false;
}

static struct span held_name(const struct field_reader *reader)
{
    return span_trim(span_first(buffer_span(&reader->held), reader->colon));
}

void field_reader_flush(struct field_reader *reader)
{
    note_if_failed(reader->limits, &reader->held);
    if (reader->state != IN_VALUE && reader->state != AFTER_VALUE)
        return;
    struct span value = span_skip(buffer_span(&reader->held), reader->colon + 1);
    value.len -= span_ends_nocase(value, "\r\n") ? 2 : span_ends_nocase(value, "\n");
    if (!reader->held.failed)
        reader->visit(reader->context, held_name(reader), value);
    buffer_clear(&reader->held);
    reader->state = IN_NAME;
}

/* Judges the start of a line, which `held` has up to its first colon or line end. */
static enum fields_status end_name(struct field_reader *reader)
{
    struct span line = buffer_span(&reader->held);
    bool is_first = !reader->past_first_line;
    reader->past_first_line = true;
    if (is_first && span_take(&line, "\xef\xbb\xbf")) {
        memmove(reader->held.data, line.ptr, line.len);
        reader->held.len = line.len;
        line = buffer_span(&reader->held);
    }
    if (span_is(line, "\n") || span_is(line, "\r\n"))
        return FIELDS_END;
    if (field_name_in(line).len) {
        reader->colon = line.len - 1;
        reader->state = IN_VALUE;
    } else if (is_first && (span_starts(line, "From ") || span_starts(line, ">From "))) {
        field_reader_skip_line(reader);
    } else {
        return FIELDS_STRAY;
    }
    return FIELDS_MORE;
}

static inline scan_matches is_colon_or_line_end(scan_bytes c)
{
    return (c == ':') | (c == '\n');
}

static enum fields_status take_name(struct field_reader *reader, struct span *rest)
{
    assert(reader->held.len < MAX_NAME);
    struct span room = span_first(*rest, MAX_NAME - reader->held.len);
    size_t len = scan_find(room, is_colon_or_line_end);
    struct span taken = span_first(room, len + 1);
    buffer_add(&reader->held, taken);
    *rest = span_skip(*rest, taken.len);
    return len < room.len || reader->held.len == MAX_NAME ? end_name(reader) : FIELDS_MORE;
}

/* If the empty line before a body is missing, a first line "http://..." would pass for a field. */
static bool starts_url(const struct field_reader *reader, struct span rest)
{
    return reader->held.len == reader->colon + 1 && span_at(rest, 0) == '/' &&
           span_starts_nocase(held_name(reader), "http");
}

static void take_value(struct field_reader *reader, struct span *rest)
{
    assert(reader->held.len <= MAX_FIELD);
    size_t end = span_find(*rest, '\n');
    struct span line = span_first(*rest, end + 1);
    struct span fitting = span_first(line, MAX_FIELD - reader->held.len);
    if (fitting.len < line.len && field_of_name(held_name(reader)) != FIELD_OTHER)
        *reader->limits |= LIMIT_LENGTH;
    buffer_add(&reader->held, fitting);
    if (end < rest->len)
        reader->state = AFTER_VALUE;
    *rest = span_skip(*rest, line.len);
}

enum fields_status field_reader_feed(struct field_reader *reader, struct span *rest)
{
    enum fields_status status = FIELDS_MORE;
    while (rest->len && status == FIELDS_MORE) {
        switch (reader->state) {
        case IN_NAME:
            status = take_name(reader, rest);
            break;
        case IN_VALUE:
            if (starts_url(reader, *rest)) {
                reader->state = IN_NAME;
                return FIELDS_STRAY;
            }
            take_value(reader, rest);
            break;
        case IN_IGNORED_LINE:
            if (span_has(*rest, '\n'))
                reader->state = IN_NAME;
            span_cut(rest, '\n');
            break;
        case AFTER_VALUE:
            if (rest->ptr[0] == ' ' || rest->ptr[0] == '\t')
                reader->state = IN_VALUE;
            else
                field_reader_flush(reader);
            break;
        }
    }
    note_if_failed(reader->limits, &reader->held);
    return status;
}

void field_reader_skip_line(struct field_reader *reader)
{
    reader->state = span_ends_nocase(buffer_span(&reader->held), "\n") ? IN_NAME : IN_IGNORED_LINE;
    buffer_clear(&reader->held);
}

void field_reader_reset(struct field_reader *reader)
{
    buffer_free(&reader->held);
    reader->state = IN_NAME;
    reader->past_first_line = false;
}
