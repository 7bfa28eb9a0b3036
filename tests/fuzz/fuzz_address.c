/* One value as each header field that is read: addresses, encoded words, parameters. */

#include "tests/fuzz/support/cuts.h"

/* A field always comes whole. */
static void read_address(struct extraction *extraction, struct span input, uint64_t cut,
                         struct buffer *out)
{
    static const char *const names[] = {"Reply-To", "Subject", "List-Unsubscribe", "Content-Type"};
    (void)cut;
    (void)out;
    struct extractor extractor;
    extractor_init(&extractor, &extraction->findings, NULL);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        extractor_field(&extractor, span_of(names[i]), input);
    extractor_free(&extractor);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compare_cuts(read_address, span_make(data, size));
    return 0;
}
