#include "attachment/protocol.h"
#include "attachment/reply.h"
#include "tests/unit/support/unit.h"

static struct buffer received;
static unsigned limits, unread;
static struct attachments attachments;
static struct reply reply;

static struct stream *open_content(void *context, enum record_type content, struct span name)
{
    (void)context;
    buffer_printf(&received, "[%d%.*s]", content, SPAN_ARGS(name));
    return collecting_stream(&received, &limits);
}

static int set_up(void **state)
{
    (void)state;
    limits = unread = 0;
    attachments =
        (struct attachments){.handler.open = open_content, .limits = &limits, .unread = &unread};
    reply = (struct reply){.attachments = &attachments};
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    reply_finish(&reply);
    buffer_free(&received);
    return 0;
}

static bool accepts(unsigned type, const char *data)
{
    return reply_read_record(&reply, type, span_of(data));
}

TEST(the_text_stays_open_around_other_items)
{
    assert_true(accepts(RECORD_TEXT, "a") && accepts(RECORD_FILE, "name") &&
                accepts(RECORD_DATA, "b") && accepts(RECORD_TEXT, "c") &&
                accepts(RECORD_DATA, "outside an item"));
    assert_string_equal(buffer_text(&received), "[1]a[5name]bc");
    assert_int_equal(limits, 0);
}

TEST(a_record_that_breaks_the_protocol_ends_the_job)
{
    assert_false(accepts(RECORD_INCOMPLETE + 1, ""));
    assert_false(accepts(RECORD_UNREAD, ""));
    assert_false(accepts(RECORD_UNREAD, "\x80"));
    assert_int_equal(limits, LIMIT_ATTACHMENT);
    assert_int_equal(unread, 0);
}

TEST(empty_records_count_against_the_limit)
{
    attachments.reply_bytes = MAX_ATTACHMENT_REPLY - 1000;
    size_t count = 0;
    while (count < 1000 && accepts(RECORD_DATA, ""))
        count++;
    assert_in_range(count, 1, 999);
    assert_int_equal(limits, LIMIT_ATTACHMENT);
}

TEST(the_job_ends_once_the_message_has_too_many_hosts)
{
    limits = LIMIT_HOSTS;
    assert_false(accepts(RECORD_TEXT, "a"));
    assert_int_equal(limits, LIMIT_HOSTS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_text_stays_open_around_other_items, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_record_that_breaks_the_protocol_ends_the_job, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(empty_records_count_against_the_limit, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_job_ends_once_the_message_has_too_many_hosts, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
