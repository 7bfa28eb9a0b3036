#include "extract/text/spelled_evidence.h"

#include "base/word_list.h"
#include "extract/text/bare_name.h"
#include "names/dictionary.h"

/* Each word for a dot, with the suffixes that are also everyday words in its language. */
static const struct {
    const char *word;
    const char *everyday_suffixes;
} dot_words[] = {
    {"dot", " am as at be by do id in is it me my no so to us "},
    {"punt", " al de in is je na nu om "},
    {"punkt", " am es im in so "},
    {"point", " am as at be by do in is it me my no so to us au de et il je la ne sa se si "},
    {"punto", " al de la me no se si su ve "},
};

/* The suffixes that count after a dot that does not stand out. */
static const char popular_suffixes[] =
    " com net org edu gov info biz io co ai eu nl be de ch fr es uk ca xyz ";

/* These count too, before a phrase such as "is for sale". None of them is the type of a file. */
static const char trade_suffixes[] = " club dev me online shop site store tech tv us ";

/* A word that follows one of these is an adjective or a noun: "a failed dot com". */
static const char determiners[] =
    " a an the this that these those my your our their his her its any some every each another "
    " no de het een deze die dit uw jouw onze der das den dem ein eine einen einer diese ihre "
    " unsere le la les un une ce cette votre notre el los las una este esta su tu nuestro ";

/* Words that often stand before a suffix, or before a dot that is only being talked about. */
static const char ordinary_words[] =
    " about after also although and are because before between both but buy buying choose for "
    " from get have however into like new not one only other own over plus register than "
    " then unlike use versus visit was when whether while why with without best cheap exact free "
    " good great matching premium rare short top-level one-word two-word well-known so-called "
    " domain domains extension name names suffix tld microsoft studio character decimal directory "
    " since still today think thought though until where which first secure search select order "
    " claim transfer renew popular classic perhaps maybe sadly indeed always never "
    " period stop als met naar ook van voor domein domeinnaam extensie auf auch mit oder und von "
    " endung domainendung avec dans pour sur domaine con para por dominio ";

/* After one of these nouns, the suffix is an adjective: "dot com boom", ".com domains". */
static const char modified_nouns[] =
    " address addresses boom bubble business businesses bust companies company crash days domains "
    " era extension extensions file files firms framework millionaire names registry site sites "
    " startup startups stocks tld version world zone domeinen domeinnamen endung domaines "
    "dominios ";

/* A seller writes one of these directly before a name, or one of the phrases directly after it. */
static const char offering_words[] =
    " own owns selling sell offering acquire acquiring purchase purchasing buy buying domain "
    " name verkoop verkopen bezit domein domeinnaam verkaufe verkaufen besitze vends vendons "
    "domaine "
    " vendo vendemos dominio ";
static const char *const sale_phrases[] = {
    "is for sale",   "for sale", "is available",      "is up for sale", "is now available",
    "is te koop",    "te koop",  "steht zum verkauf", "zu verkaufen",   "est \u00e0 vendre",
    "\u00e0 vendre", "en venta", "est\u00e1 en venta"};

/* These stand where the name would, in "I own several .com" and "expired .com for sale". */
static const char quantities_and_qualities[] =
    " two three four five six seven eight nine ten dozen hundred many more most much several few "
    " multiple various all aged old older nice top quality valuable brandable generic existing "
    " expired expiring unused letter letters word keyword single similar same real strong it "
    " now here online direct personal custom unique "
    " mijn twee drie veel meine zwei drei viele mon deux trois plusieurs mi dos tres varios ";

/* How ordinary long words end. */
static const char *const word_endings[] = {"ing", "ed",  "ly",  "ion",  "ive", "ble",  "al",
                                           "ful", "ous", "ent", "ende", "ige", "iche", "nte"};

/* The shortest labels that are unusual enough to be names, by where and how they are written. */
enum { MIN_OFFERED_NAME = 3, MIN_PROPER_NAME = 4, MIN_FIRST_WORD = 5, MIN_COMPOUND = 10 };

