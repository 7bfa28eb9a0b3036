/* The public API, and through it the whole check, against a name server on a thread. */
#include <arpa/inet.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "forsale/forsale.h"
#include "tests/unit/support/unit.h"

#define MESSAGE                                                                                    \
    "DKIM-Signature: v=1; a=rsa-sha256; d=cheap.example; s=s; h=from; bh=AAAA; b=AAAA\r\n"         \
    "From: a@clean.example\r\nSolicitation: "                                                      \
    "com.example:ADV\r\n\r\nhttps://www.cheap.example/buy\r\n"

static char server_setting[64];

/* Lists cheap.example, and knows no other name. */
static void *serve(void *context)
{
    enum { HEADER_SIZE = 12, ROOT_TYPE_AND_CLASS = 5 };
    const struct span listed = BYTES("\x09_for-sale\x05"
                                     "cheap\x07"
                                     "example");
    const struct span records = BYTES("\xc0\x0c\0\x10\0\1\0\0\1\0\0\x15"
                                      "\x14v=FORSALE1;fval=EUR9"
                                      "\xc0\x0c\0\x10\0\1\0\0\1\0\0\x2e"
                                      "\x2dv=FORSALE1;furi=https://www.cheap.example/buy");
    for (int server = *(int *)context;;) {
        char packet[512] = {0};
        struct sockaddr_in client;
        socklen_t client_len = sizeof client;
        if (recvfrom(server, packet, 300, 0, (struct sockaddr *)&client, &client_len) <= 0)
            return NULL;
        size_t len = HEADER_SIZE + strlen(packet + HEADER_SIZE) + ROOT_TYPE_AND_CLASS;
        bool is_listed =
            span_equal(span_first(span_make(packet + HEADER_SIZE, 300), listed.len), listed);
        const unsigned char header[] = {
            0x81, is_listed ? 0x80 : 0x83, 0, 1, 0, is_listed ? 2 : 0, 0, 0, 0, 0};
        memcpy(packet + 2, header, sizeof header);
        memcpy(packet + len, records.ptr, records.len);
        sendto(server, packet, len + (is_listed ? records.len : 0), 0, (struct sockaddr *)&client,
               client_len);
    }
}

static struct forsale *open_with(const char *setting)
{
    static int server;
    if (!*server_setting) {
        struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {0}};
        pthread_t thread;
        server = socket(AF_INET, SOCK_DGRAM, 0);
        assert_int_equal(bind(server, (struct sockaddr *)&address, sizeof address), 0);
        getsockname(server, (struct sockaddr *)&address, &(socklen_t){sizeof address});
        snprintf(server_setting, sizeof server_setting, "nameservers=127.0.0.1:%d",
                 ntohs(address.sin_port));
        assert_int_equal(pthread_create(&thread, NULL, serve, &server), 0);
    }
    const char *const overrides[] = {
        server_setting, "hostname=mx.test", "cache_size=0", "dns_timeout=20s", setting, NULL};
    return forsale_open("/dev/null", overrides, NULL, 0);
}

static struct forsale *open_library(void)
{
    return open_with("protected_domains=cheap.test");
}

static const struct forsale_result *check_message(struct forsale *forsale)
{
    struct forsale_check *check = forsale_check_begin(forsale, "helo.example", "<b@clean.example>");
    if (!check)
        return NULL;
    forsale_check_feed(check, MESSAGE, strlen(MESSAGE));
    return forsale_check_finish(check);
}

TEST(a_record_is_read)
{
    const struct forsale_record *record = forsale_record_read("v=FORSALE1;fval=EUR9", 20);
    assert_true(record->is_listing && !record->is_malformed && !record->is_unsafe);
    assert_string_equal(record->tag, "fval");
    assert_string_equal(record->value, "EUR9");
    forsale_record_free(record);
    record = forsale_record_read("v=FORSALE1;furi=x:y", 19);
    assert_true(record->is_listing && record->is_unsafe && !record->tag && !record->value);
    forsale_record_free(record);
}

TEST(a_bad_setting_is_explained)
{
    char error[80];
    assert_null(
        forsale_open("/dev/null", (const char *const[]){"dkim=2", NULL}, error, sizeof error));
    assert_string_equal(error, "dkim: \"2\" is not valid; use yes or no");
}

