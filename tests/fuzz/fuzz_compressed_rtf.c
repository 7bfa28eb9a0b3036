/* The compressed RTF body of an Outlook message. */
#include "attachment/helper/outlook/compressed_rtf.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

static void expand(struct reading *reading, struct span input)
{
    struct buffer rtf = {0};
    compressed_rtf_expand(reading, input, &rtf);
    reading_release(reading, &rtf);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(expand, span_make(data, size));
    return 0;
}
