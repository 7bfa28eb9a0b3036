#include "dns/shares.h"
#include "tests/unit/support/unit.h"

enum { MAX_MESSAGES = 128, MAX_CLAIMS = 20000, LINK_SLOTS = MAX_QUERIES_IN_FLIGHT - SENDER_SLOTS };

static struct shares shares;
static struct dns_share messages[MAX_MESSAGES];
static struct claim claims[MAX_CLAIMS];
static size_t claim_count;

/* As in the resolver, a claim that loses its slot waits for another. */
static void grant_all(void)
{
    struct claim *displaced = NULL;
    while (shares_grant(&shares, &displaced))
        if (displaced)
            claim_wait(&shares, displaced);
}

/* Returns the first of the new claims. */
static struct claim *ask(size_t message, size_t count, const char *zone, bool is_sender)
{
    struct claim *first = &claims[claim_count];
    for (; count > 0; count--) {
        struct claim *claim = &claims[claim_count++];
        assert_true(claim_start(&shares, claim, &messages[message], zone, is_sender));
        claim_wait(&shares, claim);
    }
    grant_all();
    return first;
}

static void end(struct claim *claim, bool was_answered)
{
    claim_end(&shares, claim, was_answered);
    claim->share = NULL;
}

static int end_all(void **state)
{
    (void)state;
    for (size_t i = 0; i < claim_count; i++)
        if (claims[i].share)
            end(&claims[i], true);
    claim_count = 0;
    shares_free(&shares);
    return shares.held == 0 ? 0 : -1;
}

TEST(one_message_holds_its_share_at_most)
{
    ask(0, 4096, NULL, false);
    assert_int_equal(shares.held, MESSAGE_SLOTS);
}

TEST(a_full_zone_admits_senders_and_one_name_for_each_message)
{
    ask(0, 1000, "a.example", false);
    assert_int_equal(messages[0].held, ZONE_SLOTS);
    struct claim *first = ask(1, 3, "a.example", false);
    assert_int_equal(messages[1].held, 1);
    claim_rest(&shares, first);
    grant_all();
    assert_int_equal(first[1].state, CLAIM_HOLDING);
    ask(2, 1000, "a.example", true);
    assert_int_equal(shares.held, ZONE_SLOTS + ZONE_SENDER_SLOTS);
    ask(3, 100, "b.example", false);
    assert_int_equal(messages[3].held, 100);
}

TEST(a_zone_regains_the_slots_that_were_given_up_only_when_it_answers)
{
    struct claim *first = ask(0, ZONE_SLOTS, "a.example", false);
    struct claim *second = ask(1, 100, "a.example", false);
    for (size_t i = 0; i < ZONE_SLOTS; i++)
        end(&first[i], false);
    grant_all();
    assert_int_equal(shares.held, 1);
    end(second, true);
    grant_all();
    assert_int_equal(shares.held, 99);
}

TEST(a_newcomer_takes_an_equal_part_of_a_full_table)
{
    for (size_t i = 0; i < 127; i++)
        ask(i, 128, NULL, false);
    ask(127, 100, NULL, false);
    assert_int_equal(shares.held, LINK_SLOTS);
    for (size_t i = 0; i < 128; i++)
        assert_int_equal(messages[i].held, LINK_SLOTS / 128);
}

TEST(senders_have_room_in_a_full_table_and_are_displaced_last)
{
    for (size_t i = 0; i < 4; i++)
        ask(i, 1000, NULL, false);
    const struct claim *sender = ask(0, 1, NULL, true);
    assert_int_equal(shares.held, LINK_SLOTS + 1);
    for (size_t i = 4; i < 100; i++)
        ask(i, 128, NULL, false);
    assert_int_equal(sender->state, CLAIM_HOLDING);
}

TEST(every_claim_gets_its_turn_whatever_the_order)
{
    static const char *const zones[] = {NULL, "a.example", "b.example", "c.example"};
    uint64_t seed = 10023;
    while (claim_count < 12000)
        ask(random_below(&seed, 40), 1 + random_below(&seed, 200),
            zones[random_below(&seed, COUNT_OF(zones))], random_below(&seed, 8) == 0);
    /* Some claims are withdrawn while they wait. The others must all get a slot in the end. */
    for (size_t i = 0; i < 2000; i++)
        claim_rest(&shares, &claims[random_below(&seed, (uint32_t)claim_count)]);
    for (grant_all(); shares.held > 0; grant_all()) {
        const struct dlist *holding = &messages[random_below(&seed, 40)].claims[CLAIM_HOLDING];
        if (holding->first)
            end(DLIST_ITEM(holding->first, struct claim, in_share), random_below(&seed, 400) == 0);
    }
    for (size_t i = 0; i < claim_count; i++)
        assert_int_equal(claims[i].state, CLAIM_IDLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(one_message_holds_its_share_at_most, end_all),
        cmocka_unit_test_teardown(a_full_zone_admits_senders_and_one_name_for_each_message,
                                  end_all),
        cmocka_unit_test_teardown(a_zone_regains_the_slots_that_were_given_up_only_when_it_answers,
                                  end_all),
        cmocka_unit_test_teardown(a_newcomer_takes_an_equal_part_of_a_full_table, end_all),
        cmocka_unit_test_teardown(senders_have_room_in_a_full_table_and_are_displaced_last,
                                  end_all),
        cmocka_unit_test_teardown(every_claim_gets_its_turn_whatever_the_order, end_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
