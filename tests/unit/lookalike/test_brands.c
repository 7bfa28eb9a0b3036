#include <stdio.h>

#include "lookalike/brands.h"
#include "names/host.h"
#include "tests/unit/support/unit.h"

static struct suffix_list *suffixes;

static void parse(struct span text, char name[HOST_SIZE])
{
    assert_int_equal(host_parse(text, name), HOST_NAME);
}

static struct table exceptions;

/* `domains` are separated by spaces. */
static struct brands *protect(const char *domains)
{
    struct brands *brands = brands_new(suffixes, &exceptions);
    for (struct span rest = span_of(domains); rest.len > 0;) {
        char name[HOST_SIZE];
        parse(span_cut(&rest, ' '), name);
        assert_true(brands_add(brands, name));
    }
    assert_true(brands_finish(brands));
    return brands;
}

/* Each of `names` gives `expected`: "none", "own BRAND" or "KIND BRAND". */
static void expect(const char *domains, const char *expected, const char *names)
{
    struct brands *brands = protect(domains);
    for (struct span rest = span_of(names); rest.len > 0;) {
        struct span text = span_cut(&rest, ' ');
        char name[HOST_SIZE];
        parse(text, name);
        struct brand_match match = brands_match(brands, name);
        struct buffer got = {0};
        if (match.relation == BRAND_NONE) {
            buffer_add_text(&got, "none");
        } else {
            buffer_printf(&got, "%s ", match.relation == BRAND_OWN ? "own" : match.kind);
            host_add_unicode(&got, match.brand);
        }
        if (!span_is(buffer_span(&got), expected))
            fail_msg("%.*s gives \"%s\", not \"%s\"", SPAN_ARGS(text), buffer_text(&got), expected);
        buffer_free(&got);
    }
    brands_free(brands);
}

TEST(protected_names_are_own_and_never_lookalikes)
{
    expect("paypal.com", "own paypal.com", "paypal.com www.paypal.com paypa1.paypal.com");
    expect("paypal.com paypa1.com", "own paypa1.com", "paypa1.com a.paypa1.com");
    expect("paypal.com pay.paypal.com", "own pay.paypal.com", "a.pay.paypal.com");
    expect("paypal.com", "none", "com co.uk example.com");
    expect("", "none", "paypal.com");
}

