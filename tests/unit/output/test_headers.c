#include "dns/rdata.h"
#include "output/headers.h"
#include "tests/unit/support/unit.h"

static const struct settings with_text = {.header_text = true};

static void add_block(struct buffer *out, struct listing *listing)
{
    struct result result = {.settings = &with_text,
                            .status = STATUS_YES,
                            .by = "mx.example.net",
                            .checked = 9,
                            .found = 1,
                            .roles = listing->roles,
                            .flags = listing->flags,
                            .listings = listing};
    headers_add(out, &result);
}

TEST(fields_are_folded_between_parameters)
{
    const char *uri = "https://broker.example/?a=?b", *note = "f\u00fcr \"=?\"";
    struct listing listing = {
        .domain = "cheap.example",
        .roles = ROLE_FROM | ROLE_LINK,
        .flags = FLAG_SELF_PROMO,
        .dkim = "pass",
        .dnssec = true,
        .offer = {&(struct price){"EUR", "999"}, 1, .uris = {&uri, 1}, .notes = {&note, 1}},
    };
    struct buffer out = {0};
    add_block(&out, &listing);
    assert_string_equal(
        buffer_text(&out),
        "X-For-Sale-Status: yes; by=mx.example.net; checked=9; found=1; failed=0;\n"
        "\tskipped=0; roles=\"from,link\"; flags=\"self-promo\"\n"
        "X-For-Sale: cheap.example; roles=\"from,link\"; flags=\"self-promo\"; dkim=pass;\n"
        "\tdnssec=yes; fval=EUR999; furi=\"https://broker.example/?a=%3Fb\";\n"
        "\tftxt*=utf-8''f%C3%BCr%20%22%3D%3F%22\n");
    buffer_free(&out);
}

TEST(what_was_not_read_and_unlisted_lookalikes_follow_the_released_parameters)
{
    struct lookalike lookalike = {"acmebank-login.com", ROLE_FROM, "acmebank.com", "embedded"};
    struct result result = {.settings = &with_text,
                            .status = STATUS_UNKNOWN,
                            .limits = LIMIT_ATTACHMENT,
                            .unread = UNREAD_IMAGE | UNREAD_ENCRYPTED,
                            .lookalikes = {lookalike},
                            .lookalike_count = 1};
    struct buffer out = {0};
    headers_add(&out, &result);
    assert_string_equal(
        buffer_text(&out),
        "X-For-Sale-Status: unknown; checked=0; found=0; failed=0; skipped=0;\n"
        "\tpartial=\"attachment\"; unread=\"image,encrypted\"\n"
        "X-For-Sale-Lookalike: acmebank-login.com; roles=\"from\"; brand=acmebank.com\n");
    buffer_free(&out);
}

static void add_random_record(struct buffer *rdata, uint64_t *seed, const char *start,
                              const char *const *pieces, uint32_t piece_count)
{
    struct buffer text = {0};
    buffer_printf(&text, "v=FORSALE1;%s", start);
    for (uint32_t count = random_below(seed, 240); count > 0 && text.len < 240; count--)
        buffer_add_text(&text, pieces[random_below(seed, piece_count)]);
    rdata_add_strings(rdata, buffer_span(&text));
    buffer_free(&text);
}

static void assert_stays_text(struct span block)
{
    assert_int_equal(span_find_text(block, "=?"), block.len);
    assert_int_equal(span_find_text(block, " flags="), block.len);
    assert_int_equal(span_find_text(block, "\tflags="), block.len);
    assert_false(span_has(block, '\\'));
    while (block.len) {
        struct span line = span_cut(&block, '\n');
        assert_in_range(line.len, 2, 800);
        assert_true(span_take(&line, "\t") || span_starts(line, LISTING_HEADER));
        for (size_t i = 0; i < line.len; i++)
            assert_true(line.ptr[i] == ' ' || ascii_is_visible(line.ptr[i]));
    }
}

TEST(whatever_a_holder_writes_stays_text)
{
    const char *const pieces[] = {"\xff", "=",       "?",  ";flags=", "\u58f2", "%20",
                                  "'",    " flags=", "\"", "\\",      "\r\n"};
    size_t uris = 0;
    for (uint64_t seed = 10023, round = 0; round < 2000; round++) {
        struct buffer uri = {0}, text = {0}, out = {0};
        struct arena arena = {0};
        struct listing listing = {.domain = "a.example"};
        add_random_record(&uri, &seed, "furi=https://a.example/", pieces + 1,
                          1 + random_below(&seed, 10));
        add_random_record(&text, &seed, "ftxt=", pieces, 1 + random_below(&seed, 11));
        assert_true(offer_read(&listing.offer,
                               (struct span[]){buffer_span(&uri), buffer_span(&text)}, 2, SIZE_MAX,
                               &arena));
        uris += listing.offer.uris.count;
        add_block(&out, &listing);
        assert_stays_text(buffer_span(&out));
        buffer_free(&uri);
        buffer_free(&text);
        buffer_free(&out);
        arena_free(&arena);
    }
    assert_in_range(uris, 500, 1900);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fields_are_folded_between_parameters),
        cmocka_unit_test(what_was_not_read_and_unlisted_lookalikes_follow_the_released_parameters),
        cmocka_unit_test(whatever_a_holder_writes_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
