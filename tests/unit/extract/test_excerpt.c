#include "extract/excerpt.h"
#include "tests/unit/support/extraction.h"
#include "tests/unit/support/unit.h"

enum { KIB = 1024 };

static void add_passage(struct excerpt *excerpt, struct span text, uint64_t cut)
{
    struct stream *stream = excerpt_stream(excerpt, PASSAGE_TEXT, false);
    while (text.len)
        stream_write(stream, extraction_take_chunk(&text, &cut));
    stream_close(&stream);
}

/* Filler with a numbered sentence about a name now and then. */
static void add_padded_names(struct buffer *text, uint64_t seed, unsigned names)
{
    for (unsigned name = 0; name < names; name++) {
        for (uint32_t words = random_below(&seed, 2) ? random_below(&seed, 9000) : 20; words;
             words--)
            buffer_add_text(text, "word. ");
        buffer_printf(text, "We sell name%u.example to you. ", name);
    }
}

TEST(names_outlast_padding_however_it_is_cut)
{
    enum { NAMES = 20 };
    for (uint64_t seed = 2; seed < 8; seed++) {
        unsigned limits = 0;
        struct excerpt excerpt = {.limits = &limits};
        struct buffer text = {0};
        add_padded_names(&text, seed, NAMES);
        add_passage(&excerpt, buffer_span(&text), CUT_WHOLE);
        add_passage(&excerpt, buffer_span(&text), seed);
        struct span kept = buffer_span(&excerpt.passages[0].text);
        assert_true(span_equal(kept, buffer_span(&excerpt.passages[1].text)));
        for (unsigned name = 0; name < NAMES; name++) {
            buffer_clear(&text);
            buffer_printf(&text, "We sell name%u.example to you.", name);
            assert_true(span_find_text(kept, buffer_text(&text)) < kept.len);
        }
        assert_int_equal(limits, 0);
        buffer_free(&text);
        excerpt_free(&excerpt);
    }
}

TEST(memory_is_bounded)
{
    unsigned limits = 0;
    struct excerpt excerpt = {.limits = &limits};
    struct buffer text = {0};
    while (text.len < (size_t)100 * KIB)
        buffer_add_text(&text, "name.example ");
    for (size_t i = 0; i < 100; i++) {
        add_passage(&excerpt, buffer_span(&text), CUT_WHOLE);
        excerpt_field(&excerpt, span_of("To"), buffer_span(&text));
    }
    size_t held = 0;
    for (size_t i = 0; i < excerpt.passage_count; i++)
        held += excerpt.passages[i].text.len;
    assert_in_range(held, 100 * KIB, 128 * KIB);
    assert_int_equal(excerpt.fields[KEPT_SHOWN_RECIPIENTS].len, 4 * KIB);
    buffer_free(&text);
    excerpt_free(&excerpt);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_outlast_padding_however_it_is_cut),
        cmocka_unit_test(memory_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
