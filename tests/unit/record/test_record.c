#include "record/offer.h"
#include "record/presentation.h"
#include "record/record.h"
#include "result/flags.h"
#include "result/limits.h"
#include "result/roles.h"
#include "tests/unit/support/unit.h"

#define FAULT(name) (1U << FAULT_##name)

static void assert_reads(const char *typed, unsigned faults, const char *value)
{
    struct buffer rdata = {0};
    struct record record = {0};
    assert_true(presentation_to_rdata(&rdata, span_of(typed), &(struct error){0}));
    assert_true(record_read(&record, buffer_span(&rdata)));
    if (record.faults != faults || (record.tag != TAG_NONE) != (value != NULL))
        fail_msg("%s: faults %#x, tag %d", typed, record.faults, record.tag);
    if (value)
        assert_string_equal(buffer_text(&record.value), value);
    assert_int_equal(record_has_version(buffer_span(&rdata)), !(faults & FAULT(NO_VERSION)));
    record_free(&record);
    buffer_free(&rdata);
}

TEST(the_version_tag_must_be_exact)
{
    assert_reads("v=FORSALE1;", 0, NULL);
    const char *others[] = {"",
                            "v=FORSALE1",
                            "v=forsale1;",
                            " v=FORSALE1;",
                            "v=FORSALE10;",
                            "v=FORSALE1 ;",
                            "\"v=spf1\" \"v=FORSALE1;\""};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_reads(others[i], FAULT(NO_VERSION), NULL);
}

TEST(strings_are_joined_even_inside_the_tag)
{
    assert_reads("\"v=FOR\" \"\" \"SALE1;fval=EUR5\"", FAULT(SEVERAL_STRINGS), "EUR5");
}

TEST(what_looks_like_an_escape_in_the_rdata_is_none)
{
    assert_reads("v=FORSALE1\\\\059", FAULT(NO_VERSION), NULL);
    assert_reads("v=FORSALE1;fval=EUR\\\\057", FAULT(BAD_PRICE), NULL);
    assert_reads("v=FORSALE1;ftxt=\\\\065", 0, "\\065");
}

TEST(content_is_one_pair)
{
    assert_reads("v=FORSALE1;  fval=USD750", FAULT(SPACES), "USD750");
    assert_reads("v=FORSALE1; ", FAULT(SPACES), NULL);
    assert_reads("v=FORSALE1;fcod=a;ftxt=b", FAULT(SEMICOLON), "a;ftxt=b");
    assert_reads("v=FORSALE1;foo=bar", FAULT(UNKNOWN_TAG), NULL);
    assert_reads("v=FORSALE1;FVAL=EUR1", FAULT(NO_TAG), NULL);
    assert_reads("v=FORSALE1;fval", FAULT(NO_TAG), NULL);
    assert_reads("v=FORSALE1;=x", FAULT(NO_TAG), NULL);
    assert_reads("v=FORSALE1;ftxt=", FAULT(EMPTY_VALUE), NULL);
}

TEST(a_value_has_at_most_239_octets)
{
    struct buffer text = {0};
    buffer_printf(&text, "v=FORSALE1;fcod=%0239d", 0);
    assert_reads(buffer_text(&text), 0, buffer_text(&text) + strlen("v=FORSALE1;fcod="));
    buffer_add_byte(&text, '0');
    assert_reads(buffer_text(&text), FAULT(LONG_VALUE) | FAULT(SEVERAL_STRINGS), NULL);
    buffer_free(&text);
}

TEST(values_come_out_as_safe_text)
{
    assert_reads("v=FORSALE1;ftxt=\\229\\163\\178", 0, "\u58f2");
    assert_reads("v=FORSALE1;ftxt=a\\013\\010b\\255\\027", FAULT(ODD_TEXT), "a  b\ufffd\ufffd");
    assert_reads("v=FORSALE1;fcod=\\000\\\\\\200", 0, "\\000\\092\\200");
}

