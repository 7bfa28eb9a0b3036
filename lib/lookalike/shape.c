#include "lookalike/shape.h"

#include <unicode/uchar.h>
#include <unicode/uscript.h>
#include <unicode/uspoof.h>
#include <unicode/utf16.h>

#include "base/text.h"

/* Unicode's longest skeleton, that of U+FDFA, has 18 units. */
enum { SKELETON_MAX = 32 };

enum { CHARACTER_NAME_MAX = 128 };

struct likeness {
    uint32_t letter;
    const char *looks_like;
};

/*
 * Unicode keeps these apart from the Latin letters that they pass for in an address bar, and their
 * names do not give that letter either. The keys are skeletons: Cyrillic ь arrives here as ƅ.
 */
static const struct likeness near_letters[] = {
    {U'ǝ', "a"}, {U'ƅ', "b"},  {U'ꞓ', "e"}, {U'ĸ', "k"}, {U'ʍ', "m"}, {U'π', "n"},
    {U'þ', "p"}, {U'ß', "ss"}, {U'μ', "u"}, {U'ω', "w"}, {U'ш', "w"}, {U'χ', "x"},
};

/*
 * For each glyph, the letters that it resembles. An entry is the letter that it may be read as,
 * followed by the next glyph if it takes the two together: "mn" under n reads nn as m.
 */
static const char *const similar_letters[0x80][MAX_SIMILAR] = {
    ['3'] = {"e", "8"},  ['4'] = {"a"},       ['5'] = {"s"}, ['6'] = {"9"},
    ['8'] = {"3", "b"},  ['9'] = {"6", "g"},  ['b'] = {"d"}, ['c'] = {"e", "dl"},
    ['d'] = {"b", "dl"}, ['e'] = {"c"},       ['g'] = {"q"}, ['l'] = {"bb", "hh", "kk", "kc"},
    ['m'] = {"n"},       ['n'] = {"m", "mn"}, ['q'] = {"g"}, ['r'] = {"n", "mr", "mn"},
    ['u'] = {"v"},       ['v'] = {"u", "wv"},
};

/* Each has two letters, and then the letter that they look like together. */
static const char *const pairs[] = {"rnm", "vvw", "cld"};

static void add_glyph(struct shape *shape, struct glyph glyph)
{
    buffer_add(&shape->glyphs, span_make(&glyph, sizeof glyph));
}

/* Only Latin accents count. The vowel signs of other scripts are marks too, but tell words apart.
 */
static bool is_accent_or_invisible(UChar32 letter)
{
    return ublock_getCode(letter) == UBLOCK_COMBINING_DIACRITICAL_MARKS ||
           u_hasBinaryProperty(letter, UCHAR_DEFAULT_IGNORABLE_CODE_POINT);
}

/* The letter that a Latin character is named after, as ɓ is "B WITH HOOK"; else the character. */
static uint32_t base_letter(uint32_t character)
{
    char name[CHARACTER_NAME_MAX];
    UErrorCode status = U_ZERO_ERROR;
    if (character < 0x80 || uscript_getScript((UChar32)character, &status) != USCRIPT_LATIN)
        return character;
    int32_t len = u_charName((UChar32)character, U_UNICODE_CHAR_NAME, name, sizeof name, &status);
    struct span rest = span_make(name, U_SUCCESS(status) ? (size_t)len : 0);
    while (rest.len) {
        struct span word = span_cut(&rest, ' ');
        if (word.len == 1)
            return (uint32_t)ascii_lower(word.ptr[0]);
    }
    return character;
}

static void add_skeleton_letter(struct shape *shape, struct glyph glyph)
{
    if (is_accent_or_invisible((UChar32)glyph.letter) || shape_is_separator((int)glyph.letter)) {
        if (shape_length(shape) > 0)
            shape_glyphs(shape)[shape_length(shape) - 1].to = glyph.to;
        return;
    }
    for (size_t i = 0; i < COUNT_OF(near_letters); i++) {
        if (near_letters[i].letter == glyph.letter) {
            for (const char *c = near_letters[i].looks_like; *c; c++)
                add_glyph(shape, (struct glyph){(uint32_t)*c, glyph.from, glyph.to});
            return;
        }
    }
    glyph.letter = base_letter(glyph.letter);
    add_glyph(shape, glyph);
}

