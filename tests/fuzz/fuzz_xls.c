/* The stream "Workbook" of an .xls file. */
#include "helper/readers/office/xls.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/helper/readers/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(xls_read, span_make(data, size));
    return 0;
}
