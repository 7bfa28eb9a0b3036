#include "extract/url/hints.h"

#include "base/scan.h"
#include "base/word_list.h"
#include "extract/url/encodings.h"

/* True if what follows a dot is no suffix, but a number or the type of a file on the web. */
static bool is_no_suffix(struct span rest)
{
    struct span label = span_first(rest, span_count(rest, ascii_is_alpha));
    return ascii_is_digit(span_at(rest, 0)) || span_is(label, "gif") || span_is(label, "jpg") ||
           span_is(label, "png") || span_is(label, "html") || span_is(label, "htm") ||
           span_is(label, "php") || span_is(label, "asp");
}

static inline scan_matches ends_token(scan_bytes c)
{
    return scan_is_not_alnum(c) & (c != '-') & (c != '_') & (c != '+');
}

/* A host needs a scheme before it, a suffix after a dot, or an encoding to hide in. */
bool hint_may_hold_host(struct span parameter)
{
    while (parameter.len) {
        size_t len = scan_find(parameter, ends_token);
        int c = span_at(parameter, len);
        parameter = span_skip(parameter, len + 1);
        if (len >= MIN_BASE64 || c == ':' || c == '%' || c == '\\' ||
            (c == '.' && !is_no_suffix(parameter)))
            return true;
    }
    return false;
}

static bool has_affix(struct span word, const char *affix)
{
    return span_starts_nocase(word, affix) || span_ends_nocase(word, affix);
}

bool hint_names_target(struct span key)
{
    return has_affix(key, "url") || has_affix(key, "link") || has_affix(key, "target") ||
           span_ends_nocase(key, "uri") || span_starts_nocase(key, "redir") ||
           span_starts_nocase(key, "dest") || span_starts_nocase(key, "landing") ||
           word_list_has(" continue go goto href l next out r return returnto to u ued ", key);
}

bool hint_names_domain(struct span word)
{
    return has_affix(word, "domain") || has_affix(word, "domein") || has_affix(word, "dominio") ||
           word_list_has(" buy d forsale lander listing listings n name names sale ", word);
}

bool hint_names_market(struct span word)
{
    return span_starts_nocase(word, "auction") || span_is_nocase(word, "market") ||
           span_is_nocase(word, "marketplace");
}
