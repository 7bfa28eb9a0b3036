#include "pitch/fold.h"
#include "pitch/tokens.h"
#include "tests/unit/support/unit.h"

static void describe(struct buffer *out, const struct token *token)
{
    buffer_add_text(out, out->len ? " " : "");
    buffer_add_text(out, token->is_quoted ? ">" : "");
    if (token->kind == TOKEN_PRICE)
        buffer_printf(out, "$%u", token->amount);
    else if (token->name)
        buffer_add_text(out, token->kind == TOKEN_NAME ? "NAME" : "SITE");
    else
        buffer_add(out, token->ends_line ? span_of("|") : token->text);
}

static void expect_as(enum passage_kind kind, const char *text, const char *expected)
{
    static const char *const listed[] = {"acme.com", "my-firm.co.uk", "muller.de",
                                         "acme",     "my-firm",       "muller"};
    struct table_entry entries[COUNT_OF(listed)];
    struct table names = {0};
    for (size_t i = 0; i < COUNT_OF(listed); i++)
        assert_true(table_add(&names, &entries[i], span_of(listed[i])));
    struct buffer folded = {0}, tokens = {0}, found = {0};
    fold_text(&folded, span_of(text), kind);
    tokens_read(&tokens, buffer_span(&folded), &names);
    for (size_t i = 0; i + 1 < tokens.len / sizeof(struct token); i++)
        describe(&found, (const struct token *)tokens.data + i);
    if (strcmp(buffer_text(&found), expected) != 0)
        fail_msg("\"%s\" gave \"%s\"", text, buffer_text(&found));
    buffer_free(&folded);
    buffer_free(&tokens);
    buffer_free(&found);
    table_free(&names);
}

static void expect(const char *text, const char *expected)
{
    expect_as(PASSAGE_TEXT, text, expected);
}

TEST(a_name_in_any_spelling)
{
    static const char *const spellings[] = {
        "ACME.com",
        "www.acme.com",
        "acme (dot) com",
        "acme[.]com",
        "Acme .com",
        "acme . com",
        "acme dot com",
        "ac\u200bme.com",
        "ＡＣＭＥ．ｃｏｍ",
        "*acme.com*.",
        "Müller.de",
        "my-firm (punt) co (punt) uk",
        "acme.com <http://acme.com>",
        "Acme. com",
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        expect(spellings[i], "NAME");
}

TEST(what_only_contains_a_name)
{
    expect("https://www.acme.com/", "SITE");
    expect("acme.com/shop", "SITE");
    expect("ann@acme.com", "<address>");
    expect("shop.acme.com", "<other>");
    expect("acme.com.au", "<other>");
    expect("acme.community", "<other>");
    expect("https://other.example/?u=acme.com", "<link>");
    expect("Acme. Comet", "acme . comet");
}

TEST(prices_as_each_country_writes_them)
{
    static const char *const prices[] = {
        "$1,250", "€ 1.250,-", "1 250,00 €", "EUR1250",    "CHF 1'250",
        "£1250",  "1.25k USD", "1250 euro",  "$1,250 USD", "1250 zł",
    };
    for (size_t i = 0; i < COUNT_OF(prices); i++)
        expect(prices[i], "$1250");
    expect("1250 cows", "<number> cows");
    expect("acme.com ($600)", "NAME $600");
    expect("$99999999999999999999", "$0");
}

TEST(words_are_known_by_their_first_letters)
{
    expect("À VENDRE: Verlängerung, the .com?! Продаётся", "a vendr : verla , the .com ? прода");
    expect("域名acme.com出售", "域 名 NAME 出 售");
}

TEST(a_class_is_found_by_a_whole_word_or_its_start)
{
    assert_int_equal(word_class_of(span_of("sell")), WORD_SELL);
    assert_int_equal(word_class_of(span_of("sellers")), WORD_SELLER);
    assert_int_equal(word_class_of(span_of("sellotape")), WORD_OTHER);
    assert_int_equal(word_class_of(span_of("domainname")), WORD_DOMAIN);
    assert_int_equal(word_class_of(span_of("i")), WORD_WE);
}

TEST(lines_as_a_reader_sees_them)
{
    expect("a\r\n\r\nacme.com! b", "a | NAME . b");
    expect("zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz for\r\nsale",
           "zzzzz for sale");
    expect_as(PASSAGE_HTML, "for\n  sale\x1e\x1e acme.com\x1f$90", "for sale | NAME $90");
}

TEST(the_words_of_another_message_are_marked)
{
    expect("Al wrote:\n> a\nb", ">al >wrote >: >| >a >| b");
    expect("Al wrote:\na", ">al >wrote >: >| >a");
    expect("From: Al\na", "from : al | a");
    expect("-- Original message --\na", ">origi >messa >| >a");
    expect("a\nVon: Al\nb", "a | >von >: >al >| >b");
    expect("> zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz\nb", ">zzzzz >| b");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_in_any_spelling),
        cmocka_unit_test(what_only_contains_a_name),
        cmocka_unit_test(prices_as_each_country_writes_them),
        cmocka_unit_test(words_are_known_by_their_first_letters),
        cmocka_unit_test(a_class_is_found_by_a_whole_word_or_its_start),
        cmocka_unit_test(the_words_of_another_message_are_marked),
        cmocka_unit_test(lines_as_a_reader_sees_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
