#include "lookalike/imitation.h"

#include "base/text.h"

/* The fewest letters that a brand needs to be recognised. Short ones occur by chance. */
enum {
    LETTERS_BESIDE_BAIT = 2,  /* hp-support */
    LETTERS_AS_WORD = 3,      /* ibm-anything */
    LETTERS_WITH_SLIP = 4,    /* ebya */
    LETTERS_WITH_TYPO = 5,    /* aple */
    LETTERS_AT_WORD_EDGE = 6, /* paypalanything, paypl-anything */
    LETTERS_INSIDE_WORD = 8,  /* anymicrosoftthing */
};

/* A shorter bait word must be all that is joined on: "id" starts too many others. */
enum { BAIT_LETTERS_IN_RUN = 4 };

/* Words that lures join to a brand. They mark a word's edge where no hyphen does. */
static const char *const bait_words[] = {
    "access",  "account",      "accounts", "admin",    "alert",   "alerts",   "app",     "auth",
    "bank",    "billing",      "card",     "care",     "careers", "center",   "cloud",   "com",
    "confirm", "corp",         "customer", "delivery", "express", "group",    "help",    "id",
    "inc",     "info",         "invoice",  "jobs",     "login",   "logon",    "mail",    "mobile",
    "my",      "net",          "official", "online",   "parcel",  "pay",      "payment", "payments",
    "portal",  "refund",       "reset",    "rewards",  "secure",  "security", "service", "services",
    "shop",    "signin",       "sso",      "store",    "support", "team",     "track",   "tracking",
    "update",  "verification", "verify",   "wallet",   "web",     "www",
};

static const char *const kind_names[IMITATION_NONE + 1] = {
    [IMITATION_OTHER_SUFFIX] = "other-suffix",
    [IMITATION_HYPHEN] = "hyphen",
    [IMITATION_ADDED_WORD] = "added-word",
    [IMITATION_SUBDOMAIN] = "subdomain",
    [IMITATION_CONFUSABLE] = "confusable",
    [IMITATION_ASCII_CONFUSABLE] = "ascii-confusable",
    [IMITATION_TYPO] = "typo",
};

static bool is_letter(int c)
{
    return c >= 0 && !shape_is_separator(c) && !ascii_is_digit(c);
}

static bool is_ascii(int c)
{
    return c >= 0 && c < 0x80;
}

static struct span first_word(struct span text)
{
    return span_first(text, span_count(text, is_letter));
}

static struct span last_word(struct span text)
{
    size_t start = text.len;
    while (start > 0 && is_letter(span_at(text, start - 1)))
        start--;
    return span_skip(text, start);
}

static struct span skip_separators(struct span text)
{
    return span_skip(text, span_count(text, shape_is_separator));
}

static struct span drop_final_separators(struct span text)
{
    while (text.len > 0 && shape_is_separator(span_at(text, text.len - 1)))
        text.len--;
    return text;
}

static bool has_bait(struct span word, bool (*has)(struct span, const char *))
{
    for (size_t i = 0; i < COUNT_OF(bait_words); i++) {
        size_t length = strlen(bait_words[i]);
        if ((length >= BAIT_LETTERS_IN_RUN || length == word.len) && has(word, bait_words[i]))
            return true;
    }
    return false;
}

bool imitation_word_starts(struct span before)
{
    struct span word = last_word(before);
    return word.len == 0 || has_bait(word, span_ends_nocase);
}

static bool word_ends(struct span after)
{
    struct span word = first_word(after);
    return word.len == 0 || has_bait(word, span_starts);
}

static bool is_beside_bait(const struct occurrence *occurrence)
{
    return has_bait(last_word(drop_final_separators(occurrence->before)), span_ends_nocase) ||
           has_bait(first_word(skip_separators(occurrence->after)), span_starts);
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

static bool is_whole(const struct occurrence *occurrence)
{
    struct span before = occurrence->before;
    return occurrence->after.len == 0 &&
           (before.len == 0 || span_at(before, before.len - 1) == '.');
}

static size_t letters_needed_whole(enum typo typo)
{
    if (typo == TYPO_NONE)
        return 1;
    return typo == TYPO_SLIP ? LETTERS_WITH_SLIP : LETTERS_WITH_TYPO;
}

static size_t letters_needed_in_part(const struct occurrence *occurrence)
{
    int edges = imitation_word_starts(occurrence->before) + word_ends(occurrence->after);
    if (occurrence->typo != TYPO_NONE)
        return edges == 2 ? LETTERS_AT_WORD_EDGE : SIZE_MAX;
    if (edges == 2)
        return is_beside_bait(occurrence) ? LETTERS_BESIDE_BAIT : LETTERS_AS_WORD;
    return edges == 1 ? LETTERS_AT_WORD_EDGE : LETTERS_INSIDE_WORD;
}

/* Changed letters name the kind, wherever they stand. */
static enum imitation_kind kind_of(struct span stem, const struct occurrence *occurrence)
{
    struct span piece = occurrence->piece;
    if (occurrence->typo != TYPO_NONE)
        return IMITATION_TYPO;
    if (!same_but_for_separators(piece, stem)) {
        bool ascii =
            span_count(piece, is_ascii) == piece.len && span_count(stem, is_ascii) == stem.len;
        return ascii ? IMITATION_ASCII_CONFUSABLE : IMITATION_CONFUSABLE;
    }
    if (is_whole(occurrence) && span_equal(piece, stem))
        return IMITATION_OTHER_SUFFIX;
    if (span_has(piece, '.') || span_has(occurrence->after, '.'))
        return IMITATION_SUBDOMAIN;
    return is_whole(occurrence) ? IMITATION_HYPHEN : IMITATION_ADDED_WORD;
}

struct imitation imitation_judge(struct span stem, const struct occurrence *occurrence)
{
    struct imitation imitation = {IMITATION_NONE, is_whole(occurrence), count_letters(stem)};
    size_t needed = imitation.whole ? letters_needed_whole(occurrence->typo)
                                    : letters_needed_in_part(occurrence);
    if (imitation.letters >= needed)
        imitation.kind = kind_of(stem, occurrence);
    return imitation;
}

const char *imitation_kind_name(enum imitation_kind kind)
{
    return kind_names[kind];
}
