#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/timestamp.h"
#include "cli/report/format/format.h"
#include "cli/report/format/template.h"
#include "cli/report/read/log.h"
#include "tests/unit/support/unit.h"

static report_format *const formats[] = {report_as_text, report_as_csv, report_as_json,
                                         report_as_html};

enum { OUTPUT_SIZE = 1 << 18 };

/* Frees the report. */
static void write_all_formats(struct report *report, char out[OUTPUT_SIZE])
{
    FILE *stream = fmemopen(out, OUTPUT_SIZE, "w");
    report_settle(report);
    report_finish(report);
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        report_write(stream, report, formats[i]);
    assert_int_equal(fclose(stream), 0);
    report_free(report);
}

static void add_entry(struct report *report, struct entry entry)
{
    struct arena arena = {0};
    report_add(report, &entry, &arena);
    arena_free(&arena);
}

/*
 * The entries draw on few values, so that messages repeat and every ranking overflows. Each has a
 * `checked_at` of its own, since answers in the same second are told apart by their order.
 */
static void add_random_entry(struct report *report, uint64_t seed)
{
    time_t checked_at = 1 + (time_t)seed * 4000;
    static const char *const texts[] = {"a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", ""};
    static const char *const contacts[] = {"", "https://a.example/", "mailto:x@b.example"};
    seed *= 0x9e3779b97f4a7c15;
    struct entry_listing listing = {0};
    listing.domain = span_of(texts[random_below(&seed, 4)]);
    listing.flags = 1U << random_below(&seed, FLAG_COUNT);
    listing.brand = span_of(texts[random_below(&seed, COUNT_OF(texts))]);
    listing.prices = span_of(texts[random_below(&seed, COUNT_OF(texts))]);
    listing.contacts = span_of(contacts[random_below(&seed, COUNT_OF(contacts))]);
    struct entry_host host = {.name = listing.domain, .domain = listing.domain, .roles = ROLE_LINK};
    struct entry entry = {.checked_at = checked_at, .checked = 1, .hosts = &host};
    entry.listings = random_below(&seed, 2) ? &listing : NULL;
    entry.status = entry.listings ? STATUS_YES : STATUS_NO;
    entry.message_id = span_of(texts[random_below(&seed, COUNT_OF(texts) - 1)]);
    entry.source = span_of(random_below(&seed, 2) ? "inbox" : "");
    entry.time = (time_t)random_below(&seed, 20) * 40000 + (time_t)random_below(&seed, 9000);
    entry.queue_id = span_of(texts[random_below(&seed, COUNT_OF(texts))]);
    add_entry(report, entry);
}

TEST(the_order_of_entries_changes_nothing)
{
    enum { ENTRIES = 211 }; /* a prime, so that each stride visits them all */
    static char first[OUTPUT_SIZE], later[OUTPUT_SIZE];
    for (uint64_t stride = 1; stride < ENTRIES; stride += 7) {
        struct report report = {.options = {.has_since = true, .since = 100000}};
        for (uint64_t i = 0; i < ENTRIES; i++)
            add_random_entry(&report, i * stride % ENTRIES);
        write_all_formats(&report, stride == 1 ? first : later);
        if (stride > 1)
            assert_string_equal(later, first);
    }
    assert_non_null(strstr(first, "price_history_partial"));
    assert_non_null(strstr(first, "\"withdrawn\":true"));
}

/* Each letter is a price, seen at the time of its position. */
static void assert_history(const char *sightings, const char *expected)
{
    struct prices prices = {0};
    struct buffer out = {0};
    for (size_t i = 0; sightings[i]; i++)
        prices_add(&prices, (moment)i, span_make(sightings + i, 1));
    struct price_history history = prices_history(&prices);
    for (const struct price_period *p = history.periods; p < history.periods + history.count; p++)
        buffer_printf(&out, "%s%ld-%ld ", p->text.ptr, (long)p->first_seen, (long)p->last_seen);
    assert_string_equal(buffer_text(&out), expected);
    ranking_free(&prices.earliest);
    ranking_free(&prices.latest);
    buffer_free(&out);
}

TEST(a_price_history_shows_each_change)
{
    assert_history("aaa", "a0-2 ");
    assert_history("aabbbc", "a0-1 b2-4 c5-5 ");
    assert_history("abba", "a0-0 b1-2 a3-3 ");
    assert_history("abab", "a0-0 b1-1 a2-2 b3-3 ");
}

