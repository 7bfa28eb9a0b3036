#include "cli/lint/publishing.h"

#include <stdlib.h>
#include <uninorm.h>

#include "check/inquiry.h"
#include "cli/cli.h"
#include "names/placement.h"

/* True if the text has "forsale" in any case, perhaps with one character in its middle. */
static bool mentions_sale(struct span text)
{
    for (; text.len; text = span_skip(text, 1))
        if (span_starts_nocase(text, "for") && (span_starts_nocase(span_skip(text, 3), "sale") ||
                                                span_starts_nocase(span_skip(text, 4), "sale")))
            return true;
    return false;
}

/* Only the first labels count, as a zone may well be named cars-for-sale.example. */
static bool is_meant_for_sale(const char *owner)
{
    struct span rest = span_of(owner), first = span_cut(&rest, '.');
    return strstr(owner, "._for-sale") ||
           (mentions_sale(first) && first.len <= strlen("__for-sale") &&
            (span_starts(first, "_") || rest.len == 0));
}

bool publishing_concerns(const struct drafts *drafts, const struct draft *draft)
{
    /* The tag is sought at the start, after the length byte, and with room for a stray quote. */
    struct span start = span_first(draft->rdata, sizeof "\" v = FOR SALE");
    return !draft->owner || is_meant_for_sale(draft->owner) || mentions_sale(start) ||
           table_find(&drafts->aliases, span_of(draft->owner));
}

static bool fault(const char *text, const char *section)
{
    cli_print_detail("  ", "fault", "%s (RFC 10023, section %s)", text, section);
    return false;
}

static bool warn(const char *text, const char *section)
{
    cli_print_detail("  ", "warning", "%s (RFC 10023, section %s)", text, section);
    return true;
}

static bool check_owner(const struct drafts *drafts, const struct draft *draft)
{
    struct span owner = span_of(draft->owner);
    if (!draft->owner || table_find(&drafts->aliases, owner))
        return true;
    if (span_is(owner, "*") || span_starts(owner, "*."))
        return warn("a wildcard also offers every name below it that does not exist; use the owner "
                    "name _for-sale",
                    "3.1");
    if (!owner_is_for_sale(draft->owner))
        return fault("the owner name must start with the label _for-sale, as in "
                     "_for-sale.example.com; here the record is never found",
                     "2.6");
    if (span_has(owner, '*'))
        return fault("a * below _for-sale is no wildcard; each domain needs its own record", "2.5");
    if (name_is_special(draft->owner))
        return fault("records under .arpa and special-use names are ignored", "2.6");
    return !draft->repeats_origin ||
           warn("the owner name has the zone's name twice; end it with a dot, or write only "
                "_for-sale",
                "2.6");
}

static bool has_uri(struct span text)
{
    for (bool starts_word = true; text.len; text = span_skip(text, 1)) {
        struct span rest = text;
        if ((!starts_word && span_starts(text, "://")) ||
            (starts_word &&
             (span_take_nocase(&rest, "mailto:") || span_take_nocase(&rest, "tel:")) &&
             ascii_is_visible(span_at(rest, 0))))
            return true;
        starts_word = !ascii_is_alnum(text.ptr[0]);
    }
    return false;
}

static bool is_nfc(struct span text)
{
    size_t len = 0;
    uint8_t *normal = u8_normalize(UNINORM_NFC, (const uint8_t *)text.ptr, text.len, NULL, &len);
    bool is_same = !normal || span_equal(span_make(normal, len), text);
    free(normal);
    return is_same;
}

static bool is_new_pair(struct drafts *drafts, const struct draft *draft, struct span pair,
                        struct table *pairs)
{
    struct buffer key = {0};
    buffer_printf(&key, "%s ", draft->owner ? draft->owner : "");
    buffer_add(&key, pair);
    bool is_new = drafts_remember(drafts, pairs, buffer_span(&key));
    drafts->arena.failed |= key.failed;
    buffer_free(&key);
    return is_new;
}

bool publishing_check(struct drafts *drafts, const struct draft *draft, const struct record *record,
                      struct table *pairs)
{
    _Static_assert(RECOMMENDED_TTL_MAX == 3600, "the message below states it");
    bool ok = check_owner(drafts, draft);
    if (draft->ttl > RECOMMENDED_TTL_MAX)
        warn("the TTL is over 3600, so a withdrawn offer lingers in caches", "3.4");
    if (record->tag == TAG_NONE)
        return ok;
    struct span pair = buffer_span(&record->text);
    span_cut(&pair, ';');
    pair = span_skip(pair, span_count(pair, ascii_is_space));
    if (!is_new_pair(drafts, draft, pair, pairs))
        ok = fault("this is a duplicate: each tag-value pair at one name must be unique", "2.1");
    if (record->tag == TAG_FTXT && has_uri(pair))
        warn("a URI in ftxt should go in a furi record instead", "2.2");
    if (!(record->faults & 1U << FAULT_ODD_TEXT) && record->tag != TAG_FCOD && !is_nfc(pair))
        warn("text should be in Unicode's composed form, NFC", "3.2");
    return ok;
}
