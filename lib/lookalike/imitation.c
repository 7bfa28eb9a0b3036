#include "lookalike/imitation.h"

#include "base/text.h"
#include "names/dictionary.h"

/* The fewest letters that a brand needs to be recognised. Short ones occur by chance. */
enum {
    LETTERS_BESIDE_BAIT = 2,  /* hp-support */
    LETTERS_AS_WORD = 3,      /* ibm-anything */
    LETTERS_DISGUISED = 3,    /* ínq for ing, and dhll under the brand's own suffix */
    LETTERS_WITH_SLIP = 4,    /* ebya */
    LETTERS_WITH_TYPO = 5,    /* aple */
    LETTERS_AT_WORD_EDGE = 6, /* paypalanything, paypl-anything */
    LETTERS_INSIDE_WORD = 8,  /* anymicrosoftthing */
};

const char *const imitation_kind_names[] = {
    [IMITATION_OTHER_SUFFIX] = "other-suffix",
    [IMITATION_HYPHEN] = "hyphen",
    [IMITATION_ADDED_WORD] = "added-word",
    [IMITATION_SUBDOMAIN] = "subdomain",
    [IMITATION_CONFUSABLE] = "confusable",
    [IMITATION_ASCII_CONFUSABLE] = "ascii-confusable",
    [IMITATION_TYPO] = "typo",
};

/* An occurrence of one brand, with the name cut around it. */
struct comparison {
    const struct original *brand;
    const struct occurrence *found;
    struct span before, piece, after;
    size_t letters;    /* how many the brand has */
    bool is_exact;     /* the piece has the brand's own letters */
    bool is_disguised; /* it has letters from outside ASCII, and the brand has none */
    bool has_suffix;   /* the brand's suffix follows it, as in hmrcgov.uk */
    bool has_bait;     /* that suffix or a bait word stands beside it */
};

static bool is_ascii(struct span text)
{
    return span_count(text, ascii_is_any) == text.len;
}

static struct span skip_separators(struct span text)
{
    return span_skip(text, span_count(text, shape_is_separator));
}

static size_t count_letters(struct span text)
{
    size_t count = 0;
    while (text.len > 0)
        count += !shape_is_separator((int)text_take_character(&text));
    return count;
}

static bool same_but_for_separators(struct span a, struct span b)
{
    for (;; a = span_skip(a, 1), b = span_skip(b, 1)) {
        a = skip_separators(a);
        b = skip_separators(b);
        if (a.len == 0 || span_at(a, 0) != span_at(b, 0))
            return a.len == 0 && b.len == 0;
    }
}

/* True if the text starts with the first labels of the suffix, and a word ends after them. */
static bool starts_with_suffix(const struct words *words, struct span text, struct span suffix)
{
    while (suffix.len) {
        struct span label = span_cut(&suffix, '.');
        text = skip_separators(text);
        if (!span_equal(span_first(text, label.len), label))
            return false;
        text = span_skip(text, label.len);
        if (words_have(words, words->stem.len - text.len, WORD_ENDS))
            return true;
    }
    return false;
}

/* The suffix may lack its first labels, as in `hmrcuk` for hmrc.gov.uk. */
static bool starts_with_part_of_suffix(const struct words *words, struct span text,
                                       struct span suffix)
{
    for (; suffix.len; span_cut(&suffix, '.'))
        if (starts_with_suffix(words, text, suffix))
            return true;
    return false;
}

static struct comparison compare(const struct original *brand, const struct occurrence *found)
{
    const struct words *words = found->words;
    struct comparison c = {
        .brand = brand,
        .found = found,
        .before = span_first(words->stem, found->from),
        .piece = span_skip(span_first(words->stem, found->to), found->from),
        .after = span_skip(words->stem, found->to),
        .letters = count_letters(brand->stem),
    };
    c.is_exact = same_but_for_separators(c.piece, brand->stem);
    c.is_disguised = !is_ascii(c.piece) && is_ascii(brand->stem);
    c.has_suffix = starts_with_part_of_suffix(words, c.after, span_of(brand->suffix));
    c.has_bait = c.has_suffix || words_have(words, found->from, AFTER_BAIT) ||
                 words_have(words, found->to, BEFORE_BAIT);
    return c;
}

static bool is_whole(const struct comparison *c)
{
    return c->after.len == 0 && (c->before.len == 0 || span_ends_nocase(c->before, "."));
}

static bool keeps_first_letter(const struct comparison *c)
{
    return span_at(c->piece, 0) == span_at(c->brand->stem, 0);
}

static size_t letters_needed_whole(const struct comparison *c)
{
    struct typo typo = c->found->typo;
    bool same_suffix = strcmp(c->found->suffix, c->brand->suffix) == 0;
    switch (typo.kind) {
    case TYPO_NONE:
        return 1;
    case TYPO_SIMILAR:
        if (c->is_disguised)
            return LETTERS_DISGUISED;
        /* Two letters for one, as in `hnnrc`, are seldom chance. */
        if (count_letters(c->piece) > c->letters)
            return LETTERS_WITH_SLIP;
        return typo.count <= 2 ? LETTERS_WITH_TYPO : LETTERS_AT_WORD_EDGE;
    case TYPO_DOUBLED:
        return same_suffix ? LETTERS_DISGUISED : LETTERS_WITH_SLIP;
    case TYPO_SWAPPED:
        return LETTERS_WITH_SLIP;
    case TYPO_INSERTED:
        /* A letter in front makes another word, as in `thema` for hema. */
        return same_suffix && keeps_first_letter(c) ? LETTERS_WITH_SLIP : LETTERS_WITH_TYPO;
    default:
        return LETTERS_WITH_TYPO;
    }
}

