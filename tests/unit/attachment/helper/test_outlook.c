#include "attachment/helper/codepage.h"
#include "attachment/helper/outlook/compressed_rtf.h"
#include "attachment/helper/outlook/tnef.h"
#include "tests/unit/attachment/helper/records.h"
#include "tests/unit/support/unit.h"

static void expand(struct reading *reading, struct span compressed)
{
    struct buffer rtf = {0};
    compressed_rtf_expand(reading, compressed, &rtf);
    reading_text(reading, buffer_span(&rtf));
    reading_release(reading, &rtf);
}

/* The example of MS-OXRTFCP, 3.1.1, without its last byte. */
#define EXAMPLE                                                                                    \
    "\x2d\0\0\0\x2b\0\0\0LZFu\xf1\xc5\xc7\xa7\x03\0\x0a\0rcpg125\x42\x32\x0a\xf3 hel\x09\0 bw"     \
    "\x05\xb0ld}\x0a\x80\x0f"
#define EXPANDED "{\\rtf1\\ansi\\ansicpg1252\\pard hello world}\r|"

TEST(compressed_rtf_expands_as_the_specification_says)
{
    assert_string_equal(records_of(expand, BYTES(EXAMPLE "\xa0")), EXPANDED "|");
    assert_string_equal(records_of(expand, BYTES("\x0e\0\0\0\2\0\0\0MELA\0\0\0\0{}")), "{}|");
}

TEST(compressed_rtf_with_a_wrong_checksum_is_incomplete)
{
    assert_string_equal(records_of(expand, BYTES(EXAMPLE "\xa1")), "<incomplete>" EXPANDED "|");
}

#define TNEF(attributes) BYTES("\x78\x9f\x3e\x22\1\0" attributes)
#define CYRILLIC "\1\x07\x90\6\0\4\0\0\0\xe3\4\0\0\0\0"
#define BODY "\1\x0c\x80\2\0\3\0\0\0\xe0z\0\0\0"

TEST(tnef_text_is_in_the_stated_code_page)
{
    assert_string_equal(records_of(tnef_read, TNEF(BODY)), "àz|");
    assert_string_equal(records_of(tnef_read, TNEF(CYRILLIC BODY)), "аz|");
}

TEST(tnef_may_end_in_a_line_break_but_in_nothing_else)
{
    assert_string_equal(records_of(tnef_read, TNEF(BODY "\r\n")), "àz|");
    assert_string_equal(records_of(tnef_read, TNEF(BODY "more")), "<incomplete>àz|");
}

TEST(a_count_of_properties_that_are_not_there_ends_at_once)
{
    assert_string_equal(records_of(tnef_read, TNEF("\1\3\x90\6\0\4\0\0\0\xff\xff\xff\xff\0\0")),
                        "<incomplete>");
}

TEST(the_code_pages_of_mail_are_known)
{
    static const struct {
        unsigned codepage;
        const char *bytes, *text;
    } cases[] = {
        {65001, "ü", "ü"},         {28592, "\xb1", "ą"},       {20866, "\xc1", "а"},
        {936, "\xd6\xd0", "中"},   {950, "\xa4\xa4", "中"},    {949, "\xb0\xa1", "가"},
        {51932, "\xa4\xa2", "あ"}, {50220, "\x1b$B$\"", "あ"}, {7, "\xfc", "ü"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = {0};
        codepage_decode(&text, cases[i].codepage, span_of(cases[i].bytes));
        assert_string_equal(buffer_text(&text), cases[i].text);
        buffer_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(compressed_rtf_expands_as_the_specification_says),
        cmocka_unit_test(compressed_rtf_with_a_wrong_checksum_is_incomplete),
        cmocka_unit_test(tnef_text_is_in_the_stated_code_page),
        cmocka_unit_test(tnef_may_end_in_a_line_break_but_in_nothing_else),
        cmocka_unit_test(a_count_of_properties_that_are_not_there_ends_at_once),
        cmocka_unit_test(the_code_pages_of_mail_are_known),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
