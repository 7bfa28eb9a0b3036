#include "names/dictionary.h"

#include <stdlib.h>
#include <zlib.h>

static const uint32_t checksums[] = {
#include "ordinary_words.inc"
};

static int compare_checksums(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

bool dictionary_has(struct span text)
{
    if (text.len > LONGEST_WORD)
        return false;
    uint32_t checksum = (uint32_t)crc32(0, (const Bytef *)text.ptr, (uInt)text.len);
    return bsearch(&checksum, checksums, COUNT_OF(checksums), sizeof checksum, compare_checksums);
}
