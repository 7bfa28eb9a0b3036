#include "extract/text/bare_name.h"

#include <unicase.h>
#include <unistr.h>

#include "base/text.h"
#include "names/host.h"

/* Longer than any top-level domain, and than any label directly under one, in UTF-8. */
enum { MAX_TOP_LABEL = 32, MAX_TWO_LABELS = 4 * LABEL_MAX + MAX_TOP_LABEL };

static struct span last_label(struct span name)
{
    return span_skip(name, span_find_last(name, '.') + 1);
}

static struct span without_last_label(struct span name)
{
    return span_first(name, span_find_last(name, '.'));
}

static bool is_among(struct span word, const char *const *words)
{
    while (*words && !span_is_nocase(word, *words))
        words++;
    return *words;
}

static bool is_classic_suffix(struct span label)
{
    return span_is_nocase(label, "com") || span_is_nocase(label, "net") ||
           span_is_nocase(label, "org");
}

/* Most top-level domains are words too, and so may be a method or start a sentence. */
static bool is_never_a_word(struct span label)
{
    static const char *const never_words[] = {"edu", "gov", "biz", "example", NULL};
    static const char *const short_words[] = {"am", "as", "at", "be", "by", "do", "id", "in", "is",
                                              "it", "me", "my", "no", "so", "to", "us", NULL};
    return is_classic_suffix(label) || is_among(label, never_words) ||
           (label.len == 2 && !is_among(label, short_words));
}

static bool is_capitalised(struct span label)
{
    return ascii_is_upper(span_at(label, 0)) && ascii_is_lower(span_at(label, 1));
}

bool bare_name_has_suffix(const struct suffix_list *suffixes, struct span name)
{
    struct span top = last_label(name);
    if (top.len < 2 || top.len > MAX_TOP_LABEL || ascii_is_digit(top.ptr[0]))
        return false;
    if (is_classic_suffix(top))
        return true;
    struct span above = without_last_label(name);
    struct span rest =
        span_has(above, '.') ? span_skip(name, span_find_last(above, '.') + 1) : name;
    if (rest.len > MAX_TWO_LABELS)
        return false;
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
    return suffix_is_known(suffixes, (const char *)lower);
}

/* Drops the word after a full stop that lacks its space: "example.net.Thanks". */
static struct span without_next_sentence(const struct suffix_list *suffixes, struct span name)
{
    struct span top = last_label(name), shorter = without_last_label(name);
    struct span ending = last_label(shorter);
    bool may_start_sentence =
        span_at(top, 0) >= 0x80 ||
        (is_capitalised(top) && ascii_is_lower(span_at(ending, 0)) && is_never_a_word(ending));
    return may_start_sentence && !bare_name_has_suffix(suffixes, name) &&
                   bare_name_has_suffix(suffixes, shorter)
               ? shorter
               : name;
}

struct span bare_name_at_start(const struct suffix_list *suffixes, struct span text)
{
    size_t len = 0;
    for (size_t i = 0; bare_name_allows_byte(span_at(text, i)); i++) {
        char c = text.ptr[i];
        if (c == '.' && span_at(text, i + 1) == '.')
            break;
        if (c != '.' && c != '-' && c != '_')
            len = i + 1;
    }
    struct span name = without_next_sentence(suffixes, span_first(text, len));
    struct span top = last_label(name);
    size_t letters = span_count(top, ascii_is_alpha);
    int stuck = span_at(top, letters);
    /* Too many words start with a country code and an accented letter. */
    if (stuck != '-' && stuck != '_' && (stuck < 0x80 || letters < 3))
        return name;
    struct span shorter = span_first(name, name.len - top.len + letters);
    return bare_name_has_suffix(suffixes, shorter) && !bare_name_has_suffix(suffixes, name)
               ? shorter
               : name;
}

static bool is_file_name(struct span stem, struct span ending)
{
    /* Suffixes that far more often end a file's name than a domain's. */
    static const char *const file_endings[] = {"py",  "sh",  "md",   "ps",  "zip", "mov",
                                               "dot", "cab", "java", "map", "tf",  NULL};
    /* Suffixes that are common as both, and the stems that give a file away. */
    static const char *const shared_endings[] = {"ac", "am", "in", "pl", "pm",  "so", "cc",
                                                 "rs", "ml", "mk", "ai", "pub", NULL};
    static const char *const file_stems[] = {
        "agent",  "build",  "config", "helper", "index",  "install", "lib",  "logo", "main",  "mod",
        "module", "parser", "readme", "rules",  "script", "setup",   "test", "util", "utils", NULL};
    static const char *const second_levels[] = {"com", "net", "org", "edu", "gov", NULL};
    if (is_among(ending, file_endings))
        return !is_among(last_label(stem), second_levels);
    if (span_ends_nocase(stem, ".html"))
        return true;
    if (span_is_nocase(ending, "so") && span_starts(stem, "lib"))
        return true;
    return is_among(ending, shared_endings) && is_among(span_cut(&stem, '.'), file_stems);
}

bool bare_name_looks_like_host(struct span name, bool has_path)
{
    struct span top = last_label(name);
    struct span stem = without_last_label(name);
    if (span_has(span_has(stem, '.') ? last_label(stem) : stem, '_'))
        return false;
    return is_classic_suffix(top) || has_path || !is_file_name(stem, top);
}

bool bare_name_may_be_method(struct span name)
{
    return !is_never_a_word(last_label(name));
}

bool bare_name_may_name_a_suffix(struct span name)
{
    return span_at(name, 0) >= 0x80 && is_classic_suffix(last_label(name));
}
