#include "output/headers.h"

#include "base/text.h"
#include "pitch/reasons.h"

/* A record's text has at most 239 octets, and each takes at most three when percent-encoded. */
enum { FOLD_WIDTH = 78, ENCODED_TEXT_MAX = 239 * 3 };

struct field {
    struct buffer *out;
    size_t column;
    size_t start; /* of the parameter that is being written */
};

static struct field begin_field(struct buffer *out, const char *name, const char *value)
{
    buffer_add_text(out, value);
    return (struct field){out, strlen(name) + strlen(": ") + strlen(value), 0};
}

static void begin_parameter(struct field *field, const char *start)
{
    buffer_add_byte(field->out, ';');
    field->start = field->out->len;
    buffer_add_byte(field->out, ' ');
    buffer_add_text(field->out, start);
}

/* Turns the space before the parameter into a fold if the line has grown too long. */
static void end_parameter(struct field *field)
{
    struct buffer *out = field->out;
    if (!buffer_reserve(out, 1))
        return;
    size_t len = out->len - field->start;
    field->column += 1 + len;
    if (field->column < FOLD_WIDTH)
        return;
    char *parameter = out->data + field->start;
    memmove(parameter + 1, parameter, len);
    parameter[0] = '\n';
    parameter[1] = '\t';
    out->len++;
    field->column = len;
}

static void add_word(struct field *field, const char *start, const char *word)
{
    if (!word)
        return;
    begin_parameter(field, start);
    buffer_add_text(field->out, word);
    end_parameter(field);
}

static void add_count(struct field *field, const char *start, size_t count)
{
    begin_parameter(field, start);
    buffer_printf(field->out, "%zu", count);
    end_parameter(field);
}

static void add_list(struct field *field, const char *start, const char *const *names, unsigned set)
{
    if (!set)
        return;
    begin_parameter(field, start);
    buffer_add_byte(field->out, '"');
    buffer_add_bit_names(field->out, names, set, ",");
    buffer_add_byte(field->out, '"');
    end_parameter(field);
}

/* Scanners decode RFC 2047 words before they match, so no "=?" may stand in a value. */
static void add_uri(struct field *field, const char *start, const char *uri)
{
    if (!uri)
        return;
    begin_parameter(field, start);
    buffer_add_byte(field->out, '"');
    for (const char *c = uri; *c; c++) {
        if (*c == '?' && c > uri && c[-1] == '=')
            buffer_add_text(field->out, "%3F");
        else
            buffer_add_byte(field->out, *c);
    }
    buffer_add_byte(field->out, '"');
    end_parameter(field);
}

static bool is_plain_in_text(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '.' || c == '_' || c == '~';
}

static void add_text(struct field *field, const char *text)
{
    begin_parameter(field, "ftxt*=utf-8''");
    size_t most = field->out->len + ENCODED_TEXT_MAX;
    for (struct span rest = span_of(text); rest.len;) {
        struct span character = rest;
        text_take_character(&rest);
        character.len -= rest.len;
        if (field->out->len + 3 * character.len > most)
            break;
        text_add_percent_encoded(field->out, character, is_plain_in_text);
    }
    end_parameter(field);
}

static void add_status(struct buffer *out, const struct result *result)
{
    struct field field = begin_field(out, STATUS_HEADER, status_name(result->status));
    add_word(&field, "by=", result->by);
    add_count(&field, "checked=", result->checked);
    add_count(&field, "found=", result->found);
    add_count(&field, "failed=", result->failed);
    add_count(&field, "skipped=", result->skipped);
    add_list(&field, "roles=", role_names, result->roles);
    add_list(&field, "flags=", flag_names, result->flags);
    add_list(&field, "partial=", limit_names, result->limits);
    add_list(&field, "unread=", unread_names, result->unread);
    add_word(&field, "allow_senders=", result->allow_senders);
}

