/* HTML with its CSS, and SVG if the input starts with an XML declaration. */
#include "extract/html/html.h"
#include "tests/fuzz/support/cuts.h"

static void read_html(struct extraction *extraction, struct span input, uint64_t cut,
                      struct buffer *out)
{
    (void)out;
    struct quota quota = {.limits = &extraction->findings.limits};
    fuzz_feed_text(
        html_stream(&extraction->findings, &quota, span_starts(input, "<?"), span_of(""), NULL),
        input, cut, &quota);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compare_cuts(read_html, span_make(data, size));
    return 0;
}
