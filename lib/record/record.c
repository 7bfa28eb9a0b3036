#include "record/record.h"

#include <assert.h>

#include "base/text.h"
#include "dns/rdata.h"
#include "record/price.h"
#include "record/uri.h"

enum { VALUE_MAX = 239 };

const char *tag_name(enum tag tag)
{
    static const char *const names[] = {"", "fcod", "ftxt", "furi", "fval"};
    return names[tag];
}

bool record_has_version(struct span rdata)
{
    struct span wanted = span_of(VERSION_TAG), string;
    while (wanted.len && rdata_take_string(&rdata, &string)) {
        string = span_first(string, wanted.len);
        if (!span_equal(string, span_take_first(&wanted, string.len)))
            return false;
    }
    return wanted.len == 0;
}

static void note(struct record *record, enum fault fault)
{
    assert(fault > FAULT_NONE && fault < FAULT_COUNT);
    record->faults |= 1U << fault;
}

static enum fault read_value(struct record *record, enum tag tag, struct span value)
{
    if (value.len == 0 || value.len > VALUE_MAX)
        return value.len ? FAULT_LONG_VALUE : FAULT_EMPTY_VALUE;
    if (span_has(value, ';'))
        note(record, FAULT_SEMICOLON);
    if (tag == TAG_FURI)
        return uri_check(value, SCHEME_TEL, &record->value);
    if (tag == TAG_FCOD) {
        text_add_escaped(&record->value, value);
    } else if (tag == TAG_FTXT) {
        if (!text_is_safe(value))
            note(record, FAULT_ODD_TEXT);
        text_add_safe(&record->value, value);
    } else {
        if (!price_is_valid(value))
            return FAULT_BAD_PRICE;
        if (!price_has_iso_currency(value))
            note(record, FAULT_UNKNOWN_CURRENCY);
        buffer_add(&record->value, value);
    }
    return FAULT_NONE;
}

static bool is_tag_character(int c)
{
    return ascii_is_lower(c) || ascii_is_digit(c) || c == '-' || c == '_';
}

static enum fault read_content(struct record *record, struct span content)
{
    if (!span_take(&content, VERSION_TAG))
        return FAULT_NO_VERSION;
    while (span_take(&content, " "))
        note(record, FAULT_SPACES);
    if (content.len == 0)
        return FAULT_NONE;
    struct span name = span_first(content, span_count(content, is_tag_character));
    if (!ascii_is_lower(span_at(name, 0)) || span_at(content, name.len) != '=')
        return FAULT_NO_TAG;
    for (enum tag tag = TAG_FCOD; tag <= TAG_FVAL; tag++) {
        if (span_is(name, tag_name(tag))) {
            enum fault fault = read_value(record, tag, span_skip(content, name.len + 1));
            record->tag = fault ? TAG_NONE : tag;
            return fault;
        }
    }
    return FAULT_UNKNOWN_TAG;
}

bool record_read(struct record *record, struct span rdata)
{
    buffer_clear(&record->text);
    buffer_clear(&record->value);
    record->tag = TAG_NONE;
    record->faults = 0;
    size_t strings = rdata_join_strings(&record->text, rdata);
    enum fault fault = read_content(record, buffer_span(&record->text));
    if (fault == FAULT_NO_MEMORY || record->text.failed || record->value.failed)
        return false;
    if (fault)
        note(record, fault);
    if (strings > 1 && fault != FAULT_NO_VERSION)
        note(record, FAULT_SEVERAL_STRINGS);
    return true;
}

unsigned record_flags(const struct record *record)
{
    unsigned flags = 0;
    for (enum fault fault = FAULT_NONE; fault < FAULT_COUNT; fault++)
        if (record->faults & 1U << fault)
            flags |= fault_descriptions[fault].flag;
    return flags;
}

void record_free(struct record *record)
{
    buffer_free(&record->text);
    buffer_free(&record->value);
}
