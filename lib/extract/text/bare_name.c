#include "extract/text/bare_name.h"

#include <unicase.h>
#include <unistr.h>

#include "base/text.h"
#include "base/word_list.h"
#include "extract/text/letters.h"
#include "extract/work.h"
#include "names/host.h"

/* These are longer, in UTF-8, than any top-level domain and than any name directly under one. */
enum { MAX_TOP_LABEL = 48, MAX_TWO_LABELS = 4 * LABEL_MAX + MAX_TOP_LABEL };

/* The longest top-level domain of a script without spaces has this many characters. */
enum { MAX_UNSPACED_SUFFIX = 6 };

static struct span last_label(struct span name)
{
    return span_skip(name, span_find_last(name, '.') + 1);
}

static struct span without_last_label(struct span name)
{
    return span_first(name, span_find_last(name, '.'));
}

static bool is_classic_suffix(struct span label)
{
    return span_is_nocase(label, "com") || span_is_nocase(label, "net") ||
           span_is_nocase(label, "org");
}

/*
 * True for a top-level domain that is not also a word, and so cannot be the name of a method or the
 * start of a sentence.
 */
static bool is_never_a_word(struct span label)
{
    if (label.len == 2)
        return !word_list_has(" am as at be by do id in is it me my no so to us ", label);
    return is_classic_suffix(label) || word_list_has(" edu gov biz info example ", label);
}

static bool is_capitalised(struct span label)
{
    return ascii_is_upper(span_at(label, 0)) && ascii_is_lower(span_at(label, 1));
}

static bool is_one_character(struct span label)
{
    return label.len && (size_t)u8_mblen((const uint8_t *)label.ptr, label.len) == label.len;
}

bool bare_name_has_suffix(struct findings *findings, struct span name)
{
    struct span top = last_label(name);
    if (top.len < 2 || top.len > MAX_TOP_LABEL || ascii_is_digit(top.ptr[0]))
        return false;
    if (is_classic_suffix(top))
        return true;
    struct span above = without_last_label(name);
    struct span rest =
        span_has(above, '.') ? span_skip(name, span_find_last(above, '.') + 1) : name;
    if (rest.len > MAX_TWO_LABELS || is_one_character(top))
        return false;
    work_spend(findings, WORK_SUFFIX + rest.len * WORK_PARSED_BYTE);
    /* The list has each suffix in Unicode too, which spares a conversion to A-labels. */
    uint8_t lower[2 * MAX_TWO_LABELS];
    size_t len = 0;
    while (rest.len) {
        if (span_at(rest, 0) < 0x80) {
            lower[len++] = (uint8_t)ascii_lower(rest.ptr[0]);
            rest = span_skip(rest, 1);
            continue;
        }
        int size = u8_uctomb(lower + len, uc_tolower(text_take_character(&rest)), 4);
        if (size < 0)
            return false;
        len += (size_t)size;
    }
    lower[len] = '\0';
    return suffix_is_known(findings->suffixes, (const char *)lower);
}

/* True if the last label may be the first word after a full stop that lacks its space. */
static bool may_end_in_next_sentence(struct span name)
{
    struct span top = last_label(name), ending = last_label(without_last_label(name));
    return span_at(top, 0) >= 0x80 ||
           (is_capitalised(top) && ascii_is_lower(span_at(ending, 0)) && is_never_a_word(ending));
}

/* False for a country's code, the type of a file, and letters in mixed case. */
static bool may_be_word(struct span label)
{
    static const char no_words[] =
        " com net org conf crt csv exe gif htm html jpg key log pdf pem php png "
        " txt xml zip zone ";
    struct span rest = span_skip(label, 1);
    return label.len != 2 && ascii_is_alpha(span_at(label, 0)) && !word_list_has(no_words, label) &&
           (span_count(rest, ascii_is_lower) == rest.len ||
            span_count(label, ascii_is_upper) == label.len);
}

struct span bare_name_before_sentence(struct findings *findings, struct span name)
{
    struct span top = last_label(name), shorter = without_last_label(name);

    bool follows_com = span_is_nocase(last_label(shorter), "com") && may_be_word(top);
    bool is_plausible = follows_com || (span_at(top, 0) < 0x80 && may_end_in_next_sentence(name));
    return is_plausible && bare_name_has_suffix(findings, shorter) ? shorter : span_of("");
}

/*
 * Cuts off a word that is stuck to the suffix, as in "example.com-based". Two letters followed by
 * an accented Latin letter are left alone, since many ordinary words start that way.
 */
static struct span without_stuck_word(struct span name)
{
    enum { FIRST_NON_LATIN_BYTE = 0xcd };
    struct span top = last_label(name);
    size_t letters = span_count(top, ascii_is_alpha);
    int stuck = span_at(top, letters);
    bool is_stuck = stuck == '-' || stuck == '_' || (stuck >= 0x80 && letters >= 3) ||
                    (stuck >= FIRST_NON_LATIN_BYTE && letters == 2);
    return is_stuck ? span_first(name, name.len - top.len + letters) : name;
}