static void add_listing(struct buffer *out, const struct listing *listing, bool with_text)
{
    const struct offer *offer = &listing->offer;
    struct field field = begin_field(out, LISTING_HEADER, listing->domain);
    add_list(&field, "roles=", role_names, listing->roles);
    add_list(&field, "flags=", flag_names, listing->flags);
    add_word(&field, "brand=", listing->brand);
    add_word(&field, "dkim=", listing->dkim);
    add_word(&field, "dnssec=", listing->dnssec ? "yes" : NULL);
    if (listing->has_pitch_score)
        add_count(&field, "pitch_score=", listing->pitch_score);
    add_list(&field, "reasons=", reason_names, listing->reasons);
    if (offer->price_count) {
        begin_parameter(&field, "fval=");
        buffer_printf(out, "%s%s", offer->prices[0].currency, offer->prices[0].amount);
        end_parameter(&field);
    }
    add_uri(&field, "furi=", offer->uris.count ? offer->uris.items[0] : NULL);
    if (with_text && offer->notes.count)
        add_text(&field, offer->notes.items[0]);
}

static void add_lookalike(struct buffer *out, const struct lookalike *lookalike)
{
    struct field field = begin_field(out, LOOKALIKE_HEADER, lookalike->domain);
    add_list(&field, "roles=", role_names, lookalike->roles);
    add_word(&field, "brand=", lookalike->brand);
}

static void add_solicitation(struct buffer *out, const struct solicitation *solicitation)
{
    buffer_add_byte(out, '"');
    struct field field = begin_field(out, SOLICIT_HEADER, solicitation->keyword);
    buffer_add_byte(out, '"');
    field.column += strlen("\"\"");
    add_uri(&field, "uri=", solicitation->uri);
}

static size_t status_count(const struct result *result, const struct settings *settings)
{
    return !result->is_skipped &&
           (settings->add_status == STATUS_ALWAYS || result->status == STATUS_YES);
}

static size_t listing_count(const struct result *result)
{
    return result->found < MAX_LISTING_HEADERS ? result->found : MAX_LISTING_HEADERS;
}

size_t headers_count(const struct result *result, const struct settings *settings)
{
    size_t count =
        status_count(result, settings) + result->lookalike_count + result->solicitation_count;
    for (size_t i = 0; i < listing_count(result); i++)
        count += 1 + result->listings[i].contact_headers;
    return count;
}

const char *headers_add_value(struct buffer *out, const struct result *result,
                              const struct settings *settings, size_t index)
{
    if (index < status_count(result, settings)) {
        add_status(out, result);
        return STATUS_HEADER;
    }
    index -= status_count(result, settings);
    if (index < listing_count(result)) {
        add_listing(out, &result->listings[index], settings->header_text);
        return LISTING_HEADER;
    }
    index -= listing_count(result);
    for (size_t i = 0; i < listing_count(result); i++) {
        const struct listing *listing = &result->listings[i];
        if (index < listing->contact_headers) {
            struct field field =
                begin_field(out, CONTACT_HEADER, listing->offer.hosts.items[index]);
            add_word(&field, "domain=", listing->domain);
            return CONTACT_HEADER;
        }
        index -= listing->contact_headers;
    }
    if (index < result->lookalike_count) {
        add_lookalike(out, &result->lookalikes[index]);
        return LOOKALIKE_HEADER;
    }
    add_solicitation(out, &result->solicitations[index - result->lookalike_count]);
    return SOLICIT_HEADER;
}

void headers_add_block(struct buffer *out, const struct result *result,
                       const struct settings *settings, const char *line_end)
{
    struct buffer value = {0};
    for (size_t i = 0; i < headers_count(result, settings); i++) {
        buffer_clear(&value);
        buffer_printf(out, "%s: ", headers_add_value(&value, result, settings, i));
        for (struct span rest = buffer_span(&value); rest.len;) {
            buffer_add(out, span_cut(&rest, '\n'));
            buffer_add_text(out, line_end);
        }
    }
    out->failed |= value.failed;
    buffer_free(&value);
}
