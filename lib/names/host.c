#include "names/host.h"

#include <arpa/inet.h>
#include <stdatomic.h>
#include <unicode/uidna.h>

#include "base/network.h"
#include "base/text.h"

/* Browsers accept hyphens in these places. Lengths and empty labels are left to check_labels. */
enum {
    TOLERATED_ERRORS = UIDNA_ERROR_LEADING_HYPHEN | UIDNA_ERROR_TRAILING_HYPHEN |
                       UIDNA_ERROR_HYPHEN_3_4 | UIDNA_ERROR_EMPTY_LABEL |
                       UIDNA_ERROR_LABEL_TOO_LONG | UIDNA_ERROR_DOMAIN_NAME_TOO_LONG,
};

/* The converter is opened on first use and never closed. Returns NULL when out of memory. */
static const UIDNA *shared_idna(void)
{
    static UIDNA *_Atomic shared;
    UIDNA *known = atomic_load(&shared);
    if (known)
        return known;
    UErrorCode status = U_ZERO_ERROR;
    UIDNA *opened =
        uidna_openUTS46(UIDNA_CHECK_BIDI | UIDNA_CHECK_CONTEXTJ | UIDNA_NONTRANSITIONAL_TO_ASCII |
                            UIDNA_NONTRANSITIONAL_TO_UNICODE,
                        &status);
    if (U_FAILURE(status))
        return NULL;
    if (atomic_compare_exchange_strong(&shared, &known, opened))
        return opened;
    uidna_close(opened);
    return known;
}

static bool is_hex_digit(int c)
{
    return ascii_hex_value(c) >= 0;
}

static bool ends_in_number(struct span name)
{
    size_t dot = span_find_last(name, '.');
    struct span last = dot < name.len ? span_skip(name, dot + 1) : name;
    if (span_take_nocase(&last, "0x"))
        return span_count(last, is_hex_digit) == last.len;
    return last.len && span_count(last, ascii_is_digit) == last.len;
}

/* inet_aton knows the browsers' spellings, such as 0xC0.0.513, but stops at white space. */
static bool is_ipv4(struct span name)
{
    char text[HOST_SIZE];
    return span_count(name, ascii_is_visible) == name.len && span_copy(name, text, sizeof text) &&
           inet_aton(text, &(struct in_addr){0});
}

static bool is_ipv6(struct span bracketed)
{
    return span_has(bracketed, ':') && !span_has(bracketed, '\0') &&
           ip_address_parse(bracketed, &(struct ip_address){0});
}

static bool check_labels(struct span text, char name[HOST_SIZE])
{
    if (text.len > HOST_MAX)
        return false;
    size_t label = 0;
    for (size_t i = 0; i < text.len; i++) {
        char c = ascii_lower(text.ptr[i]);
        if (c == '.' && label > 0)
            label = 0;
        else if (!(ascii_is_alnum(c) || c == '-' || c == '_') || ++label > LABEL_MAX)
            return false;
        name[i] = c;
    }
    name[text.len] = '\0';
    return label > 0;
}

static enum host_kind parse_ascii(struct span text, char name[HOST_SIZE])
{
    if (span_ends_nocase(text, "."))
        text.len--;
    if (ends_in_number(text))
        return is_ipv4(text) ? HOST_ADDRESS : HOST_INVALID;
    if (check_labels(text, name))
        return HOST_NAME;
    name[0] = '\0';
    return HOST_INVALID;
}

static enum host_kind parse_unicode(struct span text, char name[HOST_SIZE])
{
    const UIDNA *idna = shared_idna();
    if (!idna)
        return HOST_NO_MEMORY;
    if (text.len > INT32_MAX)
        return HOST_INVALID;
    char ascii[HOST_MAX + sizeof "."];
    UIDNAInfo info = UIDNA_INFO_INITIALIZER;
    UErrorCode status = U_ZERO_ERROR;
    int32_t len = uidna_nameToASCII_UTF8(idna, text.ptr, (int32_t)text.len, ascii, sizeof ascii,
                                         &info, &status);
    if (status == U_MEMORY_ALLOCATION_ERROR)
        return HOST_NO_MEMORY;
    if (U_FAILURE(status) || (info.errors & ~(uint32_t)TOLERATED_ERRORS))
        return HOST_INVALID;
    return parse_ascii(span_make(ascii, (size_t)len), name);
}

enum host_kind host_parse(struct span text, char name[HOST_SIZE])
{
    name[0] = '\0';
    if (span_starts(text, "["))
        return is_ipv6(text) ? HOST_ADDRESS : HOST_INVALID;
    return span_count(text, ascii_is_any) < text.len ? parse_unicode(text, name)
                                                     : parse_ascii(text, name);
}

void host_add_unicode(struct buffer *out, const char *name)
{
    struct span shown = span_of(name);
    char unicode[4 * HOST_SIZE];
    const UIDNA *idna = strstr(name, "xn--") ? shared_idna() : NULL;
    if (idna) {
        UIDNAInfo info = UIDNA_INFO_INITIALIZER;
        UErrorCode status = U_ZERO_ERROR;
        int32_t len =
            uidna_nameToUnicodeUTF8(idna, name, -1, unicode, sizeof unicode, &info, &status);
        if (U_SUCCESS(status) && !(info.errors & ~(uint32_t)TOLERATED_ERRORS))
            shown = span_make(unicode, (size_t)len);
    }
    text_add_safe(out, shown);
}

bool host_span_is_within(struct span name, struct span domain)
{
    size_t start = name.len - domain.len;
    return domain.len <= name.len && (start == 0 || span_at(name, start - 1) == '.') &&
           span_equal(span_skip(name, start), domain);
}

bool host_is_within(const char *name, const char *domain)
{
    return host_span_is_within(span_of(name), span_of(domain));
}

const char *host_parent(const char *name)
{
    const char *dot = strchr(name, '.');
    return dot ? dot + 1 : NULL;
}

struct span host_level_below(struct span name, struct span host)
{
    struct span front = span_first(host, host.len - name.len - 1);
    size_t dot = span_find_last(front, '.');
    return dot < front.len ? span_skip(host, dot + 1) : host;
}

bool host_is_among(const char *name, const struct table *domains)
{
    for (; name && domains->count; name = host_parent(name))
        if (table_find(domains, span_of(name)))
            return true;
    return false;
}
