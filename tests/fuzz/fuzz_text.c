/* Running text, and a calendar if the input starts as one. */
#include "extract/text/calendar.h"
#include "extract/text/prose.h"
#include "tests/fuzz/support/cuts.h"

static void read_text(struct extraction *extraction, struct span input, uint64_t cut,
                      struct buffer *out)
{
    (void)out;
    struct findings *findings = &extraction->findings;
    struct quota quota = {.limits = &findings->limits};
    struct stream *reader =
        span_starts(input, "BEGIN") ? calendar_stream(findings, &quota) : prose_stream(findings);
    fuzz_feed_text(reader, input, cut, &quota);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compare_cuts(read_text, span_make(data, size));
    return 0;
}