static void assert_chart(const char *last, const char *unit, size_t bars, const char *first_label)
{
    struct report report = {0};
    struct entry_listing listing = {.domain = span_of("a")};
    struct entry entry = {.status = STATUS_YES, .listings = &listing};
    static char out[4 * OUTPUT_SIZE];
    assert_true(timestamp_parse(span_of("2026-01-01"), &entry.time));
    add_entry(&report, entry);
    entry = (struct entry){.status = STATUS_UNKNOWN};
    assert_true(timestamp_parse(span_of(last), &entry.time));
    add_entry(&report, entry);
    report_settle(&report);
    report_finish(&report);
    FILE *stream = fmemopen(out, sizeof out, "w");
    report_write(stream, &report, report_as_html);
    assert_int_equal(fclose(stream), 0);
    report_free(&report);
    static const char heading[] = "<h2>Messages per ", bar[] = "<g class=\"bar\">\n<title>";
    assert_non_null(strstr(out, heading));
    assert_memory_equal(strstr(out, heading) + strlen(heading), unit, strlen(unit));
    const char *at = out;
    for (size_t i = 0; i < bars; i++) {
        assert_non_null(at = strstr(at, bar));
        at += strlen(bar);
        struct span title = span_make(at, strcspn(at, "<"));
        bool is_last = i + 1 == bars;
        assert_true(i > 0 || span_is(span_first(title, span_find(title, ':')), first_label));
        assert_true(!is_last || span_has_text(title, "; 1 not fully"));
    }
    assert_null(strstr(at, bar));
}

TEST(a_long_span_gets_wider_bars)
{
    assert_chart("2027-12-31", "day", 730, "2026-01-01");
    assert_chart("2028-12-31", "week", 157, "2025-12-29");
    assert_chart("2035-12-31", "month", 120, "2026-01");
    assert_chart("2102-01-01", "year", 77, "2026");
    assert_chart("9999-12-31", "century", 80, "2000");
}

TEST(a_value_never_becomes_markup_or_a_tag)
{
    const struct slot slots[] = {{"a", span_of("<{{b}}>")}, {"b", span_of("'&\n\"")}, {0}};
    struct buffer out = {0};
    template_fill(&out, span_of("{{a}}{{#b}}[{{?a}}{{.}}{{/a}}]{{/b}}{{^c}}-{{/c}}{{?c}}+{{/c}}"),
                  slots, span_of(""));
    assert_string_equal(buffer_text(&out), "&#60;{{b}}&#62;[&#39;&#38;][&#34;]-");
    buffer_free(&out);
}

enum { WRONG = 1, NOT_REACHED = 2 };

static int report_with_failure(unsigned nth, char *out, const char *expected)
{
    char *logs[] = {"tests/data/audit-v1.log", "tests/fuzz/seeds/log/sweeps"};
    struct report report = {0};
    fail_allocation(nth);
    logs_read(&report, logs, COUNT_OF(logs));
    if (report.totals.unread_logs)
        return EX_NOINPUT;
    write_all_formats(&report, out);
    if (strcmp(out, expected) != 0)
        return WRONG;
    return allocation_failed() ? EX_OK : NOT_REACHED;
}

/* A report that stops frees nothing, so the search for leaks would only cost time. */
static void leave_at_once(int status, void *context)
{
    (void)context;
    _exit(status);
}

TEST(a_failed_allocation_never_gives_a_wrong_report)
{
    static char expected[OUTPUT_SIZE], out[OUTPUT_SIZE];
    assert_int_equal(report_with_failure(0, expected, expected), NOT_REACHED);
    fflush(NULL);
    unsigned stops = 0;
    for (int nth = 1, status = 0; WEXITSTATUS(status) != NOT_REACHED; nth++) {
        if (fork() == 0) {
            close(STDERR_FILENO);
            on_exit(leave_at_once, NULL);
            _exit(report_with_failure((unsigned)nth, out, expected));
        }
        assert_true(wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) != WRONG);
        stops += WEXITSTATUS(status) == EX_OSERR;
    }
    assert_true(stops > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_of_entries_changes_nothing),
        cmocka_unit_test(a_price_history_shows_each_change),
        cmocka_unit_test(a_long_span_gets_wider_bars),
        cmocka_unit_test(a_value_never_becomes_markup_or_a_tag),
        cmocka_unit_test(a_failed_allocation_never_gives_a_wrong_report),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
