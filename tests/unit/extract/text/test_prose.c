#include "tests/unit/support/finds.h"

TEST(urls_end_at_punctuation)
{
    assert_cases(
        PLAIN_HEAD, {"(http://example.net)", "example.net=link"},
        {"HTTPS://EXAMPLE.NET.", "example.net=link"},
        {"\"http://example.net\",", "example.net=link"},
        {"<http://example.net>", "example.net=link"},
        {"<URL:ftp://example.net/a>", "example.net=link"},
        {"http://example.net's", "example.net=link"},
        {"http://example.net...more", "example.net=link"},
        {"*http://example.net*", "example.net=link"}, {"_http://example.net_", "example.net=link"},
        {"http://example.net!", "example.net=link"},
        {"<http://example.net|label>", "example.net=link"},
        {"\u201chttp://example.net\u201d", "example.net=link"},
        {"http://example.net\u2014so", "example.net=link"},
        {"http://example.net\u00a0x", "example.net=link"},
        {"http://example.net\u2122", "example.net=link"},
        {"http://example.net:8080/a", "example.net=link"},
        {"Link:http://example.net", "example.net=link"},
        {"seehttp://example.net", "example.net=link"},
        {"http://example.net--so", "example.net=link"},
        {"http://example.net\377", "example.net=link"},
        {"http://example.net,http://example.org", "example.net=link example.org=link"},
        {"http://example.nethttp://example.org", "example.net=link example.org=link"},
        {"[http://example.net/a](http://example.org/b)", "example.net=link example.org=link"});
}

TEST(urls_are_read_as_a_browser_would)
{
    assert_cases(
        PLAIN_HEAD, {"http:\\\\example.net\\a", "example.net=link"},
        {"http:/example.net", "example.net=link"},
        {"http://example.org:login@example.net/", "example.net=link"},
        {"http://a@b@example.net", "example.net=link"},
        {"http://www.example.org&x=1@example.net", "example.net=link"},
        {"http://%65xample%2Enet/", "example.net=link"},
        {"http://exam\u200bp\u00adle.net", "example.net=link"},
        {"\uff48\uff54\uff54\uff50\uff1a\uff0f\uff0f\uff45xample\uff0enet", "example.net=link"},
        {"http://\u24d4\U0001d431ample.net", "example.net=link"},
        {"irc://example.net/channel", "example.net=link"},
        {"<http://exam\nple.net/>", "example.net=link"},
        {"http://www.example\u3002net", "www.example.net=link"},
        {"http://B\u00dccher.example", "xn--bcher-kva.example=link"},
        {"http://i\u2764.ws", "xn--i-7iq.ws=link"}, {"http://intranet.corp/", "intranet.corp=link"},
        {"app://open.screen1 http://localhost/ http://[::1]/ http://3221225985", ""});
}

TEST(names_stand_out_from_text_without_spaces)
{
    assert_cases(
        PLAIN_HEAD, {"\u8a73\u7d30\u306fhttp://example.net\u3067\u3059", "example.net=link"},
        {"\u300chttp://example.net/a\u300d", "example.net=link"},
        {"\u8bf7\u8bbf\u95eeexample.net\u4e86\u89e3", "example.net=mention"},
        {"\u7f51\u5740\uff1awww.example.net\u3002\u8c22", "www.example.net=link"},
        {"example.net\uc5d0\uc11c", "example.net=mention"},
        {"\u306ftaro@example.net\u307e\u3067", "example.net=mailto"},
        {"http://example.net\u3002http://example.org", "example.net=link example.org=link"},
        {"http://example.net/a\u3068example.org", "example.net=link example.org=mention"},
        {"http://\u4f8b\u3048.jp/", "xn--r8jz45g.jp=link"}, {"\u8bf7\u770b.net\u6846\u67b6", ""});
}

TEST(www_names_are_links_and_bare_names_mentions)
{
    assert_cases(
        PLAIN_HEAD, {"WWW.Example.NET.", "www.example.net=link"},
        {"see...www.example.net", "www.example.net=link"},
        {"Tel/www.example.net/a", "www.example.net=link"}, {"(example.net)", "example.net=mention"},
        {"example.net/a.org", "example.net=mention"},
        {"an example.net-based shop", "example.net=mention"},
        {"_example.net_", "example.net=mention"}, {"url=example.net", "example.net=mention"},
        {"https%3A%2F%2Fexample.net%2Fa", "example.net=mention"},
        {"//example.net", "example.net=mention"}, {"example.net:8080", "example.net=mention"},
        {"example.co.za", "example.co.za=mention"},
        {"example.pl notion.so", "example.pl=mention notion.so=mention"},
        {"example.sh/a", "example.sh=mention"}, {"example.com.py", "example.com.py=mention"},
        {"\u043f\u0440\u0438\u043c\u0435\u0440.\u0420\u0424", "xn--e1afmkfd.xn--p1ai=mention"});
}

