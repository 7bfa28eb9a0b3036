#include "mail/date.h"
#include "tests/unit/support/unit.h"

TEST(every_spelling_gives_the_same_moment)
{
    const char *const dates[] = {
        " Thu, 22 Aug 2002 11:36:00 +0000",
        "22 aug 02 11:36 GMT",
        "Thu,22 Aug 102 07:36:00 EDT",
        "22 Aug 2002 03:36:00 PST",
        "Thu, 22 Aug 2002\r\n\t17:06:00 +0530 (IST)",
        "22 Aug 2002 11:36:00",
    };
    for (size_t i = 0; i < COUNT_OF(dates); i++)
        assert_int_equal(mail_date_parse(span_of(dates[i])), 1030016160);
}

TEST(anything_else_gives_zero)
{
    const char *const dates[] = {"",
                                 "Thu",
                                 "22 Aug 2002",
                                 "22 Foo 2002 11:36",
                                 "32 Aug 2002 11:36",
                                 "22 Aug 1902 11:36",
                                 "22 Aug 20020 11:36"};
    for (size_t i = 0; i < COUNT_OF(dates); i++)
        assert_int_equal(mail_date_parse(span_of(dates[i])), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_same_moment),
        cmocka_unit_test(anything_else_gives_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
