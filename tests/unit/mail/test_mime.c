#include "tests/unit/support/finds.h"

TEST(boundaries_are_declared_in_many_ways)
{
    assert_cases(
        "Content-Type: ",
        {"MULTIPART/Mixed;\n\tBOUNDARY = \"a;\\\"b\" \n\n--a;\"b\nContent-Type: text/html\n\n<a "
         "href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed (c); boundary=b (d)\n\n--b\nContent-Type: text/html\n\n<a "
         "href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed boundary=--=_b\n\n----=_b\nContent-Type: text/html\n\n<a "
         "href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed; boundary*1=\" c\"; boundary*0=b\n\n--b c\nContent-Type: text/html\n\n<a "
         "href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed; boundary*=us-ascii''b%20c\n\n--b c\nContent-Type: text/html\n\n<a "
         "href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed; x=\"boundary=a\"; boundary=\"b c\n\n--b c\nContent-Type: "
         "text/html\n\n<a href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed\n\n--b\nContent-Type: text/html\n\n<a href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed; boundary=other\n\n--b\nContent-Type: text/html\n\n<a "
         "href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed; boundary=b\n--b\nContent-Type: text/html\n\n<a href=//example.net>\n",
         "example.net=link"},
        {"multipart/mixed; boundary=b\n\nhttp://example.net", "example.net=link"});
}

TEST(sloppy_structure_hides_nothing)
{
    assert_cases(
        "Content-Type: multipart/mixed; boundary=b\n\n",
        {"--b \t\nContent-Type: text/html\n\n<a href=//example.net>\n", "example.net=link"},
        {"  --b\nContent-Type: text/html\n\n<a href=//example.net>\n", "example.net=link"},
        {"--b junk\nContent-Type: text/html\n\n<a href=//example.net>\n", "example.net=link"},
        {"--b\nhttp://example.net\n--b--", "example.net=link"},
        {"--b\nContent-Type: text/html\n<a href=//example.net>", "example.net=link"},
        {"--b\njunk\nContent-Transfer-Encoding: base64\n\naHR0cDovL2V4YW1wbGUubmV0",
         "example.net=link"},
        {"--b\nContent-Transfer-Encoding: base64\n\naHR0cDovL2V4YW1wbGUubmV0\n --b--",
         "example.net=link"},
        {"--b\n\n--bb\nContent-Type: image/png\n\nhttp://example.net", "example.net=link"},
        {"--b\n\n --b\nContent-Type: image/png\n\nhttp://example.net", "example.net=link"},
        {"--b\n\n --b--\n--b\nContent-Type: text/html\n\n<a href=//example.net>\n",
         "example.net=link"},
        {"--b\nContent-Type: multipart/mixed; boundary=c\n\n--c\nContent-Type: "
         "image/png\n\n--b\nContent-Type: text/html\n\n<a href=//example.net>\n",
         "example.net=link"},
        {"--b\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\n--b--\n--b\nContent-Type: "
         "text/html\n\n<a href=//example.net>\n",
         "example.net=link"},
        {"--b\nContent-Type: image/png\nContent-Type: text/html\n\n<a href=//example.net>",
         "example.net=link"});
}

TEST(what_clients_do_not_show_is_not_read)
{
    assert_cases("Content-Type: multipart/mixed; boundary=b\n\n",
                 {"example.org\n--b\n\n--b--\nexample.org", ""},
                 {"--b\nContent-Type: image/png\nContent-ID: <a@example.org>\n\nexample.org", ""},
                 {"--b\n\nexam\n--b\n\nple", ""}, {"--b\nFrom: a@example.org\n\n", ""});
}

