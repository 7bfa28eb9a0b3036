#include "record/uri.h"

#include <unictype.h>
#include <uriparser/Uri.h>

#include "base/text.h"
#include "names/host.h"

enum scheme uri_scheme(struct span uri)
{
    static const char *const prefixes[] = {"https:", "http:", "mailto:", "tel:", "ftp:"};
    enum scheme scheme = SCHEME_HTTPS;
    while (scheme < SCHEME_OTHER && !span_starts_nocase(uri, prefixes[scheme]))
        scheme++;
    return scheme;
}

/* True for a character that RFC 3987 allows in an IRI. Private ones may stand only in a query. */
static bool is_iri_character(uint32_t c, bool in_query)
{
    if (c < 0x80)
        return ascii_is_visible((int)c);
    if (c < 0xa0 || c == TEXT_INVALID || uc_is_property_not_a_character(c) ||
        (c >= 0xfff0 && c <= 0xffff) || (c >= 0xe0000 && c <= 0xe0fff))
        return false;
    return in_query || !uc_is_property_private_use(c);
}

static enum fault check_characters(struct span text)
{
    enum fault fault = FAULT_NONE;
    bool in_query = false, in_fragment = false;
    while (text.len) {
        uint32_t c = text_take_character(&text);
        in_fragment |= c == '#';
        in_query = !in_fragment && (in_query || c == '?');
        if (!is_iri_character(c, in_query))
            return FAULT_BAD_URI;
        if (uc_is_property_bidi_control(c))
            fault = FAULT_URI_BIDI;
    }
    return fault;
}

static struct span span_of_range(UriTextRangeA range)
{
    return span_make(range.first, (size_t)(range.afterLast - range.first));
}

struct output {
    struct buffer *uri;
    struct buffer *hosts; /* may be NULL */
};

/* Judges the host as the browser that opens it would. An ASCII host is added as it was written. */
static enum fault add_host(const struct output *out, struct span host)
{
    struct buffer decoded = {0};
    char name[HOST_SIZE];
    text_add_percent_decoded(&decoded, host);
    enum host_kind kind = decoded.failed ? HOST_NO_MEMORY : host_parse(buffer_span(&decoded), name);
    buffer_free(&decoded);
    if (kind == HOST_NAME) {
        buffer_add(out->uri, span_has(host, '%') ? span_of(name) : host);
        if (out->hosts)
            buffer_printf(out->hosts, "%s ", name);
        return FAULT_NONE;
    }
    if (kind == HOST_NO_MEMORY)
        return FAULT_NO_MEMORY;
    return kind == HOST_ADDRESS ? FAULT_URI_ADDRESS : FAULT_BAD_URI;
}

static enum fault add_web_uri(const struct output *out, struct span text, const UriUriA *uri)
{
    struct span host = span_of_range(uri->hostText), port = span_of_range(uri->portText);
    if (host.len == 0 || (port.len && !span_to_number(port, UINT16_MAX, &(uint64_t){0})))
        return FAULT_BAD_URI;
    if (uri->userInfo.first)
        return FAULT_URI_USERINFO;
    if (uri->hostData.ip6 || uri->hostData.ipFuture.first)
        return FAULT_URI_ADDRESS;
    size_t start = (size_t)(host.ptr - text.ptr);
    buffer_add(out->uri, span_first(text, start));
    enum fault fault = add_host(out, host);
    buffer_add(out->uri, span_skip(text, start + host.len));
    return fault;
}

/* A mail address may also have an IP address in brackets for its domain. */
static enum fault add_mail_domain(const struct output *out, struct span domain)
{
    return span_starts_nocase(domain, "%5B") ? FAULT_URI_ADDRESS : add_host(out, domain);
}

/* Adds the addresses that stand between "mailto:" and the "?". */
static enum fault add_addresses(const struct output *out, struct span rest)
{
    for (;;) {
        struct span address = span_take_first(&rest, span_find(rest, ','));
        size_t at = span_find_last(address, '@');
        if (at == 0 || at + 1 >= address.len)
            return FAULT_BAD_URI;
        buffer_add(out->uri, span_first(address, at + 1));
        enum fault fault = add_mail_domain(out, span_skip(address, at + 1));
        if (fault || !span_take(&rest, ","))
            return fault;
        buffer_add_byte(out->uri, ',');
    }
}

static bool ends_address(int c)
{
    return c == ',' || c == '>' || c == ';' || ascii_is_space(c);
}

static struct span take_mail_domain(struct span *rest)
{
    struct span start = *rest;
    for (struct span next = *rest; next.len && !ends_address(span_take_byte(&next, '%'));)
        *rest = next;
    return span_first(start, start.len - rest->len);
}

/*
 * Adds the value of a to, cc or bcc field, and counts its addresses. Unlike those before the "?",
 * they may have display names, and their "@" and "," may be encoded.
 */
