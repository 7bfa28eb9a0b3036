#include <stdio.h>

#include "base/clock.h"
#include "dns/cache.h"
#include "tests/unit/support/unit.h"

static void store(struct dns_cache *cache, const char *key, enum dns_outcome outcome, uint32_t ttl,
                  int64_t now)
{
    const struct dns_answer *answer =
        dns_answer_copy(&(struct dns_answer){outcome, ttl, .size = 0});
    cache_store(cache, span_of(key), answer, now);
    dns_answer_free(answer);
}

static const char *name_of(int number)
{
    static char key[32];
    snprintf(key, sizeof key, "Tname-%07d.example", number);
    return key;
}

static void assert_lasts(enum dns_outcome outcome, uint32_t ttl, int64_t seconds)
{
    struct dns_cache cache = {.capacity = 1 << 20};
    store(&cache, "a", outcome, ttl, 0);
    assert_int_equal(cache_find(&cache, span_of("a"), seconds * SECOND - 1)->outcome, outcome);
    assert_null(cache_find(&cache, span_of("a"), seconds * SECOND));
    cache_free(&cache);
}

TEST(answers_last_for_their_ttl_and_an_hour_at_most)
{
    assert_lasts(DNS_RECORDS, 300, 300);
    assert_lasts(DNS_NO_RECORDS, 86400, 3600);
    assert_lasts(DNS_SERVFAIL, 0, 5);
}

TEST(a_name_in_use_stays_while_others_make_room)
{
    struct dns_cache cache = {.capacity = 10000};
    for (int i = 0; i < 5000; i++) {
        store(&cache, name_of(i), DNS_NO_RECORDS, 60, 0);
        assert_non_null(cache_find(&cache, span_of(name_of(0)), 0));
        assert_in_range(cache_bytes(&cache), 1, 10000);
    }
    assert_null(cache_find(&cache, span_of(name_of(1)), 0));
    assert_non_null(cache_find(&cache, span_of(name_of(4999)), 0));
    cache_free(&cache);
}

TEST(a_denial_takes_less_than_100_bytes)
{
    struct dns_cache cache = {.capacity = 1 << 20};
    for (int i = 0; i < 20000; i++)
        store(&cache, name_of(i), DNS_NO_RECORDS, 60, 0);
    assert_in_range(cache.table.count, (1 << 20) / 100, 19999);
    cache_free(&cache);
}

TEST(expired_answers_do_not_pile_up_in_a_large_cache)
{
    struct dns_cache cache = {.capacity = 1 << 30};
    for (int i = 0; i < 20000; i++)
        store(&cache, name_of(i), DNS_NO_RECORDS, 100, i * SECOND);
    assert_in_range(cache.table.count, 100, 200);
    cache_free(&cache);
}

TEST(an_answer_that_is_held_outlives_its_entry)
{
    struct dns_cache cache = {.capacity = 1 << 20};
    store(&cache, "a", DNS_RECORDS, 77, 0);
    const struct dns_answer *answer = dns_answer_hold(cache_find(&cache, span_of("a"), 0));
    cache_free(&cache);
    assert_int_equal(answer->ttl, 77);
    dns_answer_free(answer);
}

TEST(nothing_is_kept_without_capacity_or_memory)
{
    struct dns_cache cache = {.capacity = 0};
    store(&cache, "a", DNS_NO_RECORDS, 60, 0);
    assert_int_equal(cache_bytes(&cache), 0);
    cache.capacity = 1 << 20;
    for (unsigned nth = 1; nth <= 2; nth++) {
        fail_allocation(nth);
        cache_store(&cache, span_of("a"), dns_failure(DNS_SERVFAIL), 0);
        assert_true(allocation_failed());
        assert_null(cache_find(&cache, span_of("a"), 0));
    }
    cache_free(&cache);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(answers_last_for_their_ttl_and_an_hour_at_most),
        cmocka_unit_test(a_name_in_use_stays_while_others_make_room),
        cmocka_unit_test(a_denial_takes_less_than_100_bytes),
        cmocka_unit_test(expired_answers_do_not_pile_up_in_a_large_cache),
        cmocka_unit_test(an_answer_that_is_held_outlives_its_entry),
        cmocka_unit_test(nothing_is_kept_without_capacity_or_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