TEST(attached_messages_are_read)
{
    assert_cases("Content-Type: ",
                 {"message/rfc822\n\nFrom: a@example.org\nReceived: b.example\nSubject: "
                  "http://example.net\n\n",
                  "example.net=link example.org=mailto"},
                 {"multipart/digest; boundary=b\n\n--b\n\nContent-Type: text/html\n\n<a "
                  "href=//example.net>\n",
                  "example.net=link"},
                 {"message/global\nContent-Transfer-Encoding: "
                  "base64\n\nQ29udGVudC1UeXBlOiB0ZXh0L2h0bWwKCjxhIGhyZWY9Ly9leGFtcGxlLm5ldD4K",
                  "example.net=link"},
                 {"application/octet-stream; name=a.EML\nContent-Transfer-Encoding: "
                  "base64\n\nRnJvbSB4CkNvbnRlbnQtVHlwZTogbXVsdGlwYXJ0L21peGVkOyBib3VuZGFyeT1iCgotLW"
                  "IKQ29udGVudC1UeXBlOiB0ZXh0L2h0bWwKCjxhIGhyZWY9Ly9leGFtcGxlLm5ldD4K",
                  "example.net=link"},
                 {"message/rfc822\nContent-Transfer-Encoding: quoted-printable\n\nContent-Type: "
                  "text/html\n\n<a href=3D//example.net>\n",
                  "example.net=link"},
                 {"message/delivery-status\n\nFinal-Recipient: rfc822; a@example.net",
                  "example.net=mailto"});
}

TEST(attachments_are_read_by_type_or_name)
{
    assert_cases(
        "Content-Type: ", {"text / HTML\n\n<a href=//example.net>", "example.net=link"},
        {"application/xhtml+xml\n\n<a href=//example.net>", "example.net=link"},
        {"text/plain; name=a.htm\n\n<a href=//example.net>", "example.net=link"},
        {"image/png; name=\"a.html. \"\n\n<a href=//example.net>", "example.net=link"},
        {"a/b; name=my file.svg\n\n<a href=//example.net>", "example.net=link"},
        {"a/b; name=\"=?utf-8?b?YS5odG1s?=\"\n\n<a href=//example.net>", "example.net=link"},
        {"a/b\nContent-Disposition: attachment; filename*0*=utf-8''a%2Eht; filename*1=ml\n\n<a "
         "href=//example.net>",
         "example.net=link"},
        {"application/pdf; name=a.html\n\n<a href=//example.net>", "example.net=link"},
        {"a/b; name=a.ics\n\nURL:http://exam\n ple.net", "example.net=link"},
        {"a/b; name=a.pdf\n\n/URI(http://example.net)", "example.net=link"},
        {"nonsense\n\nhttp://example.net", "example.net=link"},
        {"application/zip; name=a.html.zip\n\n\1\2 http://example.net", ""});
}

TEST(damaged_encodings_are_decoded)
{
    assert_cases(
        "Content-Transfer-Encoding: ",
        {"BASE64 (c)\n\naHR0 cDo\n\nvL2V4*YW1!wbG\tUubmV0", "example.net=link"},
        {"base64\n\naA==dHQ=cDovL2V4YW1wbGUubmV0", "example.net=link"},
        {"base64\n\naHR0cDovL2V4YW1wbGUubmV0Lw", "example.net=link"},
        {"base64\n\naHR0cDovL2V4YW1wbGUubmV0\n-- \nfooter", "example.net=link"},
        {"quoted-printable\n\nhttp://exa= \t\nm=\nple=2enet=", "example.net=link"},
        {"quoted-printable\n\n=ZZ =4 ==\n http://example.net", "example.net=link"},
        {"x-uuencode\n\nbegin 644 a\n2:'1T<#HO+V5X86UP;&4N;F5T\n`\nend\n", "example.net=link"},
        {"unknown\n\nhttp://example.net", "example.net=link"});
}