static const char *everyday_suffixes_of(struct span word)
{
    for (size_t i = 0; i < COUNT_OF(dot_words); i++)
        if (span_is_nocase(word, dot_words[i].word))
            return dot_words[i].everyday_suffixes;
    return NULL;
}

bool spelled_is_dot_word(struct span word)
{
    return everyday_suffixes_of(word);
}

static bool is_gap(int c)
{
    return c == ' ' || c == '\t' || c == '-';
}

static struct span next_word(struct span after)
{
    after = span_skip(after, span_count(after, is_gap));
    return span_first(after, span_count(after, ascii_is_alpha));
}

/* Returns the empty span if the name follows punctuation, or starts its line. */
static struct span previous_word(struct span before)
{
    while (before.len && is_gap(before.ptr[before.len - 1]))
        before.len--;
    size_t start = before.len;
    while (start && !ascii_is_space(before.ptr[start - 1]))
        start--;
    struct span word = span_skip(before, start);
    return word.len && strchr(".!?:", word.ptr[word.len - 1]) ? span_of("") : word;
}

/* No ordinary word has a capital or a digit after a small letter, or starts with "www.". */
static bool is_unmistakable(struct span stem)
{
    for (size_t i = 1; i < stem.len; i++)
        if (ascii_is_lower(stem.ptr[i - 1]) &&
            (ascii_is_upper(stem.ptr[i]) || ascii_is_digit(stem.ptr[i])))
            return true;
    return span_starts_nocase(stem, "www.");
}

static bool has_word_ending(struct span label)
{
    for (size_t i = 0; i < COUNT_OF(word_endings); i++)
        if (span_ends_nocase(label, word_endings[i]))
            return true;
    return false;
}

static bool is_ordinary_word(struct span label)
{
    return word_list_has(determiners, label) || word_list_has(ordinary_words, label) ||
           word_list_has(modified_nouns, label) || spelled_is_dot_word(label);
}

static bool follows_at_sign(const struct spelled_candidate *candidate)
{
    struct span previous = previous_word(candidate->before);
    return span_ends_nocase(previous, "@") || word_list_has(" at (at) [at] {at} ", previous);
}

static bool ends_line(struct span after)
{
    int next = span_at(after, span_count(after, is_gap));
    return next < 0 || next == '\r' || next == '\n';
}

static bool is_english_word(struct span word)
{
    char lower[LONGEST_WORD];
    if (word.len > sizeof lower)
        return false;
    for (size_t i = 0; i < word.len; i++)
        lower[i] = ascii_lower(word.ptr[i]);
    return dictionary_has(span_make(lower, word.len));
}

/* Only English has a dictionary here, so only there does a word stand out by not being in it. */
static bool is_in_english_text(const struct spelled_candidate *candidate)
{
    struct span previous = previous_word(candidate->before);
    return span_is_nocase(candidate->dot_word, "dot") ||
           (previous.len > 2 && is_english_word(previous) &&
            is_english_word(next_word(candidate->after)));
}

static bool is_unusual(const struct spelled_candidate *candidate, struct span stem)
{
    if (stem.len < MIN_PROPER_NAME || span_count(stem, ascii_is_digit) == stem.len)
        return false;
    if (span_has(stem, '-') || span_has(stem, '.') || follows_at_sign(candidate))
        return true;
    if (ascii_is_upper(stem.ptr[0]) && previous_word(candidate->before).len)
        return true;
    if (is_in_english_text(candidate))
        return !is_english_word(stem);
    if (previous_word(candidate->before).len == 0 && ends_line(candidate->after))
        return true;
    bool is_long = ascii_is_upper(stem.ptr[0]) ? stem.len >= MIN_FIRST_WORD
                                               : stem.len >= MIN_COMPOUND && !is_english_word(stem);
    return is_long && !has_word_ending(stem);
}

/* Returns true if one follows, also after the word "domain". */
static bool has_sale_phrase(struct span after)
{
    after = span_skip(after, span_count(after, is_gap));
    span_take_nocase(&after, "domain ");
    for (size_t i = 0; i < COUNT_OF(sale_phrases); i++)
        if (span_starts_nocase(after, sale_phrases[i]))
            return true;
    return false;
}