TEST(a_name_is_found_when_a_space_after_it_is_missing)
{
    assert_cases(PLAIN_HEAD, {"example.net(our shop)", "example.net=mention"},
                 {"\u516c\u5f0fexample.jp\uff0824\uff09", "example.jp=mention"},
                 {"_see example.net_", "example.net=mention"},
                 {"a@example.net.Thanks", "example.net=mailto"},
                 {"www.example.co.uk.Please", "www.example.co.uk=link"},
                 {"http://example.net.\u8c22\u8c22", "example.net=link"},
                 {"http://example.net.Shop/", "example.net.shop=link"},
                 {"\u65e5\u672c\u8a9e.jp\u3067\u3059", "xn--wgv71a119e.jp=mention"},
                 {"Parser.pm variables.tf index.html.de System.Net.Http", ""});
}

TEST(a_host_goes_on_past_what_looks_like_its_end)
{
    assert_cases(PLAIN_HEAD, {"http://shop.app.\u4f8b\u3048.jp/", "shop.app.xn--r8jz45g.jp=link"},
                 {"http://aa\u3002com\u3002cn/x", "aa.com.cn=link"},
                 {"http://aa\u3002com\u3002\u8c22", "aa.com=link"},
                 {"<http://aa.\n   net/x>", "aa.net=link"});
}

TEST(addresses_give_only_their_domain)
{
    assert_cases(PLAIN_HEAD, {"john.do+x@example.net.", "example.net=mailto"},
                 {"<mailto:a@example.net?subject=b>", "example.net=mailto"},
                 {"\"a b\"@example.net", "example.net=mailto"},
                 {"o'neil.it@example.net", "example.net=mailto"},
                 {"git@example.net:a/b.py", "example.net=mailto"},
                 {"a@example.net,b@example.org", "example.net=mailto example.org=mailto"},
                 {"@example.net", "example.net=mention"}, {"root@localhost.localdomain", ""});
}

TEST(files_paths_and_code_are_no_domains)
{
    assert_cases(PLAIN_HEAD, {"C:\\dos\\command.com", ""}, {"/var/www/example.net/index.html", ""},
                 {"/srv/www.example.net/", ""}, {"./configure.in ~/.config.in ../a.pl", ""},
                 {"file:///etc/a.pl", ""}, {"README.md setup.py run.sh photos.zip", ""},
                 {"libc.so main.rs index.html a.tar.gz", ""}, {"user.name(1) my_list.id $a.id", ""},
                 {"e.g. i.e. 1.5 v1.2.3 192.0.2.1", ""}, {"tr\u00e8s bien.tr\u00e8s", ""});
}

TEST(flowed_lines_are_joined_only_with_delsp)
{
    assert_cases(
        "Content-Type: text/plain; ",
        {"Format=\"Flowed\"; DelSp=Yes\n\nhttp://ex \nam \n ple.net\nx", "example.net=link"},
        {"format=flowed; delsp=yes\n\n>> http://exam \n>> ple.net", "example.net=link"},
        {"format=flowed; delsp=yes\n\n> http://example.net \nwork", "example.net=link"},
        {"format=flowed; delsp=yes\n\nhttp://example.net  \nwork", "example.net=link"},
        {"format=flowed\n\nhttp://example.net \nwork", "example.net=link"},
        {"delsp=yes\n\nhttp://example.net \nwork", "example.net=link"});
}

TEST(calendars_are_unfolded_and_unescaped)
{
    assert_cases("Content-Type: text/calendar\n\n",
                 {"URL:https://ex\n am\n\tple.net", "example.net=link"},
                 {"DESCRIPTION:a\\nhttp://example.net\\Nb", "example.net=link"},
                 {"LOCATION:http://example.net\\, b", "example.net=link"},
                 {"DESCRIPTION;ALTREP=\"http://example.net\":x", "example.net=link"},
                 {"X-ALT-DESC;FMTTYPE=text/html:<html xmlns=\"http://example.org\"><a "
                  "href=\"https://example&#46\\;net\">",
                  "example.net=link"},
                 {"http://example.net", "example.net=link"},
                 {"DESCRIPTION:a\\nwww.example.net", "www.example.net=link"},
                 {"URL:http://b\303\n \274cher.example", "xn--bcher-kva.example=link"},
                 {"ORGANIZER;CN=\"A: B\":MAILTO:a@example.net", "example.net=mailto"},
                 {"UID:1@example.org\nPRODID:-//example.org//EN", ""});
}

TEST(a_folded_url_is_read_joined_and_line_by_line)
{
    assert_cases(
        PLAIN_HEAD, {"<http://aa.co\nm/x>", "aa.co=link aa.com=link"},
        {"> <URL:http://aa.co \n>  m/x> y", "aa.co=link aa.com=link"},
        {"<www.aa\n.com>", "www.aa.com=link"},
        {"<http://t.example/?u=http%3\nA%2F%2Faa\n.c\nom>", "aa.com=redirect t.example=link"},
        {"<http://aa.co\nm and more>", "aa.co=link"}, {"<http://aa.co\nm", "aa.co=link"});
}

