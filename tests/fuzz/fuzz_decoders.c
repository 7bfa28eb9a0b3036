/* The first line holds a transfer encoding's digit, a line joiner's digit and a charset. */
#include <stdlib.h>
#include <unistr.h>

#include "mail/encoding/charset.h"
#include "mail/encoding/lines.h"
#include "mail/encoding/transfer.h"
#include "tests/fuzz/support/cuts.h"

static void read_decoders(struct extraction *extraction, struct span input, uint64_t cut,
                          struct buffer *out)
{
    struct quota quota = {.limits = &extraction->findings.limits};
    struct span line = span_cut(&input, '\n');
    unsigned encoding = (unsigned)(span_at(line, 0) - '0') % (TRANSFER_PERCENT + 1);
    struct stream *stream = collecting_stream(out, quota.limits);
    stream = charset_stream(charset_of_label(span_skip(line, 2)), true, stream, &quota);
    if (span_at(line, 1) == '1')
        stream = flowed_stream(stream, quota.limits);
    if (span_at(line, 1) == '2')
        stream = unfolding_stream(stream, quota.limits);
    fuzz_feed_bytes(transfer_stream(encoding, stream, quota.limits), input, cut);
    if (out->len && u8_check((const uint8_t *)out->data, out->len))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compare_cuts(read_decoders, span_make(data, size));
    return 0;
}