/* "Own" is no verb in "your own catchy .com". */
static bool follows_offering_word(struct span before)
{
    struct span word = previous_word(before);
    if (!span_is_nocase(word, "own"))
        return word_list_has(offering_words, word);
    return !word_list_has(determiners,
                          previous_word(span_first(before, (size_t)(word.ptr - before.ptr))));
}

/* Even a word of the dictionary is a name in "I own lamp .com" and "lamp .com is for sale". */
static bool is_offered(const struct spelled_candidate *candidate, struct span stem)
{
    struct span previous = previous_word(candidate->before);
    if (stem.len < MIN_OFFERED_NAME || span_count(stem, ascii_is_digit) == stem.len ||
        word_list_has(quantities_and_qualities, stem))
        return false;
    if (word_list_has(determiners, previous))
        return ascii_is_upper(stem.ptr[0]) && has_sale_phrase(candidate->after);
    struct span next = next_word(candidate->after);
    return has_sale_phrase(candidate->after) ||
           (follows_offering_word(candidate->before) && !word_list_has(modified_nouns, next) &&
            !word_list_has(" domain name ", next));
}

static bool stands_out(const struct spelled_candidate *candidate, struct span stem)
{
    if (is_offered(candidate, stem))
        return true;
    if (is_unmistakable(stem))
        return !word_list_has(modified_nouns, next_word(candidate->after));
    return is_unusual(candidate, stem) &&
           !word_list_has(determiners, previous_word(candidate->before)) &&
           !word_list_has(modified_nouns, next_word(candidate->after));
}

/* True if the suffix may be the next word of a sentence: "each pixel (dot) is red". */
static bool may_continue_sentence(const struct spelled_candidate *candidate, struct span suffix)
{
    if (next_word(candidate->after).len == 0)
        return false;
    if (suffix.len > 2)
        return !word_list_has(popular_suffixes, suffix);
    const char *everyday = everyday_suffixes_of(candidate->dot_word);
    return word_list_has(everyday ? everyday : dot_words[0].everyday_suffixes, suffix);
}

/* "Point" and its kin are nouns too, so only a suffix that is no word counts after them. */
static bool is_loose_name(const struct spelled_candidate *candidate, struct span stem,
                          struct span suffix)
{
    bool is_dot_net = span_is(suffix, "NET") || span_is(suffix, "Net");
    bool starts_sentence = ascii_is_upper(suffix.ptr[0]) && ascii_is_lower(suffix.ptr[1]) &&
                           !span_is(suffix, "Com") && !span_is(suffix, "Org");
    bool may_be_word = word_list_has(" be de es ca ai co info net ", suffix);
    /* A rare or doubtful suffix needs a plain dot and a clear offer. */
    if (!word_list_has(popular_suffixes, suffix) || starts_sentence ||
        (is_dot_net && !span_starts_nocase(stem, "www.")))
        return candidate->disguise == DISGUISE_LOOSE && candidate->dot_word.len == 0 &&
               is_offered(candidate, stem) &&
               (is_unmistakable(stem) ||
                (word_list_has(trade_suffixes, suffix) && has_sale_phrase(candidate->after)));
    if (may_be_word && candidate->dot_word.len &&
        (may_continue_sentence(candidate, suffix) || ascii_is_upper(suffix.ptr[0])))
        return is_unmistakable(stem);
    if (span_is(candidate->dot_word, "DOT") && ascii_is_lower(suffix.ptr[0]))
        return true;
    return stands_out(candidate, stem);
}

struct span spelled_first_word(struct span before, struct span name)
{
    struct span word = previous_word(before), stem = span_cut(&name, '.');
    bool is_first = word.len && ascii_is_upper(word.ptr[0]) && ascii_is_upper(span_at(stem, 0)) &&
                    span_count(word, ascii_is_alpha) == word.len && !is_ordinary_word(word) &&
                    !word_list_has(quantities_and_qualities, word) && is_english_word(stem) &&
                    follows_offering_word(span_first(before, (size_t)(word.ptr - before.ptr)));
    return is_first ? word : span_of("");
}

