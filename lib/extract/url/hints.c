#include "extract/url/hints.h"

#include "extract/text/word_list.h"

static bool has_affix(struct span word, const char *affix)
{
    return span_starts_nocase(word, affix) || span_ends_nocase(word, affix);
}

bool hint_names_target(struct span key)
{
    return has_affix(key, "url") || has_affix(key, "link") || has_affix(key, "target") ||
           span_ends_nocase(key, "uri") || span_starts_nocase(key, "redir") ||
           span_starts_nocase(key, "dest") ||
           word_list_has(" continue go goto href next out return returnto u ", key);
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
