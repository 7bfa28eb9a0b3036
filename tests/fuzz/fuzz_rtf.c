/* An RTF file, with its fields and embedded objects. */
#include "attachment/helper/office/rtf.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(rtf_read, span_make(data, size));
    return 0;
}
