#include "pitch/pitch.h"
#include "result/flags.h"
#include "result/roles.h"
#include "tests/unit/support/unit.h"

#define OFFER "The domain acme.com is for sale."

static struct suffix_list *suffixes;

/* A message about acme.com. What is left out is as in a stranger's mail to a firm. */
struct sample {
    const char *field[2];
    const char *from;
    const char *to;
    const char *body;
    const char *page;
    bool is_enclosed;
    struct candidate candidate;
};

static void add_passage(struct excerpt *excerpt, enum passage_kind kind, const char *text,
                        bool is_enclosed)
{
    struct stream *stream = excerpt_stream(excerpt, kind, is_enclosed);
    stream_write(stream, span_of(text));
    stream_close(&stream);
}

static struct candidate weigh_noting(struct sample sample, unsigned *limits)
{
    struct excerpt excerpt = {.limits = limits};
    struct arena arena = {0};
    excerpt_recipient(&excerpt, span_of(sample.to ? sample.to : "<ann@firm.example>"));
    excerpt_field(&excerpt, span_of("From"), span_of(sample.from ? sample.from : "a@else.example"));
    excerpt_field(&excerpt, span_of(sample.field[0]), span_of(sample.field[1]));
    add_passage(&excerpt, PASSAGE_TEXT, sample.body, sample.is_enclosed);
    add_passage(&excerpt, PASSAGE_PAGES, sample.page, false);
    sample.candidate.name = "acme.com";
    pitch_weigh(&sample.candidate, 1, &excerpt, suffixes, &arena);
    *limits |= arena.failed ? LIMIT_MEMORY : 0;
    excerpt_free(&excerpt);
    arena_free(&arena);
    return sample.candidate;
}

static struct candidate weigh_sample(struct sample sample)
{
    unsigned limits = 0;
    struct candidate candidate = weigh_noting(sample, &limits);
    assert_int_equal(limits, 0);
    return candidate;
}

#define WEIGH(...) weigh_sample((struct sample){__VA_ARGS__})

