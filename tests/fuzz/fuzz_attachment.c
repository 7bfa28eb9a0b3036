/* Any attachment: how its kind is told, and the walk through archives and packages. */
#include "attachment/helper/file.h"
#include "tests/fuzz/support/cuts.h"
#include "tests/unit/attachment/helper/records.h"

static void read_file(struct reading *reading, struct span input)
{
    file_read(reading, span_of(""), input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    records_of(read_file, span_make(data, size));
    return 0;
}
