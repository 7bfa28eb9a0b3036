#include <zlib.h>

#include "mail/quota.h"
#include "tests/unit/support/finds.h"

TEST(strings_are_read_in_every_spelling)
{
    assert_cases(
        "Content-Type: application/pdf\n\n", {"/URI(http://example.net)", "example.net=link"},
        {"/U#52I % c\n (http:\\057\\57exam\\\nple\\.net/\\)(a))", "example.net=link"},
        {"/URI <68 74 74 70 3a 2f 2f 65 78 61 6d 70 6c 65 2e 6e 65 74>", "example.net=link"},
        {"/URI<FEFF0068007400740070003a002f002f006500780061006d0070006c0065002e006e00650074>",
         "example.net=link"},
        {"/URI 2 0 R>>endobj 2 0 obj\n(http://example.net)endobj", "example.net=link"},
        {"/S/Launch/F(http://example.net)", "example.net=link"},
        {"( stream /URI(http://example.net)", "example.net=link"},
        {"/URI(mailto:a@example.net)", "example.net=mailto"},
        {"/URI(www.example.net)", "www.example.net=link"},
        {"/Producer(http://example.org)/F(a.pl) xmlns=\"http://example.org\" "
         "(http://example.org)Tj",
         ""},
        {"/Type/ObjStm/Filter/LZWDecode>>stream\n", "partial=pdf"});
}

static void assert_stream_finds(const char *dictionary, struct span content, size_t times,
                                const char *expected)
{
    struct buffer message = {0};
    buffer_add_text(&message, "Content-Type: application/pdf\n\n");
    for (size_t i = 0; i < times; i++) {
        buffer_printf(&message, "1 0 obj<<%s>>stream\r\n", dictionary);
        uLongf len = compressBound(content.len);
        assert_true(buffer_reserve(&message, len));
        assert_int_equal(compress((Bytef *)message.data + message.len, &len,
                                  (const Bytef *)content.ptr, content.len),
                         Z_OK);
        message.len += len;
        buffer_add_text(&message, "\nendstream endobj\n");
    }
    buffer_add_text(&message, "/URI(http://last.example)");
    assert_finds(buffer_span(&message), expected);
    buffer_free(&message);
}

TEST(only_object_streams_are_inflated)
{
    struct span objects =
        span_of("1 0 2 9 (http://a.example) <</URI(http://b.example)>>          ");
    const char *all = "a.example=link b.example=link last.example=link";
    assert_stream_finds("/Type/ObjStm/Length 9 0 R/Filter/FlateDecode", objects, 2, all);
    assert_stream_finds("/Filter [/Fl] /N 2 /First 8", objects, 1, all);
    assert_stream_finds("/Filter/FlateDecode", objects, 1, "last.example=link");
}

TEST(inflating_stops_at_the_limit_for_all_streams_together)
{
    enum { STREAMS = 8 };
    static char filler[MAX_INFLATED / STREAMS + 1];
    memset(filler, 'x', sizeof filler);
    const char *dictionary = "/Type/ObjStm/Filter/FlateDecode";
    assert_stream_finds(dictionary, span_make(filler, sizeof filler - 1), STREAMS,
                        "last.example=link");
    assert_stream_finds(dictionary, span_make(filler, sizeof filler), STREAMS,
                        "last.example=link partial=pdf");
}

#define OBJECT_STREAM "Content-Type: application/pdf\n\n/Type/ObjStm/Filter/FlateDecode>>stream\n"

TEST(a_damaged_stream_is_reported)
{
    assert_cases(OBJECT_STREAM,
                 {"noise\nendstream/URI(http://a.example)", "a.example=link partial=attachment"},
                 {"x\234K", "partial=attachment"});
}

TEST(an_encrypted_file_is_unread_and_not_damaged)
{
    assert_cases(OBJECT_STREAM, {"noise\nendstream trailer<</Encrypt 5 0 R>>", "unread=encrypted"});
}

TEST(a_picture_is_unread)
{
    assert_cases("Content-Type: application/pdf\n\n", {"/Subtype/Image ", "unread=image"},
                 {"/ProcSet[/ImageB]", ""});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strings_are_read_in_every_spelling),
        cmocka_unit_test(only_object_streams_are_inflated),
        cmocka_unit_test(inflating_stops_at_the_limit_for_all_streams_together),
        cmocka_unit_test(a_damaged_stream_is_reported),
        cmocka_unit_test(an_encrypted_file_is_unread_and_not_damaged),
        cmocka_unit_test(a_picture_is_unread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
