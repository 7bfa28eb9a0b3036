#include "pitch/fold.h"
#include "pitch/tokens.h"
#include "tests/unit/support/unit.h"

static void describe(struct buffer *out, const struct token *token)
{
    if (out->len)
        buffer_add_text(out, token->gap == GAP_LINE ? " | " : token->gap ? " . " : " ");
    if (token->kind == TOKEN_PRICE)
        buffer_printf(out, "$%llu", (unsigned long long)token->amount);
    else if (token->kind == TOKEN_WORD && token->phrase)
        buffer_printf(out, "<%s>", token->phrase->text);
    else
        buffer_add_text(out,
                        (const char *[]){"w", "", "NAME", "HOME", "other", "@", "n"}[token->kind]);
}

static void expect_as(enum passage_kind kind, const char *text, const char *expected)
{
    static const char *const listed[] = {"acme.com", "my-firm.co.uk", "muller.de"};
    struct table_entry entries[COUNT_OF(listed)];
    struct table names = {0};
    for (size_t i = 0; i < COUNT_OF(listed); i++)
        assert_true(table_add(&names, &entries[i], span_of(listed[i])));
    struct buffer folded = {0}, tokens = {0}, found = {0};
    fold_text(&folded, span_of(text), kind);
    tokens_read(&tokens, buffer_span(&folded), &names);
    for (size_t i = 0; i < tokens.len / sizeof(struct token); i++)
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
        "ACME.com",         "www.acme.com",
        "acme (dot) com",   "acme[.]com",
        "Acme .com",        "acme . com",
        "acme dot com",     "ac\u200bme.com",
        "ＡＣＭＥ．ｃｏｍ", "*acme.com*.",
        "Müller.de",        "my-firm (punt) co (punt) uk",
        "域名acme.com出售", "acme.com <http://acme.com>",
        "Acme. com",
    };
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        expect(spellings[i], "NAME");
}

TEST(what_only_contains_a_name)
{
    expect("https://www.acme.com/", "HOME");
    expect("acme.com/shop", "@");
    expect("ann@acme.com", "@");
    expect("shop.acme.com", "other");
    expect("acme.com.au", "other");
    expect("acme.community", "other");
    expect("https://other.example/?u=acme.com", "@");
    expect("Acme. Comet", "w . w");
}

TEST(prices_as_each_country_writes_them)
{
    static const char *const prices[] = {
        "$1,250", "€ 1.250,-", "1 250,00 €", "EUR1250",    "CHF 1'250",
        "£1250",  "1.25k USD", "1250 euro",  "$1,250 USD", "1250 zł",
    };
    for (size_t i = 0; i < COUNT_OF(prices); i++)
        expect(prices[i], "$1250");
    expect("1250 cows", "n w");
    expect("acme.com (kits $600) zzz $700", "NAME w n w $700");
    expect("acme.com ($600)", "NAME $600");
    expect("$99999999999999999999", "$0");
}

TEST(the_longest_phrase_in_whole_words)
{
    expect("Domain-Name", "<domain name>");
    expect("À VENDRE", "<a vendre>");
    expect("Verlängerung", "<verlanger*>");
    expect("seller", "<seller>");
    expect("sellotape", "w");
    expect("zzz .com", "w <.com>");
    expect("domain.example", "other");
}

TEST(lines_as_a_reader_sees_them)
{
    expect("zzz\r\n\r\nacme.com! zzz", "w | NAME . w");
    expect("zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz for\r\nsale",
           "w <for sale>");
    expect_as(PASSAGE_HTML, "for\n  sale\x1e\x1e acme.com\x1f$30", "<for sale> | NAME $30");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_in_any_spelling),
        cmocka_unit_test(what_only_contains_a_name),
        cmocka_unit_test(prices_as_each_country_writes_them),
        cmocka_unit_test(the_longest_phrase_in_whole_words),
        cmocka_unit_test(lines_as_a_reader_sees_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
