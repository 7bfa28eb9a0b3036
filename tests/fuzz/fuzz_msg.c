/* An Outlook .msg file. */
#include "attachment/helper/outlook/msg.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(msg_convert, span_make(data, size));
    return 0;
}
