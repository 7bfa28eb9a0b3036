/* A winmail.dat file. */
#include "attachment/helper/outlook/tnef.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(tnef_read, span_make(data, size));
    return 0;
}
