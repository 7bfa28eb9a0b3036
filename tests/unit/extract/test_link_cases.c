/* Folders of messages in tests/data, with the hosts that each must and must not give. */
#include "base/input.h"
#include "tests/unit/support/finds.h"

static void read_case_file(const char *folder, struct span name, struct buffer *content)
{
    struct buffer path = {0};
    struct error error;
    buffer_printf(&path, "tests/data/%s/%.*s", folder, SPAN_ARGS(name));
    struct input *input = input_open(buffer_text(&path), &error);
    assert_non_null(input);
    for (struct span chunk; input_read(input, &chunk);)
        buffer_add(content, chunk);
    assert_true(input_close(input, &error));
    buffer_free(&path);
}

static void assert_hosts(const struct findings *findings, struct span file, struct span hosts,
                         bool are_found)
{
    while (hosts.len) {
        struct span host = span_cut(&hosts, ' ');
        if ((table_find(&findings->hosts, host) != NULL) != are_found)
            fail_msg("%.*s is wrong about %.*s", SPAN_ARGS(file), SPAN_ARGS(host));
    }
}

static void check_row(const char *folder, struct span row)
{
    struct span file = span_cut(&row, '\t');
    struct buffer message = {0};
    struct buffer found = {0};
    struct extraction extraction;
    read_case_file(folder, file, &message);
    extraction_begin(&extraction);
    extraction_read_message(&extraction, buffer_span(&message), CUT_WHOLE);
    assert_hosts(&extraction.findings, file, span_cut(&row, '\t'), true);
    assert_hosts(&extraction.findings, file, row, false);
    assert_int_equal(extraction.findings.limits, 0);
    extraction_describe(&extraction, &found);
    assert_finds(buffer_span(&message), buffer_text(&found));
    extraction_free(&extraction);
    buffer_free(&message);
    buffer_free(&found);
}

/* Returns how many messages it checked. */
static size_t check_folder(const char *folder)
{
    struct buffer table = {0};
    read_case_file(folder, span_of("expected.tsv"), &table);
    struct span rows = buffer_span(&table);
    size_t count = 0;
    for (span_cut(&rows, '\n'); rows.len; count++)
        check_row(folder, span_cut(&rows, '\n'));
    buffer_free(&table);
    return count;
}

TEST(every_case_gives_its_hosts_however_it_is_cut)
{
    assert_true(check_folder("link-cases") >= 44);
}

TEST(no_host_is_lost_or_invented_however_it_is_cut)
{
    assert_true(check_folder("lost-links") >= 29);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_case_gives_its_hosts_however_it_is_cut),
        cmocka_unit_test(no_host_is_lost_or_invented_however_it_is_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
