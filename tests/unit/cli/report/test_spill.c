#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "cli/report/spill.h"
#include "tests/unit/support/unit.h"

enum { RECORDS = 200000 };

/* Returns the number of bytes that the spill held in memory. */
static size_t assert_round_trip(void)
{
    struct spill spill = {0};
    struct buffer records = {0};
    bool *seen = calloc(RECORDS, sizeof *seen);
    size_t count = 0, in_memory = 0;
    for (uint64_t number = 0; number < RECORDS; number++)
        spill_add(&spill, number, span_make(&number, sizeof number));
    for (size_t bin = 0; bin < SPILL_BINS; bin++) {
        spill_read(&spill, bin, &records);
        const uint64_t *numbers = (void *)records.data;
        for (size_t i = 0; i < records.len / sizeof *numbers; i++, count++) {
            assert_true(numbers[i] % SPILL_BINS == bin && !seen[numbers[i]]);
            seen[numbers[i]] = true;
        }
        in_memory += spill.bins[bin].in_memory.len;
    }
    assert_int_equal(count, RECORDS);
    free(seen);
    buffer_free(&records);
    spill_free(&spill);
    return in_memory;
}

TEST(records_leave_memory_and_come_back_once)
{
    assert_true(assert_round_trip() < RECORDS * sizeof(uint64_t) / 3);
}

TEST(nothing_is_lost_when_the_file_cannot_grow)
{
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){300001, usual.rlim_max});
    size_t in_memory = assert_round_trip();
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_in_range(RECORDS * sizeof(uint64_t) - in_memory, 290000, 300000);
}

TEST(nothing_is_lost_without_a_folder_for_the_file)
{
    setenv("TMPDIR", "/dev/null/nowhere", 1);
    assert_int_equal(assert_round_trip(), RECORDS * sizeof(uint64_t));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(records_leave_memory_and_come_back_once),
        cmocka_unit_test(nothing_is_lost_when_the_file_cannot_grow),
        cmocka_unit_test(nothing_is_lost_without_a_folder_for_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
