#include "pitch/resemblance.h"
#include "pitch/words.h"
#include "tests/unit/support/unit.h"

static void expect(const char *const pairs[][2], size_t count, bool expected)
{
    for (size_t i = 0; i < count; i++) {
        struct span first = span_of(pairs[i][0]);
        struct span second = span_of(pairs[i][1]);
        if (names_resemble(first, second) != expected || names_resemble(second, first) != expected)
            fail_msg("%s and %s", pairs[i][0], pairs[i][1]);
    }
}

TEST(related_names_resemble)
{
    static const char *const pairs[][2] = {
        {"ab.com", "ab.co.uk"},
        {"shop.com", "shop.de"},
        {"kestrel-roofing.com", "kestrelroofing.com"},
        {"cat.org", "cats.org"},
        {"box.com", "boxes.com"},
        {"bakery.com", "bakeries.com"},
        {"austinroofpros.com", "roofingaustin.com"},
        {"larkintechnotes.com", "larkinstechnotes.com"},
        {"colourlab.com", "colorlab.com"},
        {"nimbrel.com", "trynimbrel.com"},
        {"lumo.com", "getlumo.app"},
        {"acme.com", "acmetools.com"},
        {"abc.com", "abc-online.de"},
        {"abc.com", "abc-plumbing.com"},
        {"velo-brix.de", "velomanufaktur-brix.de"},
        {"bloombarrow.com", "bloomandbarrow.com"},
        {"bendkayaktours.com", "bendkayakco.com"},
        {"denverplumbing.com", "plumbingpros.net"},
        {"ottawaroofing.ca", "roofingottawa.ca"},
        {"hotel-fulda.de", "fuldazimmer.de"},
        {"tulsadrains.com", "tulsaplumbing.com"},
        {"oakdental.com", "riversidedental.com"},
        {"dach-kuhnert.de", "dachprofi.de"},
        {"lumo.com", "mylumo.com"},
    };
    expect(pairs, COUNT_OF(pairs), true);
}

TEST(chance_likeness_is_none)
{
    static const char *const pairs[][2] = {
        {"art.com", "smart.com"},
        {"firm.com", "confirm.com"},
        {"port.org", "support.com"},
        {"translate.com", "transit.org"},
        {"able.com", "table.com"},
        {"cat.org", "car.org"},
        {"education.org", "vacation.com"},
        {"interflora.com", "internet.org"},
        {"acmesolutions.com", "zenithsolutions.com"},
        {"bikes-online.de", "wein-online.de"},
        {"online.com", "shop.com"},
        {"one.co.uk", "two.co.uk"},
        {"anything.com", ""},
    };
    expect(pairs, COUNT_OF(pairs), false);
}

TEST(free_mail_is_known_by_its_whole_name)
{
    assert_true(words_is_free_mail("gmail.com"));
    assert_true(words_is_free_mail("yahoo.co.uk"));
    assert_false(words_is_free_mail("gmail.community"));
    assert_false(words_is_free_mail("yahoos.com"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(related_names_resemble),
        cmocka_unit_test(chance_likeness_is_none),
        cmocka_unit_test(free_mail_is_known_by_its_whole_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
