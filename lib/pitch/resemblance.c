#include "pitch/resemblance.h"

#include "names/host.h"
#include "pitch/words.h"

/* The fewest letters with which each kind of likeness is unlikely to be chance. */
enum {
    MIN_PLURAL = 3,
    MIN_EDGE = 4,
    MIN_CONTAINED = 5,
    MIN_MISSPELLED = 6,
    MIN_SHARED_START = 5,
    MIN_SHARED_END = 6,
    MIN_SHARED_WORD = 7,
};

/* The first label of a domain, without hyphens. */
struct stem {
    char text[LABEL_MAX];
    size_t len;
};

static struct span stem_of(struct stem *stem, struct span domain, bool keeps_generic_words)
{
    stem->len = 0;
    for (struct span label = span_cut(&domain, '.'); label.len && stem->len < LABEL_MAX;) {
        if (span_take(&label, "-") || (!keeps_generic_words && words_take_generic(&label)))
            continue;
        stem->text[stem->len++] = label.ptr[0];
        label = span_skip(label, 1);
    }
    return span_make(stem->text, stem->len);
}

static size_t shared_start(struct span a, struct span b)
{
    size_t count = 0;
    while (count < a.len && span_at(a, count) == span_at(b, count))
        count++;
    return count;
}

static size_t shared_end(struct span a, struct span b)
{
    size_t count = 0;
    while (count < a.len && count < b.len && a.ptr[a.len - 1 - count] == b.ptr[b.len - 1 - count])
        count++;
    return count;
}

static bool contains(struct span whole, struct span part)
{
    return memmem(whole.ptr, whole.len, part.ptr, part.len) != NULL;
}

/* `list` ends with NULL. */
static bool has_any(struct span text, bool (*has)(struct span, const char *),
                    const char *const *list)
{
    while (*list && !has(text, *list))
        list++;
    return *list != NULL;
}

/* A firm whose name is taken puts a short word before it, as in getlumo but not in confirm. */
static bool is_leading_word(struct span start)
{
    static const char *const words[] = {"get", "try", "use", "the", "hey", "my",
                                        "go",  "der", "die", "das", "het", "les",
                                        "los", "las", "mon", "new", NULL};
    return start.len >= MIN_EDGE || has_any(start, span_is, words);
}

/* True if both names start or end with the same word, and not just with a common affix. */
static bool share_edge_word(struct span a, struct span b)
{
    static const char *const prefixes[] = {"inter", "trans", "super", "micro", "under", "unter",
                                           "contr", "const", "commu", "compa", "multi", "extra",
                                           "centr", "elect", "elekt", NULL};
    static const char *const suffixes[] = {"ion",   "ions", "ing",  "ings", "ment", "ments", "ung",
                                           "ungen", "ance", "ence", "ity",  "ies",  "ers",   NULL};
    size_t start = shared_start(a, b);
    return start > MIN_SHARED_START ||
           (start == MIN_SHARED_START && !has_any(a, span_starts, prefixes)) ||
           (shared_end(a, b) >= MIN_SHARED_END && !has_any(a, span_ends_nocase, suffixes));
}

/* As in cat and cats, box and boxes, or bakery and bakeries. */
static bool is_plural_of(struct span plural, struct span singular)
{
    size_t start = shared_start(plural, singular);
    struct span ending = span_skip(plural, start);
    if (start < MIN_PLURAL)
        return false;
    if (start == singular.len)
        return span_is(ending, "s") || span_is(ending, "es");
    return span_is(span_skip(singular, start), "y") && span_is(ending, "ies");
}

/* True if `longer` is `shorter` with one letter changed, or with something put in or added. */
static bool is_variant(struct span shorter, struct span longer)
{
    size_t start = shared_start(shorter, longer);
    size_t end = shared_end(shorter, longer);
    if (is_plural_of(longer, shorter))
        return true;
    if (shorter.len >= MIN_CONTAINED && contains(longer, shorter))
        return true;
    if (start == shorter.len || end == shorter.len)
        return shorter.len >= MIN_EDGE &&
               (start == shorter.len || is_leading_word(span_first(longer, longer.len - end)));
    if (shorter.len < MIN_MISSPELLED)
        return false;
    if (longer.len <= shorter.len + 1)
        return start + end + 1 >= longer.len;
    return start + end >= shorter.len && start >= MIN_PLURAL && end >= MIN_PLURAL;
}

/*
 * True if `name` contains the start or the end of `other`. Words cannot be told apart inside a
 * label, but its start and its end are sure to be the edges of words.
 */
static bool has_outer_word_of(struct span name, struct span other)
{
    /* A word that starts one name and ends the other is seldom chance, even if it is shorter. */
    for (size_t len = MIN_CONTAINED; len < MIN_SHARED_WORD && len < other.len; len++)
        if (shared_end(name, span_first(other, len)) == len)
            return true;
    return other.len >= MIN_SHARED_WORD &&
           (contains(name, span_first(other, MIN_SHARED_WORD)) ||
            contains(name, span_skip(other, other.len - MIN_SHARED_WORD)));
}

static bool has_hyphenated_word_of(struct span name, struct span other_domain)
{
    struct span label = span_cut(&other_domain, '.');
    for (bool has_hyphen = span_has(label, '-'); has_hyphen && label.len;) {
        struct span word = span_cut(&label, '-');
        if ((word.len >= MIN_CONTAINED && contains(name, word)) ||
            (word.len >= MIN_EDGE && shared_start(name, word) == word.len) ||
            (word.len >= MIN_PLURAL && span_equal(name, word)))
            return true;
    }
    return false;
}

static bool are_variants(struct span a, struct span b)
{
    return a.len <= b.len ? is_variant(a, b) : is_variant(b, a);
}

bool names_resemble(struct span first, struct span second)
{
    struct stem stems[2];
    struct span a = stem_of(&stems[0], first, true);
    struct span b = stem_of(&stems[1], second, true);
    if (a.len > 0 && span_equal(a, b))
        return true;
    a = stem_of(&stems[0], first, false);
    b = stem_of(&stems[1], second, false);
    return (a.len >= MIN_PLURAL && span_equal(a, b)) || are_variants(a, b) ||
           share_edge_word(a, b) || has_outer_word_of(a, b) || has_outer_word_of(b, a) ||
           has_hyphenated_word_of(a, second) || has_hyphenated_word_of(b, first);
}
