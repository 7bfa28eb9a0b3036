/* One XML part of a document, with its fields and formulas. */
#include "attachment/helper/office/package.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(package_read_flat, span_make(data, size));
    return 0;
}
