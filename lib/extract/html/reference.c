#include "extract/html/reference.h"

#include <assert.h>
#include <stdlib.h>
#include <unistr.h>

#include "mail/encoding/charset.h"

/* Only old names work without a semicolon, and none of them is longer than this. */
enum { LONGEST_BARE_ENTITY = 6, BEYOND_UNICODE = 0x110000, REPLACEMENT = 0xfffd };

static const struct entity {
    char name[LONGEST_ENTITY + 1];
    char text[7];
} entities[] = {
#include "html_entities.inc"
};

void html_reference_begin(struct html_reference *reference, bool in_attribute)
{
    *reference = (struct html_reference){.in_attribute = in_attribute, .len = 1, .text = "&"};
}

static int by_name(const void *name, const void *entity)
{
    return strcmp(name, ((const struct entity *)entity)->name);
}

static const struct entity *find_entity(struct html_reference *reference, const char *name,
                                        size_t len)
{
    /* These two are most of the references in mail. */
    static const struct entity ampersand = {"amp;", "&"}, no_break_space = {"nbsp;", "\u00a0"};
    if (span_is(span_make(name, len), "amp;"))
        return &ampersand;
    if (span_is(span_make(name, len), "nbsp;"))
        return &no_break_space;
    reference->searches++;
    return bsearch(name, entities, COUNT_OF(entities), sizeof *entities, by_name);
}

/* If the first `len` bytes after the ampersand name an entity, puts its text in their place. */
static bool replace_name(struct html_reference *reference, size_t len)
{
    char name[LONGEST_ENTITY + 2];
    span_copy(span_make(reference->text + 1, len), name, sizeof name);
    const struct entity *entity = find_entity(reference, name, len);
    if (!entity)
        return false;
    size_t text_len = strlen(entity->text);
    size_t left = reference->len - 1 - len;
    assert(len < reference->len && text_len + left <= sizeof reference->text);
    memmove(reference->text + text_len, reference->text + 1 + len, left);
    memcpy(reference->text, entity->text, text_len);
    reference->len = text_len + left;
    return true;
}

/* `next` is the byte after the name. Returns true if it is a semicolon that belongs to the name. */
static bool end_name(struct html_reference *reference, char next)
{
    size_t len = reference->len - 1;
    if (next == ';') {
        reference->text[reference->len++] = ';';
        if (replace_name(reference, len + 1))
            return true;
        reference->len--;
    }
    if (reference->in_attribute) {
        /* In an attribute, "&copy" in "?a=1&copy=2" is left alone, as it is part of a query. */
        if (next != '=' && len <= LONGEST_BARE_ENTITY)
            replace_name(reference, len);
        return false;
    }
    for (len = len < LONGEST_BARE_ENTITY ? len : LONGEST_BARE_ENTITY; len > 1; len--)
        if (replace_name(reference, len))
            break;
    return false;
}

static void end_number(struct html_reference *reference)
{
    uint32_t c = reference->number;
    if (c <= UINT8_MAX)
        c = c ? charset_windows_1252((uint8_t)c) : REPLACEMENT;
    uint8_t *text = (uint8_t *)reference->text;
    int len = u8_uctomb(text, c, sizeof c);
    reference->len = (size_t)(len > 0 ? len : u8_uctomb(text, REPLACEMENT, sizeof c));
}

/* Returns false if the reference ends before `c`. */
static bool add_byte(struct html_reference *reference, char c)
{
    if (reference->state == REFERENCE_NAME) {
        if (c == '#' && reference->len == 1)
            reference->state = REFERENCE_HASH;
        else if (!ascii_is_alnum(c) || reference->len > LONGEST_ENTITY)
            return false;
        reference->text[reference->len++] = c;
        return true;
    }
    if (reference->state == REFERENCE_HASH) {
        reference->state = REFERENCE_DIGITS;
        reference->base = ascii_lower(c) == 'x' ? 16 : 10;
        if (reference->base == 16) {
            reference->text[reference->len++] = c;
            return true;
        }
    }
    uint32_t digit = (uint32_t)ascii_hex_value(c);
    if (digit >= reference->base)
        return false;
    reference->has_digits = true;
    if (reference->number < BEYOND_UNICODE)
        reference->number = reference->number * reference->base + digit;
    return true;
}

bool html_reference_take(struct html_reference *reference, struct span *rest)
{
    while (rest->len && add_byte(reference, rest->ptr[0]))
        *rest = span_skip(*rest, 1);
    if (rest->len == 0)
        return false;
    if (reference->has_digits)
        end_number(reference);
    if (reference->has_digits ||
        (reference->state == REFERENCE_NAME && end_name(reference, rest->ptr[0])))
        span_take(rest, ";");
    return true;
}
