/* The budget of work: what fits into it, what does not, and where reading then stops. */
#include <zlib.h>

#include "extract/slicer.h"
#include "mail/quota.h"
#include "tests/unit/support/finds.h"

#define SENDER "From: a@example.net\n"

static void add_numbered(struct buffer *out, const char *before, const char *after, size_t count)
{
    for (size_t i = 0; i < count; i++)
        buffer_printf(out, "%s%zu%s", before, i, after);
}

static void add_repeated(struct buffer *out, const char *text, size_t count)
{
    while (count--)
        buffer_add_text(out, text);
}

/* Returns the work that is left on the account after earnings, and checks the limits. */
static int64_t read_and_free(struct buffer *message, unsigned limits)
{
    struct extraction extraction;
    extraction_begin(&extraction);
    extraction_read_message(&extraction, buffer_span(message), CUT_WHOLE);
    assert_int_equal(extraction.findings.limits, limits);
    int64_t work = extraction.findings.work;
    extraction_free(&extraction);
    buffer_free(message);
    return work;
}

/* Its links are all different, and every thousandth one has a new host. */
static void add_costly_pdf(struct buffer *out)
{
    struct buffer objects = {0};
    for (size_t host = 0; host < 300; host++) {
        buffer_printf(&objects, "/URI(http://h%zu.example)", host);
        add_numbered(&objects, "/URI(www.a.example/www.a/www.a/www.a/", ")", 1000);
    }
    uLongf len = compressBound(objects.len);
    buffer_add_text(out, "/Type/ObjStm/Filter/FlateDecode>>stream\n");
    assert_true(buffer_reserve(out, len));
    assert_int_equal(
        compress2((Bytef *)out->data + out->len, &len, (const Bytef *)objects.data, objects.len, 1),
        Z_OK);
    out->len += len;
    buffer_free(&objects);
}

/* Feeds a PDF as a check does, and describes the findings. */
static void read_in_slices(struct span pdf, uint64_t cut, struct buffer *found)
{
    struct extraction extraction;
    struct slicer slicer = {0};
    extraction_begin(&extraction);
    struct extractor extractor;
    extractor_init(&extractor, &extraction.findings, NULL);
    extractor_field(&extractor, span_of("Content-Type"), span_of("application/pdf"));
    while (pdf.len) {
        struct span chunk = extraction_take_chunk(&pdf, &cut);
        for (struct span slice; slicer_next(&slicer, &chunk, &slice);)
            extractor_body(&extractor, slice);
    }
    extractor_body(&extractor, slicer_rest(&slicer));
    extractor_finish(&extractor);
    extractor_free(&extractor);
    assert_int_equal(extraction.findings.limits, LIMIT_WORK);
    assert_in_range(extraction.findings.hosts.count, 10, 290);
    extraction_describe(&extraction, found);
    buffer_printf(found, " %lld", (long long)extraction.findings.work);
    extraction_free(&extraction);
}

TEST(reading_stops_at_the_same_place_however_the_message_is_cut)
{
    struct buffer pdf = {0}, whole = {0};
    add_costly_pdf(&pdf);
    read_in_slices(buffer_span(&pdf), CUT_WHOLE, &whole);
    for (uint64_t cut = CUT_BYTES; cut <= CUT_BYTES + 1; cut++) {
        struct buffer found = {0};
        read_in_slices(buffer_span(&pdf), cut, &found);
        assert_string_equal(buffer_text(&found), buffer_text(&whole));
        buffer_free(&found);
    }
    buffer_free(&pdf);
    buffer_free(&whole);
}

TEST(senders_are_found_after_the_budget_has_run_out)
{
    struct extraction extraction;
    struct buffer found = {0};
    extraction_begin(&extraction);
    extraction.findings.work = 2 * (int64_t)FREE_WORK;
    extraction_read_message(
        &extraction,
        span_of("Subject: a.example\n" SENDER "Reply-To: a@b\u00fccher.example\n\nb.example"),
        CUT_WHOLE);
    extraction_describe(&extraction, &found);
    assert_string_equal(buffer_text(&found),
                        "example.net=from xn--bcher-kva.example=reply-to partial=work");
    extraction_free(&extraction);
    buffer_free(&found);
}

static int64_t work_of_anchors(size_t segments)
{
    struct buffer message = {0};
    buffer_add_text(&message, HTML_HEAD "<base href=http://example.net/");
    add_repeated(&message, "a/", segments);
    buffer_add_text(&message, ">");
    add_repeated(&message, "<a href><a href=b>", 10000);
    return read_and_free(&message, 0);
}

TEST(a_long_base_is_paid_for_once)
{
    enum { PER_ANCHOR = 5 };
    assert_true(work_of_anchors(140) - work_of_anchors(1) < (int64_t)20000 * PER_ANCHOR);
}

TEST(a_table_of_100000_rows_fits_without_what_it_earns)
{
    struct buffer message = {0};
    buffer_add_text(&message, PLAIN_HEAD);
    for (size_t row = 0; row < 100000; row++)
        buffer_printf(&message,
                      "%zu\tWidget no. %zu, blue\t%zu.50\t2024-01-02\tjoe%zu@example.net\n", row,
                      row * 7919, row % 900, row);
    int64_t earned = (int64_t)message.len * WORK_PER_BYTE;
    assert_true(read_and_free(&message, 0) + earned < FREE_WORK);
}

/* Each input is much dearer than plain words, so a reader that counted nothing for it would fail.
 */
TEST(each_costly_step_is_counted)
{
    static const char *const cases[][2] = {
        {PLAIN_HEAD, "a.zz "},
        {PLAIN_HEAD, "\u043f.\u0440\u0444 "},
        {PLAIN_HEAD, "Abcde .com "},
        {PLAIN_HEAD, "<http://a\n.com>"},
        {PLAIN_HEAD, "+1234567 "},
        {PLAIN_HEAD "http://a.com/", "%252525252541&"},
        {PLAIN_HEAD "http://a.com/", "aHR0cHM6Ly9hLmNvbS9h."},
        {PLAIN_HEAD "http://a.com/", "eJxLTBwFo2AUjAIAqQ3vVQ&"},
        {HTML_HEAD, "&a;"},
        {HTML_HEAD, "<a srcdoc=a>"},
        {HTML_HEAD, "<a href=data:text/html,a>"},
        {HTML_HEAD, "<a href=mailto:a@b.com>"},
        {HTML_HEAD "<style>", "\\61"},
        {"Content-Type: text/calendar\n\n", "X-ALT-DESC:a\n"},
        {"Content-Type: application/pdf\n\n", "/"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer message = {0};
        buffer_add_text(&message, cases[i][0]);
        add_repeated(&message, cases[i][1], 1000);
        if (read_and_free(&message, 0) <= 0)
            fail_msg("\"%s\" costs no more than it earns", cases[i][1]);
    }
    struct buffer words = {0};
    buffer_add_text(&words, PLAIN_HEAD);
    add_repeated(&words, "Plain words. ", 1000);
    assert_true(read_and_free(&words, 0) < 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_stops_at_the_same_place_however_the_message_is_cut),
        cmocka_unit_test(senders_are_found_after_the_budget_has_run_out),
        cmocka_unit_test(a_long_base_is_paid_for_once),
        cmocka_unit_test(a_table_of_100000_rows_fits_without_what_it_earns),
        cmocka_unit_test(each_costly_step_is_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
