#include "solicit/naptr.h"

#include <assert.h>

#include "dns/rdata.h"
#include "record/uri.h"

static bool is_keyword_character(int c)
{
    return ascii_is_alnum(c) || c == '.' || c == '-' || c == '_' || c == ':';
}

bool keyword_is_valid(struct span keyword)
{
    return ascii_is_alpha(span_at(keyword, 0)) && keyword.len <= HOST_MAX &&
           span_count(keyword, is_keyword_character) == keyword.len;
}

bool keyword_to_name(struct span keyword, char name[HOST_SIZE])
{
    assert(keyword.len <= HOST_MAX);
    size_t end = keyword.len;
    name[end] = '\0';
    for (;;) {
        struct span label = span_first(keyword, span_find_any(keyword, ".:"));
        if (label.len == 0 || label.len > LABEL_MAX)
            return false;
        end -= label.len;
        for (size_t i = 0; i < label.len; i++)
            name[end + i] = ascii_lower(label.ptr[i]);
        if (end == 0)
            return true;
        name[--end] = '.';
        keyword = span_skip(keyword, label.len + 1);
    }
}

/* Splits `!expression!replacement!flags`, in which any delimiter may stand for `!`. */
static bool read_substitution(struct span regexp, struct buffer *replacement)
{
    int delimiter = span_at(regexp, 0);
    if (delimiter <= 0 || delimiter == '\\' || delimiter == 'i' || ascii_is_digit(delimiter))
        return false;
    struct span rest = span_skip(regexp, 1);
    struct span expression = span_cut(&rest, (char)delimiter);
    /* The RFC asks for an empty expression. BIND refuses to load that, so ".*" passes too. */
    if (expression.len && !span_is(expression, ".*") && !span_is(expression, "^.*$"))
        return false;
    while (rest.len && span_at(rest, 0) != delimiter) {
        if (span_at(rest, 0) == '\\' && span_at(rest, 1) == delimiter)
            rest = span_skip(rest, 1);
        buffer_add_byte(replacement, rest.ptr[0]);
        rest = span_skip(rest, 1);
    }
    return rest.len == 1 || span_is(span_skip(rest, 1), "i");
}

static bool read_record(struct span rdata, struct buffer *uri)
{
    enum { ORDER_AND_PREFERENCE_SIZE = 4 };
    struct span rest = span_skip(rdata, ORDER_AND_PREFERENCE_SIZE), flags, service, regexp;
    return rdata_take_string(&rest, &flags) && span_is_nocase(flags, "U") &&
           rdata_take_string(&rest, &service) && span_is_nocase(service, "no-solicit") &&
           rdata_take_string(&rest, &regexp) && span_equal(rest, span_make("", 1)) &&
           read_substitution(regexp, uri);
}

void naptr_add_uri(struct buffer *out, const struct dns_answer *answer)
{
    struct buffer uri = {0};
    bool found = false;
    /* Records start with order and preference, big-endian, so sorted bytes put the best first. */
    for (size_t i = 0; i < answer->count && !found; i++) {
        buffer_clear(&uri);
        found = read_record(answer->rdata[i], &uri);
    }
    size_t len_before = out->len;
    enum fault fault = found ? uri_check(buffer_span(&uri), SCHEME_FTP, out) : FAULT_NONE;
    if (fault)
        out->len = len_before;
    out->failed |= uri.failed || fault == FAULT_NO_MEMORY;
    buffer_free(&uri);
}