/* In a script without spaces, the sentence goes straight on after a suffix of that script. */
static struct span without_unspaced_words(struct findings *findings, struct span name)
{
    struct span rest = last_label(name), stem = without_last_label(name);
    if (span_at(rest, 0) < 0x80 || !ascii_is_alnum(span_at(stem, stem.len - 1)))
        return name;
    struct span longest = name;
    for (size_t count = 0; count < MAX_UNSPACED_SUFFIX && rest.len; count++) {
        uint32_t c = text_take_character(&rest);
        if (letter_classify(&c) != LETTER_UNSPACED)
            break;
        if (bare_name_has_suffix(findings, span_first(name, name.len - rest.len)))
            longest = span_first(name, name.len - rest.len);
    }
    return longest;
}

struct span bare_name_at_start(struct findings *findings, struct span text)
{
    size_t len = 0;
    for (size_t i = 0; bare_name_allows_byte(span_at(text, i)); i++) {
        char c = text.ptr[i];
        if (c == '.' && span_at(text, i + 1) == '.')
            break;
        if (c != '.' && c != '-' && c != '_')
            len = i + 1;
    }
    work_spend(findings, WORK_LOOKUP + len * WORK_PARSED_BYTE);
    struct span name = span_first(text, len);
    if (may_end_in_next_sentence(name) && !bare_name_has_suffix(findings, name)) {
        if (bare_name_has_suffix(findings, without_last_label(name)))
            return without_last_label(name);
        name = without_unspaced_words(findings, name);
    }
    struct span shorter = without_stuck_word(name);
    return shorter.len < name.len && bare_name_has_suffix(findings, shorter) &&
                   !bare_name_has_suffix(findings, name)
               ? shorter
               : name;
}

static bool is_file_name(struct span stem, struct span ending)
{
    /* Suffixes that far more often end a file's name than a domain's. */
    static const char file_endings[] = " py sh md ps zip mov dot cab java map tf ";
    /* Suffixes that are common as both, and the stems that give a file away. */
    static const char shared_endings[] = " ac am in pl pm so cc rs ml mk ai pub ";
    static const char file_stems[] = " agent build config helper index install lib logo main mod "
                                     " module parser readme rules script setup test util utils ";
    if (word_list_has(file_endings, ending))
        return !word_list_has(" com net org edu gov ", last_label(stem));
    if (span_ends_nocase(stem, ".html"))
        return true;
    if (span_is_nocase(ending, "so") && span_starts(stem, "lib"))
        return true;
    return word_list_has(shared_endings, ending) && word_list_has(file_stems, span_cut(&stem, '.'));
}

static bool is_initials(struct span stem)
{
    while (stem.len)
        if (!is_one_character(span_cut(&stem, '.')))
            return false;
    return true;
}

/* Russian addresses abbreviate "city" to one letter, and Moscow is a suffix. */
static bool is_cyrillic(struct span letter)
{
    return span_at(letter, 0) == 0xd0 || span_at(letter, 0) == 0xd1;
}

/* "J.Li", "M.Sc", "Dr.No", "Co.Ltd", "S.A.de", but not "t.co" or "X.org". */
static bool is_abbreviation(struct span stem, struct span top)
{
    static const struct {
        const char *stems, *endings;
    } pairs[] = {
        {" co pte pty pvt ", " ltd inc llc gmbh kg "},
        {" approx inv ref reg sl sr tel ", " no nr "},
        {" dipl dr ", " ing med "},
        {" et ", " al "},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (word_list_has(pairs[i].endings, top) && word_list_has(pairs[i].stems, stem))
            return true;
    /* One letter before a long suffix is a kind of name that is sold, as in "A.Coffee". */
    if (is_initials(stem))
        return span_has(stem, '.') || is_cyrillic(stem) ||
               (is_capitalised(top) && top.len <= strlen("Tech"));
    return is_capitalised(top) && word_list_has(" dr ft mme mr mrs ms mt prof sr st ", stem);
}

bool bare_name_looks_like_host(struct span name, bool has_path)
{
    struct span top = last_label(name);
    struct span stem = without_last_label(name);
    if (span_has(span_has(stem, '.') ? last_label(stem) : stem, '_'))
        return false;
    return is_classic_suffix(top) || has_path ||
           !(is_file_name(stem, top) || is_abbreviation(stem, top));
}

bool bare_name_may_be_method(struct span name)
{
    return !is_never_a_word(last_label(name)) || span_is_nocase(last_label(name), "info");
}

bool bare_name_may_name_a_suffix(struct span name)
{
    return span_at(name, 0) >= 0x80 && is_classic_suffix(last_label(name));
}