TEST(charsets_are_read_as_senders_mean_them)
{
    assert_cases(
        "Content-Type: text/html; charset=", {"x-sjis\n\nhttp://\227\341.jp/", "xn--fsq.jp=link"},
        {"\"GB2312\"\n\nhttp://\300\375.jp/", "xn--fsq.jp=link"},
        {"big5\n\nhttp://\250\322.jp/", "xn--fsq.jp=link"},
        {"ks_c_5601-1987\n\nhttp://\326\307.jp/", "xn--fsq.jp=link"},
        {"euc-jp\n\nhttp://\316\343.jp/", "xn--fsq.jp=link"},
        {"iso-2022-jp\n\nhttp://\033$BNc\033(B.jp/", "xn--fsq.jp=link"},
        {"\"\"\n\nhttp://\033$BNc\033(B.jp/", "xn--fsq.jp=link"},
        {"unicode-1-1-utf-7\n\nhttp://+T4s.jp/", "xn--fsq.jp=link"},
        {"us-ascii\n\nhttp://b\303\274cher.example", "xn--bcher-kva.example=link"},
        {"iso-8859-1\n\nhttp://b\303\274cher.example", "xn--bcher-kva.example=link"},
        {"utf-8\n\nhttp://b\374cher.example", "xn--bcher-kva.example=link"},
        {"no-such\n\nhttp://b\374cher.example", "xn--bcher-kva.example=link"},
        {"x-mac-roman\n\nhttp://b\237cher.example", "xn--bcher-kva.example=link"},
        {"ibm850\n\nhttp://b\201cher.example", "xn--bcher-kva.example=link"},
        {"iso_8859_2\n\nhttp://b\374cher.example", "xn--bcher-kva.example=link"},
        {"win-1251\n\nhttp://\377.ru", "xn--41a.ru=link"},
        {"\"\"\n\n<meta charset=\"koi8-r\">http://\321.ru", "xn--41a.ru=link"},
        {"koi8-r\n\n\ufeffhttp://b\u00fccher.example", "xn--bcher-kva.example=link"},
        {"utf-16\n\n<a href=//example.net>", "example.net=link"},
        {"ibm037\n\n<a href=//example.net>", "example.net=link"},
        {"shift_jis\n\n\377\201 <a href=//example.net>", "example.net=link"},
        {"utf-7\n\n+~ +AAA\\ <a href=//example.net>", "example.net=link"},
        {"\"utf-8//TRANSLIT\"\n\n<a href=//example.net>", "example.net=link"});
}

TEST(wide_charsets_are_told_by_bom_or_nuls)
{
    assert_cases("Content-Transfer-Encoding: base64\nContent-Type: text/html; charset=",
                 {"utf-8\n\n/v8APABhACAAaAByAGUAZgA9AC8ALwBlAHgAYQBtAHAAbABlAC4AbgBlAHQAPg==",
                  "example.net=link"},
                 {"utf-16\n\nADwAYQAgAGgAcgBlAGYAPQAvAC8AZQB4AGEAbQBwAGwAZQAuAG4AZQB0AD4=",
                  "example.net=link"},
                 {"utf-16be\n\nPABhACAAaAByAGUAZgA9AC8ALwBlAHgAYQBtAHAAbABlAC4AbgBlAHQAPgA=",
                  "example.net=link"},
                 {"\"\"\n\nPABhACAAaAByAGUAZgA9AC8ALwBlAHgAYQBtAHAAbABlAC4AbgBlAHQAPgA=",
                  "example.net=link"},
                 {"\"\"\n\n//"
                  "4AADwAAABhAAAAIAAAAGgAAAByAAAAZQAAAGYAAAA9AAAALwAAAC8AAABlAAAAeAAAAGEAAABtAAAAcA"
                  "AAAGwAAABlAAAALgAAAG4AAABlAAAAdAAAAD4AAAA=",
                  "example.net=link"},
                 {"utf-"
                  "32\n\nAAAAPAAAAGEAAAAgAAAAaAAAAHIAAABlAAAAZgAAAD0AAAAvAAAALwAAAGUAAAB4AAAAYQAAAG"
                  "0AAABwAAAAbAAAAGUAAAAuAAAAbgAAAGUAAAB0AAAAPg==",
                  "example.net=link"},
                 {"ibm037\n\nTIFAiJmFhn5hYYWngZSXk4VLlYWjbg==", "example.net=link"});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boundaries_are_declared_in_many_ways),
        cmocka_unit_test(sloppy_structure_hides_nothing),
        cmocka_unit_test(what_clients_do_not_show_is_not_read),
        cmocka_unit_test(attached_messages_are_read),
        cmocka_unit_test(attachments_are_read_by_type_or_name),
        cmocka_unit_test(damaged_encodings_are_decoded),
        cmocka_unit_test(charsets_are_read_as_senders_mean_them),
        cmocka_unit_test(wide_charsets_are_told_by_bom_or_nuls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
