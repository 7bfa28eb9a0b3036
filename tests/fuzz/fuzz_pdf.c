/* A PDF. What follows "deflate:" is compressed first, as a fuzzer rarely gets that right. */
#include <zlib.h>

#include "extract/pdf/pdf.h"
#include "tests/fuzz/support/cuts.h"

static void read_pdf(struct extraction *extraction, struct span input, uint64_t cut,
                     struct buffer *out)
{
    (void)out;
    struct buffer file = {0};
    buffer_add(&file, span_first(input, span_find_text(input, "deflate:")));
    struct span plain = span_skip(input, file.len + strlen("deflate:"));
    uLongf len = compressBound(plain.len);
    if (plain.len && buffer_reserve(&file, len) &&
        compress((Bytef *)file.data + file.len, &len, (const Bytef *)plain.ptr, plain.len) == Z_OK)
        file.len += len;
    struct quota quota = {.limits = &extraction->findings.limits};
    fuzz_feed_bytes(pdf_stream(&extraction->findings, &quota, &(bool){false}), buffer_span(&file),
                    cut);
    buffer_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compare_cuts(read_pdf, span_make(data, size));
    return 0;
}
