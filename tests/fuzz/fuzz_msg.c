/* An Outlook .msg file. */
#include "helper/readers/outlook/msg.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/helper/readers/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(msg_convert, span_make(data, size));
    return 0;
}
