#include "cli/mailbox/mbox.h"
#include "tests/unit/support/unit.h"

#define DATED "From a@b.example Mon Sep  7 09:30:00 2026"

static void on_begin(void *out)
{
    buffer_add_text(out, "|");
}

static void on_data(void *out, struct span chunk)
{
    buffer_add(out, chunk);
}

/* `expected` has a '|' where each message begins. */
static void assert_splits(const char *text, const char *expected)
{
    const size_t chunk_sizes[] = {1, 7, 4095, 4096, 65535, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(chunk_sizes); i++) {
        struct buffer out = {0};
        struct mbox mbox = {.sink = {on_begin, on_data, &out}};
        for (struct span rest = span_of(text); rest.len; rest = span_skip(rest, chunk_sizes[i]))
            assert_true(mbox_feed(&mbox, span_first(rest, chunk_sizes[i])));
        mbox_finish(&mbox);
        assert_string_equal(buffer_text(&out), expected);
        buffer_free(&out);
    }
}

static void assert_second_message(const char *between, bool starts)
{
    struct buffer text = {0}, expected = {0};
    buffer_printf(&text, DATED "\nA: 1\n\nbody%sB: 2\n", between);
    buffer_printf(&expected, "|A: 1\n\nbody%.*s%sB: 2\n",
                  (int)(starts ? strspn(between, "\r\n") : strlen(between)), between,
                  starts ? "|" : "");
    assert_splits(buffer_text(&text), buffer_text(&expected));
    buffer_free(&text);
    buffer_free(&expected);
}

TEST(the_envelope_lines_of_real_programs_split)
{
    assert_second_message("\n\n" DATED "\n", true);
    assert_second_message("\r\n\r\n" DATED "\r\n", true);
    assert_second_message("\n" DATED "\n", true);
    assert_second_message("\n\nFrom - Mon Sep 07 09:30:00 2026\n", true);
    assert_second_message("\n\nFrom 1781234567890123456@xxx Mon Sep 07 09:30:00 +0000 2026\n",
                          true);
    assert_second_message("\n\nFrom MAILER-DAEMON Mon, 7 Sep 2026 9:30 GMT\n", true);
    assert_second_message("\r\nFrom \r\n", true);
    assert_second_message("\n\nFrom a@b.example\n", true);
}

TEST(prose_does_not_split)
{
    assert_second_message("\n\nFrom here on, we agree.\n", false);
    assert_second_message("\n\nFrom Monday 7 September at 09:30\n", false);
    assert_second_message("\n\nFrom a@b.example we heard this\n", false);
    assert_second_message("\n\nFrom : Mon, 7 Sep 2026 09:30\n", false);
    assert_second_message("\n\n" DATED "\nis how such a line looks.\n", false);
    assert_second_message("\n\n " DATED "\n", false);
}

TEST(mailboxes_with_a_bom_can_be_joined)
{
    assert_splits(DATED "\nA: 1\n\n\xef\xbb\xbf" DATED "\nB: 2", "|A: 1\n\n\xef\xbb\xbf|B: 2");
}

TEST(a_file_without_dates_splits_after_empty_lines)
{
    assert_splits("From x\nA: 1\n\nFrom y z\nB: 2\nFrom y\nC: 3", "|A: 1\n\n|B: 2\nFrom y\nC: 3");
}

TEST(one_quote_mark_comes_off)
{
    assert_splits(DATED "\nA: 1\n\n>From a\n>>From b\nx>From c\n>" DATED "\nB: 2",
                  "|A: 1\n\nFrom a\n>From b\nx>From c\n" DATED "\nB: 2");
    assert_splits(DATED, "|");
}

TEST(random_mail_comes_back_as_it_was_written)
{
    static const char *const lines[][2] = {
        {"\n", ""},       {"text From x\n", ""}, {"B: 2\n", ""},      {">\n", ""},
        {"From \n", ">"}, {DATED "\n", ">"},     {">>From x\n", ">"},
    };
    struct buffer text = {0}, expected = {0};
    uint64_t seed = 4155;
    for (int i = 0; i < 40000; i++) {
        if (i == 0 || random_below(&seed, 12) == 0) {
            buffer_add_text(&text, DATED "\nA: 1\n");
            buffer_add_text(&expected, "|A: 1\n");
        }
        const char *const *line = lines[random_below(&seed, COUNT_OF(lines))];
        buffer_printf(&text, "%s%s", line[1], line[0]);
        buffer_add_text(&expected, line[0]);
    }
    assert_splits(buffer_text(&text), buffer_text(&expected));
    buffer_free(&text);
    buffer_free(&expected);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_envelope_lines_of_real_programs_split),
        cmocka_unit_test(prose_does_not_split),
        cmocka_unit_test(mailboxes_with_a_bom_can_be_joined),
        cmocka_unit_test(a_file_without_dates_splits_after_empty_lines),
        cmocka_unit_test(one_quote_mark_comes_off),
        cmocka_unit_test(random_mail_comes_back_as_it_was_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
