#include "base/wide.h"

static const struct candidate {
    struct wide_encoding encoding;
    const char *bom;
    size_t low_byte; /* where in a unit an ASCII character stands */
} candidates[] = {
    /* UTF-32 comes first, because its little-endian BOM starts with that of UTF-16. */
    {{"UTF-32LE", 4, 0}, "\xff\xfe\0\0", 0},
    {{"UTF-32BE", 4, 0}, "\0\0\xfe\xff", 3},
    {{"UTF-16LE", 2, 0}, "\xff\xfe", 0},
    {{"UTF-16BE", 2, 0}, "\xfe\xff", 1},
};

struct votes {
    size_t fitting; /* units that are NUL but for their low byte, as Latin text is */
    size_t others;
};

/* Units that are all NUL are padding, and say nothing. */
static struct votes count_votes(struct span head, const struct candidate *candidate)
{
    struct votes votes = {0};
    size_t unit_size = candidate->encoding.unit_size;
    for (; head.len >= unit_size; head = span_skip(head, unit_size)) {
        bool has_high_byte = false;
        for (size_t i = 0; i < unit_size; i++)
            has_high_byte |= i != candidate->low_byte && head.ptr[i];
        votes.others += has_high_byte;
        votes.fitting += !has_high_byte && head.ptr[candidate->low_byte];
    }
    return votes;
}

static struct wide_encoding guess_from_nuls(struct span head, size_t claimed_unit_size)
{
    struct wide_encoding best = {0};
    size_t most = 0;
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        struct wide_encoding encoding = candidates[i].encoding;
        struct votes votes = count_votes(head, &candidates[i]);
        bool is_likely = claimed_unit_size ? claimed_unit_size == encoding.unit_size
                                           : votes.fitting > votes.others;
        if (is_likely && votes.fitting > most) {
            best = encoding;
            most = votes.fitting;
        }
    }
    return best;
}

struct wide_encoding wide_sniff(struct span head, size_t claimed_unit_size)
{
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        struct wide_encoding encoding = candidates[i].encoding;
        struct span bom = span_make(candidates[i].bom, encoding.unit_size);
        encoding.bom_len = bom.len;
        if (span_equal(span_first(head, bom.len), bom))
            return encoding;
    }
    return span_has(head, '\0') ? guess_from_nuls(head, claimed_unit_size)
                                : (struct wide_encoding){0};
}
