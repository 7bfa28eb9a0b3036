/* The stream "Workbook" of an .xls file. */
#include "attachment/helper/office/xls.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(xls_read, span_make(data, size));
    return 0;
}
