/* A winmail.dat file. */
#include "helper/readers/outlook/tnef.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/helper/readers/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(tnef_read, span_make(data, size));
    return 0;
}
