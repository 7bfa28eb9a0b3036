#include "pitch/pitch.h"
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
    const char *also_listed;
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
    struct candidate candidates[] = {sample.candidate, {.name = sample.also_listed}};
    candidates[0].name = "acme.com";
    pitch_weigh(&(struct pitch_case){&excerpt, suffixes, model_shipped(), &arena, candidates,
                                     sample.also_listed ? 2 : 1},
                NULL, NULL);
    *limits |= arena.failed ? LIMIT_MEMORY : 0;
    excerpt_free(&excerpt);
    arena_free(&arena);
    return candidates[0];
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
        {{.body = "Dear all, the domain AcMe.com is for sale."}, REASON_CAPITALS},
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

TEST(rules_exempt_the_recipients_domain_and_bounces)
{
    assert_null(WEIGH(.body = OFFER).exemption);
    const struct sample samples[] = {
        {.body = OFFER, .to = "ann@mail.acme.com"},
        {.body = OFFER, .from = "MAILER-DAEMON@else.example"},
        {.body = OFFER, .field = {"Auto-Submitted", " auto-replied"}},
        {.body = OFFER, .field = {"Content-Type", " multipart/report; boundary=b"}},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        struct candidate candidate = weigh_sample(samples[i]);
        assert_non_null(candidate.exemption);
        assert_int_equal(candidate.score, 0);
    }
}

TEST(each_doubt_lowers_the_score_of_a_plain_offer)
{
    const struct sample samples[] = {
        {.body = OFFER, .from = "bob@firm.example"},
        {.body = OFFER, .is_enclosed = true},
        {.body = "> " OFFER, .field = {"Subject", "Fwd: look"}},
        {.body = "Schau.\nVon: Sam\nBetreff: Hallo\n" OFFER, .field = {"Subject", "WG: Hallo"}},
        {.body = OFFER, .field = {"List-Post", "<mailto:all@list.example>"}},
        {.body = OFFER, .field = {"In-Reply-To", "<1@mx.firm.example>"}},
        {.body = "Your domain acme.com is for sale."},
        {.body = "Bicycles are for sale at acme.com for $900."},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++)
        if (weigh_sample(samples[i]).odds >= WEIGH(.body = OFFER).odds)
            fail_msg("sample %zu casts no doubt", i);
}

TEST(what_the_record_says_counts)
{
    const char *body = "acme.com, $900";
    double plain = WEIGH(.body = body).odds;
    assert_true(WEIGH(.body = body, .candidate = {.listed_price = 900}).odds > plain);
    assert_true(WEIGH(.body = body, .candidate = {.gives_sales_page = true}).odds > plain);
}

TEST(other_listings_do_not_change_a_score)
{
    const char *body = "I sell AcMe.net, AcMe.com and https://acme.net/ for $900.";
    assert_true(WEIGH(.body = body).odds == WEIGH(.body = body, .also_listed = "acme.net").odds);
}

TEST(one_listed_name_in_a_long_price_list)
{
    struct buffer list = {0};
    for (unsigned row = 0; row < 600; row++)
        buffer_printf(&list, row == 400 ? "acme.com\t$%u\n" : "name.example\t$%u\n", row);
    unsigned reasons = WEIGH(.body = buffer_text(&list)).reasons;
    assert_true((reasons & REASON_LIST) && (reasons & REASON_ALONE));
    buffer_free(&list);
}

TEST(targeted_stands_without_a_pitch)
{
    assert_true(WEIGH(.body = "Hello.", .to = "ann@acme.net").is_targeted);
    assert_false(WEIGH(.body = "Hello.", .to = "ann@acme.com").is_targeted);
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
        assert_true(limits == LIMIT_MEMORY || candidate.odds == weigh_sample(sample).odds);
    }
    assert_true(nth > 5);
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
        assert_in_range(candidate.score, 0, 100);
        buffer_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_reason_has_its_evidence),
        cmocka_unit_test(rules_exempt_the_recipients_domain_and_bounces),
        cmocka_unit_test(each_doubt_lowers_the_score_of_a_plain_offer),
        cmocka_unit_test(what_the_record_says_counts),
        cmocka_unit_test(other_listings_do_not_change_a_score),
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