TEST(a_tenant_protects_only_itself)
{
    const char *known = "acmebank.com acmebank.sharepoint.com hp.sharepoint.com";
    expect(known, "own acmebank.sharepoint.com", "acmebank.sharepoint.com");
    expect(known, "none", "sharepoint.com sharepoint.net sharep0int.com hr.sharepoint.com");
    expect(known, "subdomain acmebank.com", "acmebank-hr.sharepoint.com acmebank.okta.com");
    expect(known, "typo acmebank.sharepoint.com", "acmebamk.sharepoint.com");
    const char *const others[] = {"ing.nl ing.deskly.com", "ing.deskly.com ing.nl",
                                  "ing.deskly.com www2.ing.nl", "ing.nl abcprod.deskly.com"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        expect(others[i], "none", "deskly.com deskly.net desk1y.com king.deskly.com");
    expect(others[0], "subdomain ing.nl", "ing-login.deskly.com");
    expect("acmebank.deskly.com", "none", "deskly.net zenith.deskly.com");
    expect("webmail.deskly.com", "other-suffix webmail.deskly.com", "deskly.net");
    expect("zendesk.com help.zendesk.com", "other-suffix zendesk.com", "zendesk.net");
}

TEST(unicode_confusables)
{
    expect("paypal.com", "confusable paypal.com",
           "pаypal.com раураӏ.com pàypäl.com paypał.com ρaypal.net pаypal-login.com");
    expect("facebook.com", "confusable facebook.com", "faceвooк.com fącebøøk.com");
    expect("microsoft.com", "confusable microsoft.com", "мicrosofт.com ṃıcrosoft.com");
    expect("hp.com", "confusable hp.com", "һр.com");
    expect("paypal.com", "none", "пример.com 例え.jp pжжpal.com");
}

TEST(ascii_confusables)
{
    expect("microsoft.com", "ascii-confusable microsoft.com",
           "rnicrosoft.com micr0s0ft.com m1crosoft.com rnlcr0soft.co.uk rnicrosoft-help.com");
    expect("twitter.com", "ascii-confusable twitter.com", "tvvitter.com");
    expect("western.com", "ascii-confusable western.com", "westem.com vvestem.com");
    expect("oracle.com", "ascii-confusable oracle.com", "orade.com orac1e.com");
    expect("ibm.com", "ascii-confusable ibm.com", "1brn.com");
    expect("ibm.com", "none", "ibr-n.com ibnr.com 2bm.com");
}

TEST(one_typo_but_not_two)
{
    expect("paypal.com", "typo paypal.com",
           "paypall.com xpaypal.com payxpal.com aypal.com paypa.com apypal.com "
           "paypla.com baypal.com paypak.com paypl.net payp1.com pаypl.com paypl-login.com");
    expect("western.com", "typo western.com", "westenr.com westen.com wesem.com");
    expect("paypal.com", "none", "pypl.com baybal.com apypla.com payroll.com papalvisit.com");
}

TEST(added_words_and_hyphens)
{
    expect("paypal.com", "added-word paypal.com",
           "paypal-login.com secure-paypal.net paypalzebra.com notpaypal.com mypaypalzebra.com "
           "paypal24.com pay-pal-help.com wwwpaypal.com paypal-com.net");
    expect("microsoft.com", "added-word microsoft.com", "anymicrosoftthing.com");
    expect("paypal.com", "hyphen paypal.com", "pay-pal.com p-a-y-pal.org");
    expect("coca-cola.com", "hyphen coca-cola.com", "cocacola.com");
    expect("target.com", "none", "retargeting.com");
}

TEST(other_suffixes_and_subdomains)
{
    expect("paypal.com", "other-suffix paypal.com",
           "paypal.net paypal.co paypal.co.uk www.paypal.org paypal.github.io");
    expect("bbc.co.uk", "other-suffix bbc.co.uk", "bbc.uk bbc.com");
    expect("paypal.com", "subdomain paypal.com",
           "paypal.cheap.example paypal.com.cheap.example my-paypal.cheap.example pay.pal.com");
    expect("bbc.co.uk", "none", "itv.co.uk");
    expect("github.io", "none", "example.io");
}

TEST(short_names_do_not_match_everything)
{
    expect("x.com", "none", "y.com xx.com x-ray.com x-login.com box.com x.cheap.example");
    expect("hp.com", "none", "hq.com ph.com php.net hp-sauce.com hp.cheap.example");
    expect("hp.com", "added-word hp.com", "hp-support.com hpsupport.com");
    expect("ups.com", "none", "usp.com cups.com groups.com upstream.com upside.com");
    expect("ups.com", "added-word ups.com", "ups-zebra.com myups.com upstrackingnow.com");
    expect("ebay.com", "none", "bay.com eday.com thebay.com ebya-zebra.com");
    expect("ebay.com", "typo ebay.com", "ebya.com ebayy.com");
    expect("apple.com", "none", "pineapple.com appleton.com ample-room.com");
    expect("apple.com", "added-word apple.com", "appleid.com secureapple.com apple365.com");
}

TEST(short_names_match_when_the_change_is_no_chance)
{
    expect("ebay.com", "confusable ebay.com", "еьау.com eɓay.com ebəƴ.com");
    expect("ebay.com", "typo ebay.com", "ebayx.com ebxay.com edäy.com");
    expect("ebay.com", "none", "xebay.com ebayx.org");
    expect("ing.nl", "typo ing.nl", "inng.nl ínq.nl");
    expect("ing.nl", "none", "inng.com inq.nl img.nl");
    expect("hmrc.gov.uk", "typo hmrc.gov.uk", "hnnrc.uk");
}

TEST(several_similar_letters_are_one_typo)
{
    expect("google.com", "typo google.com", "gooqlc.com qooqle.com g00ql3.net");
    expect("microsoft.com", "typo microsoft.com", "nnicrosöft.com rrierosoft-login.com");
    expect("google.com", "none", "gooqlx.com");
}

TEST(an_ordinary_word_is_no_imitation)
{
    expect("ing.nl", "none",
           "banking.com mailing.com accounting.com tracking.net onlinebanking.nl homebanking.nl "
           "e-mailing.fr beveiliging.nl betaling.nl www.supporting.org");
    expect("ups.com", "none", "backups.com start-ups.com");
    expect("box.com", "none", "mailbox.org");
    expect("apple.com", "none", "apply.com ample.com apples.com apple-pie.com");
    expect("orange.fr", "none", "range.fr oranges.fr midrange.com");
    expect("target.com", "none", "targeting.com targeted-mail.com");
    expect("paypal.com", "none", "papal.com");

    expect("apple.com", "other-suffix apple.com", "apple.net");
    expect("apple.com", "added-word apple.com",
           "applesupport.com apple-iphone.com apple-pie-login.com apple-music.com");
    expect("amazon.com", "added-word amazon.com", "amazonstore.com amazon-deals.com");
    expect("café.fr", "confusable café.fr", "cafe.fr");
}

TEST(bait_words_come_in_five_languages)
{
    expect("ing.nl", "added-word ing.nl",
           "mying.com wwwing.nl mijning.nl inginloggen.nl meining.de ingkonto.de moning.fr "
           "ingsécurité.fr ingcuenta.es mijnveiliging.nl ingl0gin.com bank-ing.nl");
    expect("hp.com", "none", "www.hp-sauce.com");
}

TEST(the_suffix_of_a_brand_is_bait)
{
    expect("hmrc.gov.uk", "added-word hmrc.gov.uk", "hmrcgov.uk hmrcgovuk.com hmrc-gov.uk");
    expect("hmrc.gov.uk", "added-word hmrc.gov.uk", "hmrcuk.com hmrctaxrefund.com");
    expect("hmrc.gov.uk", "none", "hmrcukulele.com hmrctaxi.com");
    expect("bbc.co.uk", "added-word bbc.co.uk", "bbcco.uk bbccouk.com");
    expect("ing.nl", "added-word ing.nl", "ingnl.com");
    expect("hp.com", "subdomain hp.com", "hp.com.cheap.example");
    expect("sit.com", "none", "sitcom.net");
}

static void expect_name(const char *host, const char *name, bool is_weak)
{
    struct brands *brands = protect("acmebank.com apple.com ing.nl");
    struct brand_match match = brands_match(brands, host);
    assert_int_equal(match.relation, BRAND_LOOKALIKE);
    assert_string_equal(match.name, name);
    assert_int_equal(match.is_weak, is_weak);
    brands_free(brands);
}

TEST(a_match_gives_the_part_of_the_host_that_imitates)
{
    expect_name("a.b.acmebank-login.com", "acmebank-login.com", false);
    expect_name("acmebank.acmebamk.co.uk", "acmebamk.co.uk", false);
    expect_name("xn--bcher-kva.acmebank.com.cheap.example", "acmebank.com.cheap.example", false);
    expect_name("acmebank.cheap.example", "acmebank.cheap.example", false);
    expect_name("ing.nl.cheap.example", "ing.nl.cheap.example", false);
    expect_name("www.ing.unipi.it", "ing.unipi.it", true);
    expect_name("apple.stackexchange.com", "apple.stackexchange.com", true);
}

TEST(www_stands_for_its_domain)
{
    expect("www.acmebank.com", "own acmebank.com", "acmebank.com www.acmebank.com a.acmebank.com");
    expect("www.acmebank.com", "other-suffix acmebank.com", "acmebank.net");
    expect("www.com", "own www.com", "www.com");
}

TEST(an_exception_covers_what_is_under_it)
{
    struct brands *brands = protect("paypal.com");
    struct table_entry entries[2];
    assert_true(table_add(&exceptions, &entries[0], span_of("paypal-fans.org")));
    assert_true(table_add(&exceptions, &entries[1], span_of("paypal.com")));
    assert_int_equal(brands_match(brands, "www.paypal-fans.org").relation, BRAND_NONE);
    assert_int_equal(brands_match(brands, "paypal-fans.net").relation, BRAND_LOOKALIKE);
    assert_int_equal(brands_match(brands, "paypal.com").relation, BRAND_OWN);
    table_free(&exceptions);
    brands_free(brands);
}

TEST(protected_idns)
{
    expect("müller.de", "own müller.de", "xn--mller-kva.de");
    expect("müller.de", "confusable müller.de", "muller.de mùller.de");
    expect("müller.de", "typo müller.de", "mueller.de müllr.de");
    expect("straße.de", "confusable straße.de", "strasse.de");
    expect("сбербанк.рф", "typo сбербанк.рф", "сбербнак.рф");
    expect("сбербанк.рф", "added-word сбербанк.рф", "сбербанк-онлайн.com");
    expect("百度.cn", "other-suffix 百度.cn", "百度.com");
    expect("百度.cn", "none", "百货.cn 温度.cn");
    expect("삼성.com", "none", "삼정.com");
    expect("müller.de", "none", "bücher.de mütter.de");
}

TEST(protected_subdomains)
{
    expect("shop.acme.com", "none", "acme.com mail.acme.com shop.com shop.cheap.example");
    expect("shop.acme.com", "ascii-confusable shop.acme.com", "acrne.com shop.acrne.com");
    expect("eu.hp.com", "hyphen eu.hp.com", "eu-hp.net");
    expect("b.acme.com a.acme.com c.acme.com", "other-suffix a.acme.com", "acme.net");
    expect("a.acme.com acme.com b.acme.com", "other-suffix acme.com", "acme.net");
    expect("a.acme.com acme.com", "own acme.com", "acme.com b.acme.com");
}

TEST(the_closest_brand_wins_in_any_order)
{
    const char *const orders[] = {"paypal.com paypal.de paypals.com paypalbank.com pal.com",
                                  "pal.com paypalbank.com paypals.com paypal.de paypal.com"};
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        expect(orders[i], "ascii-confusable paypal.de", "paypa1.de");
        expect(orders[i], "other-suffix paypal.com", "paypal.org");
        expect(orders[i], "added-word paypalbank.com", "paypalbank-login.com");
        expect(orders[i], "hyphen paypal.com", "pay-pal.com");
    }
}