TEST(prices_follow_the_grammar)
{
    assert_reads("v=FORSALE1;fval=BTC0.000010", FAULT(UNKNOWN_CURRENCY), "BTC0.000010");
    const char *bad[] = {"999",   "EUR",   "EUR.5", "EUR5.", "EUR1.2.3",
                         "EUR-1", "EUR 1", "EUR1 ", "Eur1"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(price_is_valid(span_of(bad[i])));
}

static bool is_below(const char *amount, const char *limit)
{
    return price_is_below(&(struct price){"EUR", amount}, &(struct price){"EUR", limit});
}

TEST(amounts_compare_as_numbers_of_any_length)
{
    assert_true(is_below("9.99999999999999999999999", "10"));
    assert_true(is_below("0000009", "10"));
    assert_true(is_below("10.09", "10.1"));
    assert_false(is_below("10.00", "10"));
    assert_false(is_below("10", "010.0"));
    assert_false(is_below("18446744073709551617", "10"));
    assert_false(price_is_below(&(struct price){"JPY", "1"}, &(struct price){"EUR", "10"}));
}

TEST(zone_file_lines_are_read_and_their_faults_named)
{
    assert_reads("_for-sale 300 IN TXT ( \"v=FORSALE1;ftxt=\\\"a\\\"\" ) ; note", 0, "\"a\"");
    assert_reads("v=FORSALE1;ftxt=say TXT \"hi\"", 0, "say TXT \"hi\"");
    const char *bad[] = {"\"open", "a\\25", "a\\256", "\"a\" b"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        struct buffer rdata = {0};
        assert_false(presentation_to_rdata(&rdata, span_of(bad[i]), &(struct error){0}));
        buffer_free(&rdata);
    }
}

TEST(an_offer_does_not_depend_on_the_order_of_its_records)
{
    struct span rdata[] = {
        BYTES("\x15v=FORSALE1;furi=tel:1"),       BYTES("\x1av=FORSALE1;furi=http://a.b"),
        BYTES("\x1bv=FORSALE1;furi=https://z.b"), BYTES("\x1bv=FORSALE1;furi=https://y.b"),
        BYTES("\x1av=FORSALE1;furi=mailto:a@b"),  BYTES("\x14v=FORSALE1;fval=USD1"),
        BYTES("\x14v=FORSALE1;fval=EUR2"),        BYTES("\x15v=FORSALE1; fval=EUR2"),
        BYTES("\x13v=FORSALE1;furi=x:y"),
    };
    const char *uris[] = {"https://y.b", "https://z.b", "http://a.b", "mailto:a@b", "tel:1"};
    for (uint64_t seed = 1, round = 0; round < 100; round++) {
        struct span *other = &rdata[random_below(&seed, COUNT_OF(rdata))], first = rdata[0];
        rdata[0] = *other;
        *other = first;
        struct arena arena = {0};
        struct offer offer;
        assert_true(offer_read(&offer, rdata, COUNT_OF(rdata), SIZE_MAX, &arena));
        assert_int_equal(offer.flags, FLAG_UNSAFE_URI);
        assert_int_equal(offer.price_count, 2);
        assert_string_equal(offer.prices[0].currency, "EUR");
        assert_int_equal(offer.uris.count, COUNT_OF(uris));
        for (size_t i = 0; i < COUNT_OF(uris); i++)
            assert_string_equal(offer.uris.items[i], uris[i]);
        arena_free(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_version_tag_must_be_exact),
        cmocka_unit_test(strings_are_joined_even_inside_the_tag),
        cmocka_unit_test(what_looks_like_an_escape_in_the_rdata_is_none),
        cmocka_unit_test(content_is_one_pair),
        cmocka_unit_test(a_value_has_at_most_239_octets),
        cmocka_unit_test(values_come_out_as_safe_text),
        cmocka_unit_test(prices_follow_the_grammar),
        cmocka_unit_test(amounts_compare_as_numbers_of_any_length),
        cmocka_unit_test(zone_file_lines_are_read_and_their_faults_named),
        cmocka_unit_test(an_offer_does_not_depend_on_the_order_of_its_records),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