TEST(each_reason_has_its_evidence)
{
    unsigned base = REASON_NAMED | REASON_OFFERED | REASON_SALE_WORDS | REASON_DOMAIN_WORDS;
    const char *offer = "Dear all, the domain acme.com is for sale.";
    const struct {
        struct sample sample;
        unsigned more;
    } cases[] = {
        {{.body = offer}, 0},
        {{.field = {"Subject", "=?utf-8?q?acme=2Ecom?="}, .body = offer},
         REASON_SUBJECT | REASON_REPEATED},
        {{.body = "Dear all, the domain acme.com is for sale at $900."}, REASON_PRICE},
        {{.body = "Dear all, the domain acme.com is for sale at $900.",
          .candidate = {.listed_price = 1000}},
         REASON_PRICE | REASON_LISTED_PRICE},
        {{.body = offer, .page = "market.example /buy/acme.com\n"}, REASON_MARKETPLACE},
        {{.body = offer, .page = "stats.example /sites/acme.com\n"}, 0},
        {{.body = offer, .page = "click.example /buy?u=https://acme.com/\n"}, 0},
        {{.body = offer, .page = "www.acme.com /buy/acme.com\n"}, 0},
        {{.body = offer, .candidate = {.gives_sales_page = true}}, REASON_SALE_CONTACT},
        {{.body = offer, .to = "ann@acme.net"}, REASON_TARGETED},
        {{.body = offer, .from = "Sam <sam@gmail.com>"}, REASON_FREE_MAIL},
        {{.body = offer, .from = "sam@gmail.com", .to = "ann@gmail.com"}, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(weigh_sample(cases[i].sample).reasons, base | cases[i].more);
}

TEST(each_doubt_overturns_a_plain_offer)
{
    assert_int_equal(WEIGH(.body = OFFER).flags, FLAG_PITCH);
    const struct sample samples[] = {
        {.body = OFFER, .to = "ann@mail.acme.com"},
        {.body = OFFER, .from = "bob@firm.example"},
        {.body = OFFER, .is_enclosed = true},
        {.body = "> " OFFER, .field = {"Subject", "Fwd: look"}},
        {.body = "--- Original Message ---\n" OFFER, .field = {"Subject", "FW: look"}},
        {.body = "Von: Sam\nBetreff: Hallo\n" OFFER, .field = {"Subject", "WG: Hallo"}},
        {.body = "No.\n> acme.com for sale, $900\n> " OFFER,
         .field = {"In-Reply-To", "<1@firm.example>"}},
        {.body = "Boats for sale, $900 or best offer. Interested?\nSam\nacme.com\nThis is private.",
         .from = "sam@gmail.com"},
        {.body = OFFER, .field = {"Auto-Submitted", " auto-replied"}},
        {.body = OFFER, .field = {"Content-Type", " multipart/report; boundary=b"}},
        {.body = OFFER, .field = {"List-Post", "<mailto:all@list.example>"}},
        {.body = OFFER, .field = {"In-Reply-To", "<1@mx.firm.example>"}},
        {.body = "Your domain acme.com is for sale."},
        {.body = OFFER " Renew it, or see the invoice."},
        {.body = "Bicycles are for sale at acme.com for $900."},
        {.body = "Acme.com: bicycles for sale, $900.", .candidate = {.roles = ROLE_FROM}},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        struct candidate candidate = weigh_sample(samples[i]);
        if (candidate.flags || candidate.reasons)
            fail_msg("sample %zu is flagged", i);
    }
}

TEST(a_subject_alone_makes_no_forward_and_no_reply)
{
    assert_int_equal(WEIGH(.body = OFFER, .field = {"Subject", "Fwd: look"}).flags, FLAG_PITCH);
    assert_int_equal(WEIGH(.body = "Well?\n> " OFFER, .field = {"Subject", "Re: look"}).flags,
                     FLAG_PITCH);
}

TEST(an_author_may_sell_the_domain_that_it_writes_from)
{
    assert_int_equal(WEIGH(.field = {"Subject", "acme.com"},
                           .body = "I am ready to sell this domain. Serious offers only.",
                           .candidate = {.roles = ROLE_FROM})
                         .flags,
                     FLAG_PITCH);
}

TEST(structure_is_enough_in_a_language_without_a_list)
{
    assert_int_equal(
        WEIGH(.field = {"Subject", "acme.com"}, .body = "Myyn osoitteen acme.com, 900 €.").flags,
        FLAG_PITCH);
}

TEST(one_listed_name_in_a_long_price_list)
{
    struct buffer list = {0};
    for (unsigned row = 0; row < 600; row++)
        buffer_printf(&list, row == 400 ? "acme.com\t$%u\n" : "name.example\t$%u\n", row);
    assert_true(WEIGH(.body = buffer_text(&list)).reasons & REASON_LIST);
    buffer_free(&list);
}

TEST(targeted_stands_without_a_pitch)
{
    assert_int_equal(WEIGH(.body = "Hello.", .to = "ann@acme.net").flags, FLAG_TARGETED);
    assert_int_equal(WEIGH(.body = "Hello.", .to = "ann@acme.com").flags, 0);
}

TEST(a_failed_allocation_is_noted)
{
    struct sample sample = {.field = {"Subject", "acme.com"}, .body = OFFER, .to = "a@acme.net"};
    unsigned nth = 1;
    for (bool has_failed = true; has_failed; nth++) {
        unsigned limits = 0;
        fail_allocation(nth);
        struct candidate candidate = weigh_noting(sample, &limits);
        has_failed = allocation_failed();
        assert_true(limits == LIMIT_MEMORY || candidate.flags == (FLAG_PITCH | FLAG_TARGETED));
    }
    assert_true(nth > 10);
}

TEST(any_mixture_of_fragments_is_read_safely)
{
    static const char *const fragments[] = {
        "acme",     ".",    "com", " ",        "\n",   "/", "//", "$",    "9",
        ",",        "k",    "(",   "dot",      ")",    "@", "-",  "www.", "http://",
        "for sale", "\xff", "é",   "\xcc\x81", "xn--", "'", "at", "\x1e", "가",
    };
    uint64_t seed = 10023;
    for (size_t round = 0; round < 3000; round++) {
        struct buffer text = {0};
        for (uint32_t count = random_below(&seed, 30); count; count--)
            buffer_add_text(&text, fragments[random_below(&seed, COUNT_OF(fragments))]);
        const char *all = buffer_text(&text);
        struct candidate candidate =
            WEIGH(.field = {"Subject", all}, .from = all, .to = all, .body = all, .page = all);
        assert_int_equal(candidate.reasons != 0, (candidate.flags & FLAG_PITCH) != 0);
        buffer_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_reason_has_its_evidence),
        cmocka_unit_test(each_doubt_overturns_a_plain_offer),
        cmocka_unit_test(a_subject_alone_makes_no_forward_and_no_reply),
        cmocka_unit_test(an_author_may_sell_the_domain_that_it_writes_from),
        cmocka_unit_test(structure_is_enough_in_a_language_without_a_list),
        cmocka_unit_test(one_listed_name_in_a_long_price_list),
        cmocka_unit_test(targeted_stands_without_a_pitch),
        cmocka_unit_test(a_failed_allocation_is_noted),
        cmocka_unit_test(any_mixture_of_fragments_is_read_safely),
    };
    struct error error;
    suffixes = suffix_list_load(NULL, &error);
    int failures = suffixes ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
    suffix_list_free(suffixes);
    return failures;
}