TEST(a_public_suffix_is_refused)
{
    struct brands *brands = protect("");
    assert_false(brands_add(brands, "co.uk"));
    assert_false(brands_add(brands, "paypal"));
    brands_free(brands);
}

static void random_label(uint64_t *seed, char *label, size_t length)
{
    for (size_t i = 0; i < length; i++)
        label[i] = (char)('a' + random_below(seed, 26));
    label[length] = '\0';
}

TEST(every_typo_is_found_among_many_brands)
{
    enum { COUNT = 2000, LENGTH = 12 };
    static char labels[COUNT][LENGTH + 1];
    struct brands *brands = protect("");
    uint64_t seed = 1;
    char name[HOST_SIZE];
    for (size_t i = 0; i < COUNT; i++) {
        random_label(&seed, labels[i], LENGTH);
        snprintf(name, sizeof name, "%.*s.com", LENGTH, labels[i]);
        assert_true(brands_add(brands, name));
    }
    for (size_t i = 0; i < COUNT; i++) {
        const char *label = labels[i];
        int at = (int)random_below(&seed, LENGTH - 1);
        char other = (char)('a' + random_below(&seed, 26));
        const char *edits[] = {"", (char[]){other, label[at], 0}, (char[]){other, 0},
                               (char[]){label[at + 1], label[at], 0}};
        for (int edit = 0; edit < 4; edit++) {
            snprintf(name, sizeof name, "%.*s%s%.*s.net", at, label, edits[edit], LENGTH,
                     label + at + (edit == 3 ? 2 : 1));
            struct brand_match match = brands_match(brands, name);
            assert_int_equal(match.relation, BRAND_LOOKALIKE);
            assert_memory_equal(match.brand, label, LENGTH);
        }
    }
    brands_free(brands);
}