static void add_skeleton(struct shape *shape, const USpoofChecker *checker, struct glyph glyph,
                         UErrorCode *status)
{
    UChar character[U16_MAX_LENGTH], skeleton[SKELETON_MAX];
    int32_t units = 0;
    U16_APPEND_UNSAFE(character, units, glyph.letter);
    int32_t length =
        uspoof_getSkeleton(checker, 0, character, units, skeleton, SKELETON_MAX, status);
    for (int32_t i = 0; U_SUCCESS(*status) && i < length;) {
        UChar32 letter;
        U16_NEXT_UNSAFE(skeleton, i, letter);
        glyph.letter = (uint32_t)u_tolower(letter);
        add_skeleton_letter(shape, glyph);
    }
}

/* ICU is opened only for text that is not ASCII, because its tables take memory once touched. */
static bool read_letters(struct span text, struct shape *shape)
{
    USpoofChecker *checker = NULL;
    UErrorCode status = U_ZERO_ERROR;
    for (struct span rest = text; rest.len > 0 && U_SUCCESS(status);) {
        struct glyph glyph = {.from = (uint32_t)(text.len - rest.len)};
        glyph.letter = text_take_character(&rest);
        glyph.to = (uint32_t)(text.len - rest.len);
        if (glyph.letter >= 0x80) {
            checker = checker ? checker : uspoof_open(&status);
            add_skeleton(shape, checker, glyph, &status);
        } else if (!shape_is_separator((int)glyph.letter)) {
            add_glyph(shape, glyph);
        }
    }
    if (checker)
        uspoof_close(checker);
    return U_SUCCESS(status);
}

/* The letter that two neighbours look like together, or 0. */
static uint32_t letter_of_pair(const struct glyph *first, const struct glyph *second)
{
    for (size_t i = 0; i < COUNT_OF(pairs) && second->from <= first->to; i++)
        if (first->letter == (uint32_t)pairs[i][0] && second->letter == (uint32_t)pairs[i][1])
            return (uint32_t)pairs[i][2];
    return 0;
}

static void join_pairs(const struct shape *single, struct shape *paired)
{
    const struct glyph *glyphs = shape_glyphs(single);
    size_t length = shape_length(single);
    for (size_t i = 0; i < length; i++) {
        struct glyph glyph = glyphs[i];
        uint32_t letter = i + 1 < length ? letter_of_pair(&glyphs[i], &glyphs[i + 1]) : 0;
        if (letter)
            glyph = (struct glyph){letter, glyph.from, glyphs[++i].to};
        add_glyph(paired, glyph);
    }
    if (shape_length(paired) == length)
        buffer_clear(&paired->glyphs);
}

/* Mail can show a name in any case, and a capital i looks like an l. */
static void merge_ascii_twins(struct shape *shape)
{
    struct glyph *glyphs = shape_glyphs(shape);
    for (size_t i = 0; i < shape_length(shape); i++) {
        if (glyphs[i].letter == '0')
            glyphs[i].letter = 'o';
        else if (glyphs[i].letter == '1' || glyphs[i].letter == 'i')
            glyphs[i].letter = 'l';
    }
}

bool shape_read(struct span text, struct shape *single, struct shape *paired)
{
    if (!read_letters(text, single))
        return false;
    join_pairs(single, paired);
    merge_ascii_twins(single);
    merge_ascii_twins(paired);
    return !single->glyphs.failed && !paired->glyphs.failed;
}

size_t shape_find_similar(const struct shape *shape, size_t index,
                          struct similar similar[MAX_SIMILAR])
{
    const struct glyph *glyphs = shape_glyphs(shape);
    if (index >= shape_length(shape) || glyphs[index].letter >= COUNT_OF(similar_letters))
        return 0;
    uint32_t next = index + 1 < shape_length(shape) ? glyphs[index + 1].letter : 0;
    const char *const *entries = similar_letters[glyphs[index].letter];
    size_t count = 0;
    for (size_t i = 0; i < MAX_SIMILAR && entries[i]; i++)
        if (!entries[i][1] || (uint32_t)entries[i][1] == next)
            similar[count++] = (struct similar){(uint32_t)entries[i][0], entries[i][1] ? 2 : 1};
    return count;
}
