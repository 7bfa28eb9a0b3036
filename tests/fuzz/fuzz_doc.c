/* A .doc file. The input serves as each of its streams. */
#include "attachment/helper/office/doc.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

static void read_streams(struct reading *reading, struct span input)
{
    doc_read(reading, (struct doc_streams){input, input, input});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(read_streams, span_make(data, size));
    return 0;
}
