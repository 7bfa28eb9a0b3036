#include "check/triage.h"

#include "base/text.h"
#include "mail/address.h"
#include "mail/encoding/encoded_words.h"

enum { MAX_ENCODED_BYTES = 4000, MAX_KEPT_BYTES = 500 };

static bool continues_character(int byte)
{
    return (byte & 0xc0) == 0x80;
}

/* The cut is in the middle, so that a long display name cannot push the address out. */
static struct span shorten(struct buffer *out, struct span text, size_t max)
{
    if (text.len <= max)
        return text;
    size_t head = max / 2;
    while (head && continues_character(span_at(text, head)))
        head--;
    struct span tail = span_skip(text, text.len - max / 2);
    buffer_add(out, span_first(text, head));
    buffer_add_text(out, "\u2026");
    buffer_add(out, span_skip(tail, span_count(tail, continues_character)));
    return buffer_span(out);
}

static const char *copy_decoded(struct result *result, struct arena *arena, struct span value)
{
    struct buffer encoded = {0}, unfolded = {0}, decoded = {0}, safe = {0}, kept = {0};
    for (value = shorten(&encoded, value, MAX_ENCODED_BYTES); value.len;) {
        size_t len = span_find_any(value, "\r\n");
        buffer_add(&unfolded, span_first(value, len));
        value = span_skip(value, len + 1);
    }
    words_add_decoded(&decoded, buffer_span(&unfolded), &(struct quota){.limits = &result->limits});
    text_add_safe(&safe, span_trim(buffer_span(&decoded)));
    const char *copy = arena_copy(arena, shorten(&kept, buffer_span(&safe), MAX_KEPT_BYTES));
    struct buffer *buffers[] = {&encoded, &unfolded, &decoded, &safe, &kept};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        note_and_free(&result->limits, buffers[i]);
    return copy;
}

static void keep_first_address(void *context, struct span local, struct span domain)
{
    struct buffer *address = context;
    if (address->len)
        return;
    text_add_safe(address, span_first(local, MAX_KEPT_BYTES));
    buffer_add_byte(address, '@');
    text_add_safe(address, span_first(domain, MAX_KEPT_BYTES));
    for (size_t i = 0; i < address->len; i++)
        address->data[i] = ascii_lower(address->data[i]);
}

void triage_field(struct result *result, struct arena *arena, struct span name, struct span value)
{
    if (!result->author && span_is_nocase(name, "From")) {
        struct buffer address = {0};
        if (address_list_read(value, keep_first_address, &address, &result->limits))
            result->author = arena_copy(arena, buffer_span(&address));
        note_and_free(&result->limits, &address);
    }
    unsigned wanted = result->settings->audit_fields;
    if (wanted & AUDIT_SUBJECT && !result->subject && span_is_nocase(name, "Subject"))
        result->subject = copy_decoded(result, arena, value);
    else if (wanted & AUDIT_FROM && !result->from && span_is_nocase(name, "From"))
        result->from = copy_decoded(result, arena, value);
}

/* The client chooses its HELO name, which comes first or is marked. The server's word comes last.
 */
static struct ip_address sending_address(struct span received)
{
    struct ip_address found = {0}, address;
    struct span before = span_of(""), rest = span_trim(span_first(received, MAX_ENCODED_BYTES));
    if (!span_take_nocase(&rest, "from"))
        return found;
    while (rest.len) {
        struct span word = span_first(rest, span_find_any(rest, " \t\r\n()[]="));
        rest = span_skip(rest, word.len + 1);
        bool is_helo = span_is_nocase(before, "helo") || span_is_nocase(before, "ehlo");
        if (span_is_nocase(word, "by") && before.len && !is_helo)
            break;
        before = word.len ? word : before;
        span_take_nocase(&word, "IPv6:");
        if (!is_helo && ip_address_parse(word, &address))
            found = address;
    }
    return found;
}

void triage_received(struct result *result, struct arena *arena, struct span value)
{
    const struct settings *settings = result->settings;
    if (!(settings->audit_fields & AUDIT_CLIENT) || result->client)
        return;
    struct ip_address address = sending_address(value);
    char text[INET6_ADDRSTRLEN];
    if (address.family && !ip_address_is_loopback(&address) &&
        !settings_trust(settings, &address) && !settings_is_internal(settings, &address))
        result->client = arena_copy(arena, span_of(ip_address_format(&address, text)));
}
