#include <unistd.h>

#include "cli/mailbox/reader.h"
#include "tests/unit/support/unit.h"

#define ENVELOPE "From a@b.example Mon Sep  7 09:30:00 2026\n"

static struct error error;

static void on_begin(void *out, size_t number)
{
    buffer_printf(out, "%zu[", number);
}

static void on_data(void *out, struct span chunk)
{
    buffer_add(out, chunk);
}

static void on_end(void *out, enum fidelity fidelity)
{
    buffer_add_text(out, fidelity == MESSAGE_EXACT ? "]" : "]cut");
}

static enum reader_outcome read_file(struct span content, enum expectation expectation,
                                     struct buffer *out)
{
    struct mail_file file = {temporary_file(content), expectation, (off_t)content.len};
    enum reader_outcome outcome = reader_read(
        &file, NULL, (struct reader_sink){on_begin, on_data, on_end, NULL, out}, &error);
    unlink(file.path);
    return outcome;
}

static void assert_reads(const char *content, enum expectation expectation, const char *expected)
{
    struct buffer out = {0};
    assert_int_equal(read_file(span_of(content), expectation, &out), READER_DONE);
    assert_string_equal(buffer_text(&out), expected);
    buffer_free(&out);
}

static void assert_refused(struct span content, enum expectation expectation, const char *advice)
{
    struct buffer out = {0};
    assert_int_equal(read_file(content, expectation, &out),
                     advice ? READER_FAILED : READER_NOT_MAIL);
    assert_int_equal(out.len, 0);
    assert_true(!advice || strstr(error.text, advice));
}

TEST(a_lone_message_is_neither_split_nor_unquoted)
{
    assert_reads("To: a\n\n" ENVELOPE "To: b\n>From c", EXPECT_ANYTHING,
                 "0[To: a\n\n" ENVELOPE "To: b\n>From c]");
    assert_reads(ENVELOPE "To: a\n\n" ENVELOPE "To: b", EXPECT_MESSAGE,
                 "0[" ENVELOPE "To: a\n\n" ENVELOPE "To: b]");
    assert_reads("From : a\nTo: b", EXPECT_MAIL, "0[From : a\nTo: b]");
    assert_reads("\nhttps://a.example/", EXPECT_MAIL, "0[\nhttps://a.example/]");
}

TEST(an_mbox_is_known_by_its_content)
{
    assert_reads("\n" ENVELOPE "To: a\n\n" ENVELOPE "To: b", EXPECT_ANYTHING,
                 "1[To: a\n\n]2[To: b]");
    assert_reads("To: a\n\n" ENVELOPE "To: b", EXPECT_MBOX, "1[To: a\n\n]2[To: b]");
    assert_reads("", EXPECT_MAIL, "");
}

TEST(exports_from_a_mac_are_read)
{
    assert_reads("From - \rTo: a\r\rFrom -\rTo: b\r", EXPECT_MAIL, "1[To: a\n\n]2[To: b\n]");
    assert_reads("9   \nTo: a\n\nx\n<?xml?>", EXPECT_MESSAGE, "0[To: a\n\nx\n]");
}

TEST(other_files_are_a_fault_only_where_mail_was_expected)
{
    assert_refused(BYTES("Note: not mail\n"), EXPECT_ANYTHING, NULL);
    assert_refused(BYTES("From the desk of\nsomeone"), EXPECT_ANYTHING, NULL);
    assert_refused(BYTES("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), EXPECT_ANYTHING, NULL);
    assert_refused(BYTES("!BDN\1\2"), EXPECT_ANYTHING, "readpst");
    assert_refused(BYTES("{\"v\":1}"), EXPECT_MAIL, "forsale report");
    assert_refused(BYTES("https://a.example/"), EXPECT_MAIL, "is not mail");
    assert_refused(BYTES("\033[1m" ENVELOPE "To: a"), EXPECT_ANYTHING, "first line");
    assert_refused(BYTES("%PDF-1.7"), EXPECT_MAIL, "is not mail");
    assert_refused(BYTES("\r\n"), EXPECT_MESSAGE, "is empty");
}

TEST(a_failed_allocation_is_a_fault)
{
    struct buffer out = {0};
    assert_true(buffer_reserve(&out, 100));
    bool reached = true;
    for (unsigned nth = 1; reached; nth++) {
        buffer_clear(&out);
        fail_allocation(nth);
        enum reader_outcome outcome = read_file(BYTES(ENVELOPE "To: a"), EXPECT_MAIL, &out);
        reached = allocation_failed();
        assert_int_equal(outcome, reached ? READER_FAILED : READER_DONE);
    }
    assert_string_equal(buffer_text(&out), "1[To: a]");
    buffer_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lone_message_is_neither_split_nor_unquoted),
        cmocka_unit_test(an_mbox_is_known_by_its_content),
        cmocka_unit_test(exports_from_a_mac_are_read),
        cmocka_unit_test(other_files_are_a_fault_only_where_mail_was_expected),
        cmocka_unit_test(a_failed_allocation_is_a_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
