#include "output/headers.h"

#include "base/text.h"
#include "pitch/reasons.h"

/* A record's text has at most 239 octets, and each takes at most three when percent-encoded. */
enum { FOLD_WIDTH = 78, ENCODED_TEXT_MAX = 239 * 3 };

/* Folds before the parameter that was just added, if the line has grown too long. None has a space.
 */
static void fold(struct buffer *out)
{
    if (!buffer_reserve(out, 1))
        return;
    size_t line_end = span_find_last(buffer_span(out), '\n');
    if (out->len - (line_end < out->len ? line_end + 1 : 0) < FOLD_WIDTH)
        return;
    size_t space = span_find_last(buffer_span(out), ' ');
    memmove(out->data + space + 1, out->data + space, out->len - space);
    out->len++;
    out->data[space] = '\n';
    out->data[space + 1] = '\t';
}

static void add_word(struct buffer *out, const char *key, const char *word)
{
    if (!word)
        return;
    buffer_printf(out, "; %s=%s", key, word);
    fold(out);
}

static void add_count(struct buffer *out, const char *key, size_t count)
{
    buffer_printf(out, "; %s=%zu", key, count);
    fold(out);
}

static void add_list(struct buffer *out, const char *key, const char *const *names, unsigned set)
{
    if (!set)
        return;
    buffer_printf(out, "; %s=\"", key);
    buffer_add_bit_names(out, names, set, ",");
    buffer_add_byte(out, '"');
    fold(out);
}

/* Scanners decode RFC 2047 words before they match, so no "=?" may stand in a value. */
static void add_uri(struct buffer *out, const char *key, const char *uri)
{
    if (!uri)
        return;
    buffer_printf(out, "; %s=\"", key);
    for (const char *c = uri; *c; c++) {
        if (*c == '?' && c > uri && c[-1] == '=')
            buffer_add_text(out, "%3F");
        else
            buffer_add_byte(out, *c);
    }
    buffer_add_byte(out, '"');
    fold(out);
}

static bool is_plain_in_text(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '.' || c == '_' || c == '~';
}

static void add_text(struct buffer *out, const char *text)
{
    buffer_add_text(out, "; ftxt*=utf-8''");
    size_t most = out->len + ENCODED_TEXT_MAX;
    for (struct span rest = span_of(text); rest.len;) {
        struct span character = rest;
        text_take_character(&rest);
        character.len -= rest.len;
        if (out->len + 3 * character.len > most)
            break;
        text_add_percent_encoded(out, character, is_plain_in_text);
    }
    fold(out);
}

static void add_status(struct buffer *out, const struct result *result)
{
    buffer_printf(out, STATUS_HEADER ": %s", status_name(result->status));
    add_word(out, "by", result->by);
    add_count(out, "checked", result->checked);
    add_count(out, "found", result->found);
    add_count(out, "failed", result->failed);
    add_count(out, "skipped", result->skipped);
    add_list(out, "roles", role_names, result->roles);
    add_list(out, "flags", flag_names, result->flags);
    add_list(out, "partial", limit_names, result->limits);
    add_list(out, "unread", unread_names, result->unread);
    add_word(out, "allow_senders", result->allow_senders);
    buffer_add_byte(out, '\n');
}

static void add_listing(struct buffer *out, const struct listing *listing, bool with_text)
{
    const struct offer *offer = &listing->offer;
    buffer_printf(out, LISTING_HEADER ": %s", listing->domain);
    add_list(out, "roles", role_names, listing->roles);
    add_list(out, "flags", flag_names, listing->flags);
    add_word(out, "brand", listing->brand);
    add_word(out, "dkim", listing->dkim);
    add_word(out, "dnssec", listing->dnssec ? "yes" : NULL);
    if (listing->has_pitch_score)
        add_count(out, "pitch_score", listing->pitch_score);
    add_list(out, "reasons", reason_names, listing->reasons);
    if (offer->price_count) {
        buffer_printf(out, "; fval=%s%s", offer->prices[0].currency, offer->prices[0].amount);
        fold(out);
    }
    add_uri(out, "furi", offer->uris.count ? offer->uris.items[0] : NULL);
    if (with_text && offer->notes.count)
        add_text(out, offer->notes.items[0]);
    buffer_add_byte(out, '\n');
}

static void add_lookalike(struct buffer *out, const struct lookalike *lookalike)
{
    buffer_printf(out, LOOKALIKE_HEADER ": %s", lookalike->domain);
    add_list(out, "roles", role_names, lookalike->roles);
    add_word(out, "brand", lookalike->brand);
    buffer_add_byte(out, '\n');
}

static void add_solicitation(struct buffer *out, const struct solicitation *solicitation)
{
    buffer_printf(out, SOLICIT_HEADER ": \"%s\"", solicitation->keyword);
    add_uri(out, "uri", solicitation->uri);
    buffer_add_byte(out, '\n');
}

static void add_contacts(struct buffer *out, const struct listing *listing)
{
    for (size_t i = 0; i < listing->contact_headers; i++) {
        buffer_printf(out, CONTACT_HEADER ": %s", listing->offer.hosts.items[i]);
        add_word(out, "domain", listing->domain);
        buffer_add_byte(out, '\n');
    }
}

void headers_add(struct buffer *out, const struct result *result)
{
    const struct settings *settings = result->settings;
    size_t listings = result->found < MAX_LISTING_HEADERS ? result->found : MAX_LISTING_HEADERS;
    if (!result->is_skipped &&
        (settings->add_status == STATUS_ALWAYS || result->status == STATUS_YES))
        add_status(out, result);
    for (size_t i = 0; i < listings; i++)
        add_listing(out, &result->listings[i], settings->header_text);
    for (size_t i = 0; i < listings; i++)
        add_contacts(out, &result->listings[i]);
    for (size_t i = 0; i < result->lookalike_count; i++)
        add_lookalike(out, &result->lookalikes[i]);
    for (size_t i = 0; i < result->solicitation_count; i++)
        add_solicitation(out, &result->solicitations[i]);
}