static size_t letters_needed_in_part(const struct comparison *c)
{
    const struct occurrence *found = c->found;
    bool starts_word = words_have(found->words, found->from, WORD_STARTS);
    bool ends_word = c->has_suffix || words_have(found->words, found->to, WORD_ENDS);
    /*
     * If a bait word is joined to the front of the piece, the piece must keep the brand's first
     * letter. Nothing else shows that the brand starts there.
     */
    bool starts_clearly =
        !words_is_letter(span_at(c->before, c->before.len - 1)) || keeps_first_letter(c);
    if (found->typo.kind != TYPO_NONE)
        return starts_word && starts_clearly && ends_word ? LETTERS_AT_WORD_EDGE : SIZE_MAX;
    if (starts_word && ends_word)
        return c->has_bait ? LETTERS_BESIDE_BAIT : LETTERS_AS_WORD;
    return starts_word || ends_word ? LETTERS_AT_WORD_EDGE : LETTERS_INSIDE_WORD;
}

/* A word does not start in the middle of the bait before the piece, as `wing` in `wwwing` would. */
static bool may_start_word(const struct occurrence *found, size_t position)
{
    const struct words *words = found->words;
    return words_have(words, position, WORD_STARTS) &&
           (position == found->from || words_have(words, position, BEFORE_BAIT) ||
            !words_is_letter(span_at(words->stem, position - 1)));
}

/*
 * True if the piece lies in an ordinary word that is not the brand itself: `ing` in `banking`, or
 * `apply` for apple. That word must start and end where the name's words do, so that the `apples`
 * in `applesupport` does not count.
 */
static bool is_in_ordinary_word(const struct comparison *c)
{
    const struct occurrence *found = c->found;
    const struct words *words = found->words;
    /* A brand that is written without its accents is still the brand, even if it spells a word. */
    bool is_brand = c->is_exact || (found->typo.kind == TYPO_NONE && !is_ascii(c->brand->stem));
    for (size_t to = found->to; to <= words->stem.len && to - found->from <= LONGEST_WORD; to++) {
        if (!words_have(words, to, WORD_ENDS))
            continue;
        for (size_t len = to - found->from; len <= to && len <= LONGEST_WORD; len++)
            if (may_start_word(found, to - len) && (len > c->piece.len || !is_brand) &&
                dictionary_has(span_make(words->stem.ptr + to - len, len)))
                return true;
    }
    return false;
}

/*
 * True if the piece's label is plain English with no bait word: a word with hyphens in it, as
 * `start-ups` is, or a short brand that is a word among other words, as in `apple-pie`.
 */
static bool is_in_ordinary_phrase(const struct comparison *c)
{
    const struct words *words = c->found->words;
    size_t dot = span_find_last(c->before, '.');
    size_t from = dot < c->before.len ? dot + 1 : 0, to = c->found->to + span_find(c->after, '.');
    if (!c->is_exact || c->has_bait || to - from == c->piece.len)
        return false;
    char joined[LONGEST_WORD + 1];
    size_t len = 0;
    for (size_t at = from; at < to; at++) {
        if (words_have(words, at, BEFORE_BAIT) && words_have(words, at, WORD_STARTS))
            return false;
        if (words->stem.ptr[at] != '-' && len < sizeof joined)
            joined[len++] = words->stem.ptr[at];
    }
    if (dictionary_has(span_make(joined, len)))
        return true;
    if (c->letters >= LETTERS_AT_WORD_EDGE)
        return false;
    for (struct span rest = span_make(words->stem.ptr + from, to - from); rest.len;)
        if (!dictionary_has(span_cut(&rest, '-')))
            return false;
    return true;
}

/* A typo or a confusable letter decides the kind, wherever in the name the piece stands. */
static enum imitation_kind kind_of(const struct comparison *c)
{
    if (c->found->typo.kind != TYPO_NONE)
        return IMITATION_TYPO;
    if (!c->is_exact)
        return is_ascii(c->piece) && is_ascii(c->brand->stem) ? IMITATION_ASCII_CONFUSABLE
                                                              : IMITATION_CONFUSABLE;
    if (is_whole(c) && span_equal(c->piece, c->brand->stem))
        return IMITATION_OTHER_SUFFIX;
    if (span_has(c->piece, '.') || span_has(c->after, '.'))
        return IMITATION_SUBDOMAIN;
    return is_whole(c) ? IMITATION_HYPHEN : IMITATION_ADDED_WORD;
}

/* Honest sites name subdomains after short and ordinary words, as in apple.stackexchange.com. */
static bool may_be_chance(const struct comparison *c)
{
    return !c->has_bait && !c->is_disguised &&
           (c->letters < LETTERS_AT_WORD_EDGE || c->found->typo.kind != TYPO_NONE ||
            dictionary_has(c->piece));
}

struct imitation imitation_judge(const struct original *brand, const struct occurrence *occurrence)
{
    struct comparison c = compare(brand, occurrence);
    size_t needed = is_whole(&c) ? letters_needed_whole(&c) : letters_needed_in_part(&c);
    if (c.letters < needed || is_in_ordinary_word(&c) || is_in_ordinary_phrase(&c))
        return (struct imitation){.kind = IMITATION_NONE};
    bool in_subdomain = span_has(c.after, '.');
    return (struct imitation){kind_of(&c), is_whole(&c), in_subdomain,
                              in_subdomain && may_be_chance(&c), c.letters};
}
