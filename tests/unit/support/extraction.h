/* Runs raw messages through the extractor, for tests, fuzz targets and oracles. */
#ifndef TESTS_EXTRACTION_H
#define TESTS_EXTRACTION_H

#include "extract/extractor.h"

struct extraction {
    struct arena arena;
    struct findings findings;
};

/* How input is cut: not at all, into single bytes, or, for any other value, by that seed. */
enum { CUT_WHOLE, CUT_BYTES };

/* Takes the next chunk off `rest`, and moves `*cut` on. */
struct span extraction_take_chunk(struct span *rest, uint64_t *cut);

void extraction_begin(struct extraction *extraction);
void extraction_read_message(struct extraction *extraction, struct span message, uint64_t cut);

/* Adds "host=role,role" for each host by name, "!" after a masked one, and then "partial=...". */
void extraction_describe(const struct extraction *extraction, struct buffer *out);

void extraction_free(struct extraction *extraction);

#endif