/* Returns the length of a common suffix of two labels at the end of the name, or 0. */
static size_t double_suffix_length(struct span name)
{
    static const char *const suffixes[] = {".co.uk", ".org.uk", ".com.au", ".net.au", ".co.nz",
                                           ".co.za", ".com.br", ".co.jp",  ".co.in",  ".com.mx"};
    for (size_t i = 0; i < COUNT_OF(suffixes); i++)
        if (span_ends_nocase(name, suffixes[i]))
            return strlen(suffixes[i]);
    return 0;
}

/* True for ".com .net" and "Register .com .net", but not for "Lamplight .co .uk". */
static bool is_list_of_suffixes(const struct spelled_candidate *candidate, struct span stem)
{
    if (span_ends_nocase(candidate->before, ".") && !span_ends_nocase(candidate->before, ".."))
        return true;
    span_cut(&stem, '.');
    while (stem.len) {
        struct span label = span_cut(&stem, '.');
        if (word_list_has(popular_suffixes, label) || word_list_has(trade_suffixes, label))
            return true;
    }
    return false;
}

/* Judges a name such as "Lamplight .com" by what stands before its whole suffix. */
static bool is_name_with_plain_dot(const struct spelled_candidate *candidate, struct span stem,
                                   struct span suffix)
{
    size_t double_suffix = double_suffix_length(candidate->name);
    if (double_suffix) {
        stem = span_first(candidate->name, candidate->name.len - double_suffix);
        suffix = span_of("com"); /* It is as unlike a word. */
    }
    return !is_ordinary_word(stem) && !is_list_of_suffixes(candidate, stem) &&
           is_loose_name(candidate, stem, suffix);
}

/* Escapes are at home in code, paths and URLs, where most words with a dot are no names. */
static bool is_escaped_name(const struct spelled_candidate *candidate, struct span stem)
{
    struct span token = candidate->before;
    size_t start = token.len;
    while (start && !ascii_is_space(token.ptr[start - 1]))
        start--;
    token = span_skip(token, start);
    int last = span_at(token, token.len - 1);
    bool in_path = last == '/' && ascii_is_alnum(span_at(token, token.len - 2));
    bool in_url = span_has(token, '/') && !span_starts(candidate->dot_word, "\\") &&
                  (last != '/' || span_starts(candidate->dot_word, "%"));
    bool is_ending = last == '.' && word_list_has(" ac co com net org ", stem);
    return last != '\\' && last != '%' && last != '_' && !in_path && !in_url && !is_ending &&
           bare_name_looks_like_host(candidate->name, false);
}

bool spelled_is_name(const struct spelled_candidate *candidate)
{
    size_t dot = span_find_last(candidate->name, '.');
    struct span stem = span_first(candidate->name, dot);
    struct span suffix = span_skip(candidate->name, dot + 1);
    if (candidate->disguise == DISGUISE_TIGHT)
        return true;
    if (candidate->disguise == DISGUISE_ESCAPED)
        return is_escaped_name(candidate, stem);
    if (is_ordinary_word(stem) || span_is_nocase(stem, "www"))
        return false;
    switch (candidate->disguise) {
    case DISGUISE_BRACKETED:
        return !may_continue_sentence(candidate, suffix) || stands_out(candidate, stem);
    case DISGUISE_WIDE:
        return ascii_is_alnum(stem.ptr[0]) && ascii_is_lower(suffix.ptr[0]) &&
               (word_list_has(popular_suffixes, suffix) ||
                word_list_has(" cn jp kr tw hk ", suffix));
    case DISGUISE_SPACED:
        /* No sentence starts with "com" or "org" in lower case, so these need no more evidence. */
        return (stem.len > 2 && (span_is(suffix, "com") || span_is(suffix, "org"))) ||
               is_loose_name(candidate, stem, suffix);
    case DISGUISE_FULL_STOP:
        /* A short word before a full stop is an abbreviation, and "com" is Portuguese. */
        return span_is(suffix, "com") && stem.len > MIN_PROPER_NAME && stands_out(candidate, stem);
    default:
        return candidate->dot_word.len ? is_loose_name(candidate, stem, suffix)
                                       : is_name_with_plain_dot(candidate, stem, suffix);
    }
}
