#include "mail/encoding/transfer.h"
#include "tests/unit/support/finds.h"

#define FULL_LINE_OF_NOISE "M^I;``Y>_&\\;NQS$,%\\RS,`=>5^T4W`&[O4OIKV`)78_7;NOU'(0WF.SY)7I!\n"

TEST(a_misleading_name_or_type_switches_no_reading_off)
{
    assert_cases(
        "Content-Type: ",
        {"text/plain; name=a.html\n\n<https://example.net/> <a href=//example.org>",
         "example.net=link example.org=link"},
        {"text/plain; name=a.pdf\n\nhttps://example.net/", "example.net=link"},
        {"text/plain; name=a.ics\n\nhttps://example.net/", "example.net=link"},
        {"text/plain; name=a.eml\n\nNote: https://example.net/\n\nhello", "example.net=link"},
        {"text/plain; name=a.js\n\nhttps://example.net/", "example.net=link"},
        {"text/html; name=a.txt\n\n<https://example.net/>", "example.net=link"},
        {"text/plain\nContent-Type: text/html\n\n<https://example.net/>", "example.net=link"},
        {"a/b; name=a.pdf\nContent-Disposition: attachment; filename=a.html\n\n"
         "<a href=//example.net></a>/URI(http://example.org)",
         "example.net=link example.org=link"});
}

TEST(a_part_without_a_useful_name_is_known_by_its_content)
{
    assert_cases(
        "Content-Type: application/octet-stream\n\n",
        {"%PDF-1.4\n/URI(http://example.net) http://ns.example.org/",
         "example.net=link unread=document"},
        {"\1\2junk\n%PDF-1.4\n/URI(http://example.net)", "example.net=link unread=document"},
        {"\xef\xbb\xbf <!DOCTYPE html><html xmlns='http://www.w3.org/'><a href=//example.net>",
         "example.net=link"},
        {"<svg><a href='//example.net'/></svg>", "example.net=link"},
        {"BEGIN:VCALENDAR\nURL:http://exam\n ple.net", "example.net=link"},
        {"To: a@example.org\nMessage-ID: <1@example.org>\n\nhttp://example.net",
         "example.net=link"},
        {"name;price\nexample.net;100", "example.net=mention"},
        {"-----BEGIN PGP SIGNATURE-----\nComment: http://example.net", ""},
        {"\3\1\4 http://example.net", ""});
    assert_cases("Content-Type: ", {"text/css\n\n/* http://example.net */", ""},
                 {"image/png\n\nhttp://example.net", ""},
                 {"image/png\n\n<a href=//example.net>", "example.net=link"});
}

static void add_wide(struct buffer *out, const char *text, bool is_big_endian)
{
    for (; *text; text++)
        buffer_add(out, span_make(is_big_endian ? (char[]){0, *text} : (char[]){*text, 0}, 2));
}

TEST(wide_text_and_plain_text_in_one_part_are_both_read)
{
    const char *const labels[] = {"us-ascii", "utf-8", "utf-16", "utf-16be"};
    for (size_t i = 0; i < 2 * COUNT_OF(labels); i++) {
        struct buffer message = {0};
        buffer_printf(&message, "Content-Type: text/plain; charset=%s\n\n", labels[i / 2]);
        add_wide(&message, "Please see https://example.net/ today ", i % 2);
        buffer_add_text(&message, " https://example.org/ ");
        assert_finds(buffer_span(&message), "example.net=link example.org=link");
        buffer_free(&message);
    }
}

TEST(padding_with_nuls_hides_no_link)
{
    const char *const heads[] = {"\n", "Content-Type: text/plain; charset=utf-16\n\n",
                                 "Content-Type: a/b\n\n", "\n\xff\xfe"};
    for (size_t i = 0; i < 2 * COUNT_OF(heads); i++) {
        struct buffer message = {0};
        buffer_add_text(&message, heads[i / 2]);
        buffer_add_text(&message, i % 2 ? "" : " https://example.net/ ");
        for (int count = 0; count < 5000; count++)
            buffer_add_byte(&message, '\0');
        buffer_add_text(&message, i % 2 ? " https://example.net/ " : "");
        assert_finds(buffer_span(&message), "example.net=link");
        buffer_free(&message);
    }
}

TEST(an_ebcdic_label_is_believed_and_doubted)
{
    assert_cases("Content-Type: text/html; charset=",
                 {"cp037\n\n<a href=//example.net>caf\xc3\xa9</a>", "example.net=link"},
                 {"IBM500\n\n<a href=//example.net>caf\xe9</a>", "example.net=link"},
                 {"cp037\n\n\xa6\xa6\xa6\x4b\x81\x4b\x95\x85\xa3\x40", "www.a.net=link"});
}

TEST(uuencoded_lines_are_a_file_and_not_text)
{
    assert_cases(PLAIN_HEAD,
                 {"begin 644 a.png\n" FULL_LINE_OF_NOISE ")(0WF.SY)7I!7\n`\nend\nexample.net",
                  "example.net=mention"},
                 {"> begin 0600 a b\n> " FULL_LINE_OF_NOISE "> end\n", ""},
                 {FULL_LINE_OF_NOISE FULL_LINE_OF_NOISE, ""},
                 {"begin 644 a\n2:'1T<#HO+V5X86UP;&4N;F5T\n`\nend\n", "example.net=link"},
                 {"begin-base64 644 a\naHR0cDovL2V4YW1w\nbGUubmV0\n====\n", "example.net=link"},
                 {"begin 644 a\nSee example.net\n", "example.net=mention"},
                 {"begin 644 a\nSEE EXAMPLE.NET\n", "example.net=mention"},
                 {"begin 644 a\nM^I;``Y>_&\\;NQS$,%\\RS,`=>5^T4W`&[O4OIKV` HTTP://EXAMPLE.NET/A\n",
                  "example.net=link"});
}

TEST(base64_that_no_reader_wants_is_not_decoded)
{
    unsigned limits = 0;
    struct buffer decoded = {0};
    struct stream *reader = collecting_stream(&decoded, &limits);
    struct stream *decoder = transfer_stream(TRANSFER_BASE64, reader, &limits);
    stream_write(decoder, span_of("YWJj"));
    reader->wants_no_more = true;
    stream_write(decoder, span_of("ZGVm"));
    stream_close(&decoder);
    assert_string_equal(buffer_text(&decoded), "abc");
    buffer_free(&decoded);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_misleading_name_or_type_switches_no_reading_off),
        cmocka_unit_test(a_part_without_a_useful_name_is_known_by_its_content),
        cmocka_unit_test(wide_text_and_plain_text_in_one_part_are_both_read),
        cmocka_unit_test(padding_with_nuls_hides_no_link),
        cmocka_unit_test(an_ebcdic_label_is_believed_and_doubted),
        cmocka_unit_test(uuencoded_lines_are_a_file_and_not_text),
        cmocka_unit_test(base64_that_no_reader_wants_is_not_decoded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