static enum fault add_recipients(const struct output *out, struct span rest, size_t *count)
{
    bool is_quoted = false;
    for (int previous = ','; rest.len;) {
        struct span before = rest;
        int byte = span_take_byte(&rest, '%');
        buffer_add(out->uri, span_first(before, before.len - rest.len));
        is_quoted ^= byte == '"';
        if (byte == '@' && !is_quoted) {
            bool has_local_part = !ends_address(previous) && previous != '<';
            enum fault fault =
                has_local_part ? add_mail_domain(out, take_mail_domain(&rest)) : FAULT_BAD_URI;
            if (fault)
                return fault;
            ++*count;
        }
        previous = byte;
    }
    return FAULT_NONE;
}

static bool names_recipients(struct span field_name)
{
    char name[sizeof "bcc"];
    size_t len = 0;
    while (field_name.len && len < sizeof name)
        name[len++] = ascii_lower(span_take_byte(&field_name, '%'));
    struct span decoded = span_make(name, len);
    return span_is(decoded, "to") || span_is(decoded, "cc") || span_is(decoded, "bcc");
}

/* RFC 6068 lets the recipients stand before the "?", in the fields after it, or in both. */
static enum fault add_mailto_uri(const struct output *out, struct span text)
{
    struct span rest = span_skip(text, strlen("mailto:"));
    buffer_add(out->uri, span_first(text, strlen("mailto:")));
    if (span_starts(rest, "/"))
        return FAULT_BAD_URI;
    struct span addresses = span_take_first(&rest, span_find_any(rest, "?#"));
    size_t count = addresses.len > 0;
    enum fault fault = count ? add_addresses(out, addresses) : FAULT_NONE;
    while (!fault && rest.len && !span_starts(rest, "#")) {
        /* The field keeps the "?" or "&" in front of it. */
        struct span field = span_take_first(&rest, 1 + span_find_any(span_skip(rest, 1), "&#"));
        struct span value = field;
        bool has_recipients = names_recipients(span_skip(span_cut(&value, '='), 1));
        buffer_add(out->uri, span_first(field, field.len - (has_recipients ? value.len : 0)));
        if (has_recipients)
            fault = add_recipients(out, value, &count);
    }
    buffer_add(out->uri, rest);
    return fault || count ? fault : FAULT_BAD_URI;
}

static bool is_phone_character(int c)
{
    return ascii_hex_value(c) >= 0 || span_has(span_of("-.()*%"), (char)c);
}

static enum fault add_tel_uri(const struct output *out, struct span text)
{
    struct span rest = span_skip(text, strlen("tel:"));
    struct span number = span_cut(&rest, ';');
    span_take(&number, "+");
    if (span_count(number, is_phone_character) < number.len ||
        span_find_any(number, "0123456789") == number.len)
        return FAULT_BAD_URI;
    buffer_add(out->uri, text);
    return FAULT_NONE;
}

static enum fault add_by_scheme(const struct output *out, struct span text, const UriUriA *uri,
                                enum scheme last_allowed)
{
    enum scheme scheme = uri_scheme(text);
    if (scheme > last_allowed)
        return FAULT_URI_SCHEME;
    if (scheme == SCHEME_MAILTO)
        return add_mailto_uri(out, text);
    return scheme == SCHEME_TEL ? add_tel_uri(out, text) : add_web_uri(out, text, uri);
}

static enum fault check_ascii_uri(struct span text, enum fault character_fault,
                                  enum scheme last_allowed, const struct output *out)
{
    UriUriA uri;
    int status = uriParseSingleUriExA(&uri, text.ptr, text.ptr + text.len, NULL);
    if (status != URI_SUCCESS)
        return status == URI_ERROR_MALLOC ? FAULT_NO_MEMORY : FAULT_BAD_URI;
    enum fault fault = uri.scheme.first ? character_fault : FAULT_BAD_URI;
    if (!fault)
        fault = add_by_scheme(out, text, &uri, last_allowed);
    uriFreeUriMembersA(&uri);
    return fault;
}

enum fault uri_check(struct span text, enum scheme last_allowed, struct buffer *out)
{
    enum fault fault = check_characters(text);
    if (fault == FAULT_BAD_URI)
        return fault;
    /* liburiparser knows no IRIs, so map to a URI first (RFC 3987, 3.1). */
    struct buffer ascii = {0};
    text_add_percent_encoded(&ascii, text, ascii_is_any);
    fault = check_ascii_uri(buffer_span(&ascii), fault, last_allowed, &(struct output){out, NULL});
    if (ascii.failed || out->failed)
        fault = FAULT_NO_MEMORY;
    buffer_free(&ascii);
    return fault;
}

void uri_add_hosts(struct buffer *hosts, struct span uri)
{
    struct buffer copy = {0};
    if (check_ascii_uri(uri, FAULT_NONE, SCHEME_FTP, &(struct output){&copy, hosts}) ==
        FAULT_NO_MEMORY)
        hosts->failed = true;
    buffer_free(&copy);
}
