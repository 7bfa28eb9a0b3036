#include "sandbox/turns.h"
#include "tests/unit/support/unit.h"

enum { AT_ONCE = 8, FLOOD = 20, SMALL = 40000, LARGE = 1800000 };

static pthread_cond_t called = PTHREAD_COND_INITIALIZER;

/* Returns how many of the new tickets got their turn. */
static size_t join(struct turns *turns, struct ticket *tickets, size_t count, uint64_t client,
                   size_t size)
{
    size_t started = 0;
    for (size_t i = 0; i < count; i++) {
        tickets[i] = (struct ticket){.client = client, .size = size, .called = &called};
        turns_join(turns, &tickets[i], AT_ONCE);
        started += tickets[i].has_turn;
    }
    return started;
}

TEST(a_flood_leaves_turns_for_small_jobs_and_other_clients)
{
    struct turns turns = {0};
    struct ticket flood[FLOOD], small, other;
    assert_int_equal(join(&turns, flood, FLOOD, 1, LARGE), AT_ONCE / 2);
    assert_int_equal(join(&turns, &small, 1, 1, SMALL), 1);
    assert_int_equal(join(&turns, &other, 1, 2, LARGE), 1);
}

TEST(large_jobs_of_many_clients_leave_turns_for_small_ones)
{
    struct turns turns = {0};
    struct ticket flood[FLOOD], small;
    for (size_t i = 0; i < FLOOD; i++)
        assert_int_equal(join(&turns, &flood[i], 1, i, LARGE), i < 6);
    assert_int_equal(join(&turns, &small, 1, 0, SMALL), 1);
}

TEST(a_free_turn_goes_to_who_holds_the_fewest_and_then_to_the_smaller_job)
{
    struct turns turns = {0};
    struct ticket running[AT_ONCE], holder, larger, smaller, impatient;
    for (size_t i = 0; i < AT_ONCE; i++)
        join(&turns, &running[i], 1, i, SMALL);
    join(&turns, &impatient, 1, 100, 1);
    join(&turns, &holder, 1, 7, 1);
    join(&turns, &larger, 1, 101, LARGE);
    join(&turns, &smaller, 1, 102, SMALL);
    turns_leave(&turns, &impatient, AT_ONCE);
    turns_leave(&turns, &running[0], AT_ONCE);
    assert_true(smaller.has_turn && !larger.has_turn && !holder.has_turn && !impatient.has_turn);
    turns_leave(&turns, &running[1], AT_ONCE);
    assert_true(larger.has_turn && !holder.has_turn);
    turns_leave(&turns, &running[7], AT_ONCE);
    assert_true(holder.has_turn);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flood_leaves_turns_for_small_jobs_and_other_clients),
        cmocka_unit_test(large_jobs_of_many_clients_leave_turns_for_small_ones),
        cmocka_unit_test(a_free_turn_goes_to_who_holds_the_fewest_and_then_to_the_smaller_job),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