TEST(the_next_sentence_may_start_with_a_suffix)
{
    assert_cases(PLAIN_HEAD, {"aa.com.Click here", "aa.com=mention aa.com.click=mention"},
                 {"www.aa.nl.It is", "www.aa.nl=link www.aa.nl.it=link"},
                 {"AA.COM.THANKS", "aa.com=mention"}, {"http://aa.com.thanks", "aa.com=link"},
                 {"a@aa.com.Best wishes", "aa.com=mailto aa.com.best=mailto"},
                 {"aa.com.au aa.com.txt", "aa.com.au=mention"});
}

TEST(dashes_and_commas_set_a_name_apart)
{
    assert_cases(PLAIN_HEAD, {"buy--aa.com--now", "aa.com=mention buy--aa.com=mention"},
                 {"aa.com--bb.net", "aa.com=mention aa.com--bb.net=mention bb.net=mention"},
                 {"see-www.aa.com", "see-www.aa.com=mention www.aa.com=link"},
                 {"xn--bcher-kva.de", "xn--bcher-kva.de=mention"},
                 {"blue\u2011lamp.com\u2013now", "blue-lamp.com=mention"},
                 {"http://aa.com--bb.net", "aa.com--bb.net=link"},
                 {"http://aa.com/x,bb.net;c@cc.org", "aa.com=link bb.net=mention cc.org=mailto"},
                 {"http://aa.com/0,12,3.html;a.id=4", "aa.com=link"});
}

TEST(words_of_other_scripts_may_touch_a_name)
{
    assert_cases(PLAIN_HEAD, {"\u05d1-aa.com", "aa.com=mention"},
                 {"\u05d5\u05d1www.aa.com", "www.aa.com=link"},
                 {"\u0628\u0640aa.co.il\u0648", "aa.co.il=mention"},
                 {"\u306faa.\u30b3\u30e0\u3067\u3059", "aa.xn--tckwe=mention"},
                 {"http://aa.\u307f\u3093\u306a\u3078", "aa.xn--q9jyb4c=link"},
                 {"http://a.blue-lamp\uff61com", "a.blue-lamp.com=link"},
                 {"http://lamp.shop\u3002com/", "lamp.shop=link lamp.shop.com=mention"});
}

TEST(abbreviations_and_content_ids_are_no_hosts)
{
    assert_cases(
        PLAIN_HEAD,
        {"\u0442.\u043a. \u0410.\u0411. J.Li M.Sc. Dr.No Co.Ltd P.S.Free 3.You S.A.de C.V.", ""},
        {"\u0433.\u041c\u043e\u0441\u043a\u0432\u0430", ""},
        {"Mt.Si Co.KG Dipl.Ing. Dr.med. Ref.No. 5 Tel.Nr et.al.", ""},
        {"t.co X.org A.Coffee", "a.coffee=mention t.co=mention x.org=mention"},
        {"[cid:logo.png@aa.com] content-id:\n <a@bb.net>", ""},
        {"Content-ID: none a@aa.com", "aa.com=mailto"}, {"Mail-ID: a@aa.com", "aa.com=mailto"});
}

TEST(a_card_may_be_quoted_printable)
{
    assert_cases(
        "Content-Type: text/x-vcard\n\n",
        {"URL;QUOTED-PRINTABLE:http://a=\na=2Ec=\nom\nNOTE:bb.net", "aa.com=link bb.net=mention"},
        {"NOTE;CHARSET=KOI8-R;encoding=quoted-printable:=C4=CF=CD.=D2=C6=0D=0Aa",
         "xn--d1aqf.xn--p1ai=mention"},
        {"NOTE:http://aa.com/?a=\nUID:b@bb.net", "aa.com=link"});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(urls_end_at_punctuation),
        cmocka_unit_test(urls_are_read_as_a_browser_would),
        cmocka_unit_test(names_stand_out_from_text_without_spaces),
        cmocka_unit_test(www_names_are_links_and_bare_names_mentions),
        cmocka_unit_test(a_name_is_found_when_a_space_after_it_is_missing),
        cmocka_unit_test(a_host_goes_on_past_what_looks_like_its_end),
        cmocka_unit_test(addresses_give_only_their_domain),
        cmocka_unit_test(files_paths_and_code_are_no_domains),
        cmocka_unit_test(flowed_lines_are_joined_only_with_delsp),
        cmocka_unit_test(calendars_are_unfolded_and_unescaped),
        cmocka_unit_test(a_folded_url_is_read_joined_and_line_by_line),
        cmocka_unit_test(the_next_sentence_may_start_with_a_suffix),
        cmocka_unit_test(dashes_and_commas_set_a_name_apart),
        cmocka_unit_test(words_of_other_scripts_may_touch_a_name),
        cmocka_unit_test(abbreviations_and_content_ids_are_no_hosts),
        cmocka_unit_test(a_card_may_be_quoted_printable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