TEST(a_domain_is_looked_up)
{
    struct forsale *forsale = open_library();
    const struct forsale_result *yes = forsale_lookup(forsale, "Cheap.Example."),
                                *no = forsale_lookup(forsale, "clean.example");
    assert_null(forsale_lookup(forsale, "192.0.2.1"));
    assert_int_equal(errno, EINVAL);
    forsale_close(forsale);
    assert_int_equal(yes->status, FORSALE_YES);
    assert_string_equal(yes->listings[0]->amount, "9");
    assert_int_equal(no->status, FORSALE_NO);
    assert_int_equal(no->listing_count, 0);
    forsale_result_free(yes);
    forsale_result_free(no);
}

TEST(a_message_is_checked)
{
    struct forsale *forsale = open_library();
    const struct forsale_result *result = check_message(forsale);
    forsale_close(forsale);
    assert_int_equal(result->listing_count, 1);
    assert_string_equal(result->listings[0]->roles, "link");
    assert_string_equal(result->listings[0]->flags,
                        "self-promo,low-price,lookalike,contact-imitation");
    assert_true(span_starts(span_of(result->headers),
                            "X-For-Sale-Status: yes; by=mx.test; checked=4; found=1;"));
    assert_non_null(strstr(result->json, "\"dkim\":\"fail\""));
    forsale_result_free(result);
}

TEST(a_recipient_makes_a_similar_name_targeted_and_is_never_shown)
{
    struct forsale *forsale = open_library();
    struct forsale_check *check = forsale_check_begin(forsale, NULL, NULL);
    forsale_check_recipient(check, "<kim@cheap.nl>");
    forsale_check_feed(check, MESSAGE, strlen(MESSAGE));
    const struct forsale_result *result = forsale_check_finish(check);
    forsale_close(forsale);
    assert_non_null(strstr(result->listings[0]->flags, "targeted"));
    assert_null(strstr(result->headers, "cheap.nl"));
    assert_null(strstr(result->json, "cheap.nl"));
    forsale_result_free(result);
}

static const struct forsale_result *check_for(struct forsale *forsale, const char *second)
{
    struct forsale_check *check = forsale_check_begin(forsale, NULL, NULL);
    if (!check)
        return NULL;
    forsale_check_recipient(check, "kim@a.example");
    forsale_check_recipient(check, second);
    forsale_check_feed(check, MESSAGE, strlen(MESSAGE));
    return forsale_check_finish(check);
}

TEST(skipped_recipients_get_no_headers)
{
    struct forsale *forsale = open_with("skip_recipients=a.example");
    const struct forsale_result *skipped = check_for(forsale, "<Lee@A.example>"),
                                *checked = check_for(forsale, "lee@b.example");
    forsale_close(forsale);
    assert_int_equal(skipped->status, FORSALE_UNKNOWN);
    assert_string_equal(skipped->headers, "");
    assert_int_equal(checked->status, FORSALE_YES);
    forsale_result_free(skipped);
    forsale_result_free(checked);
}

TEST(a_failed_allocation_never_shows_another_customers_brand)
{
    char setting[256];
    const char *path = temporary_file(BYTES("a.example cheap.test x.nl\nb.example x.nl\n"));
    snprintf(setting, sizeof setting, "recipient_brands=%s", path);
    struct forsale *forsale = open_with(setting);
    unlink(path);
    unsigned nth = 0;
    for (bool failed = true; failed;) {
        fail_allocation(++nth);
        const struct forsale_result *result = check_for(forsale, "lee@b.example");
        failed = allocation_failed();
        assert_true(!result || !strstr(result->headers, "cheap.test"));
        assert_true(failed || (result && strstr(result->json, "\"brand\":\"cheap.test\"")));
        forsale_result_free(result);
    }
    forsale_close(forsale);
}

TEST(a_failed_allocation_never_turns_yes_into_no)
{
    unsigned nth = 0;
    for (bool failed = true; failed;) {
        fail_allocation(++nth);
        struct forsale *forsale = open_library();
        const struct forsale_result *result = forsale ? check_message(forsale) : NULL;
        failed = allocation_failed();
        if (result && result->status == FORSALE_NO)
            fail_msg("allocation %u: %s", nth, result->json);
        forsale_result_free(result);
        forsale_close(forsale);
    }
    assert_in_range(nth, 30, 5000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_record_is_read),
        cmocka_unit_test(a_bad_setting_is_explained),
        cmocka_unit_test(a_domain_is_looked_up),
        cmocka_unit_test(a_message_is_checked),
        cmocka_unit_test(a_recipient_makes_a_similar_name_targeted_and_is_never_shown),
        cmocka_unit_test(skipped_recipients_get_no_headers),
        cmocka_unit_test(a_failed_allocation_never_shows_another_customers_brand),
        cmocka_unit_test(a_failed_allocation_never_turns_yes_into_no),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