TEST(a_failed_allocation_is_never_taken_for_no_match)
{
    for (unsigned nth = 1;; nth++) {
        fail_allocation(nth);
        struct brands *brands = brands_new(suffixes, &exceptions);
        bool added = brands && brands_add(brands, "shop.western.com");
        struct brand_match match = {.relation = BRAND_NO_MEMORY};
        if (added)
            match = brands_match(brands, "xn--vvstem-cva.com");
        bool failed = allocation_failed();
        brands_free(brands);
        assert_int_equal(match.relation, failed ? BRAND_NO_MEMORY : BRAND_LOOKALIKE);
        if (!failed)
            break;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tenant_protects_only_itself),
        cmocka_unit_test(protected_names_are_own_and_never_lookalikes),
        cmocka_unit_test(unicode_confusables),
        cmocka_unit_test(ascii_confusables),
        cmocka_unit_test(one_typo_but_not_two),
        cmocka_unit_test(added_words_and_hyphens),
        cmocka_unit_test(other_suffixes_and_subdomains),
        cmocka_unit_test(short_names_do_not_match_everything),
        cmocka_unit_test(short_names_match_when_the_change_is_no_chance),
        cmocka_unit_test(several_similar_letters_are_one_typo),
        cmocka_unit_test(an_ordinary_word_is_no_imitation),
        cmocka_unit_test(bait_words_come_in_five_languages),
        cmocka_unit_test(the_suffix_of_a_brand_is_bait),
        cmocka_unit_test(a_match_gives_the_part_of_the_host_that_imitates),
        cmocka_unit_test(www_stands_for_its_domain),
        cmocka_unit_test(an_exception_covers_what_is_under_it),
        cmocka_unit_test(protected_idns),
        cmocka_unit_test(protected_subdomains),
        cmocka_unit_test(the_closest_brand_wins_in_any_order),
        cmocka_unit_test(a_public_suffix_is_refused),
        cmocka_unit_test(every_typo_is_found_among_many_brands),
        cmocka_unit_test(a_failed_allocation_is_never_taken_for_no_match),
    };
    suffixes = suffix_list_load(NULL, &(struct error){0});
    int failed = suffixes ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
    suffix_list_free(suffixes);
    return failed;
}
