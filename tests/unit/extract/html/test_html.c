#include "tests/unit/support/finds.h"

TEST(attributes_are_read_in_every_spelling)
{
    assert_cases(HTML_HEAD, {"<A HREF = 'http://example.net'>", "example.net=link"},
                 {"<a\nhref\n=\nhttp://example.net>", "example.net=link"},
                 {"<a/href=\"http://example.net\"/>", "example.net=link"},
                 {"<a title=\"a>b\"href=\"http://example.net\">", "example.net=link"},
                 {"<a title='href=\"http://example.org\"' href=//example.net>", "example.net=link"},
                 {"<a href=//example.net href=//example.org>", "example.net=link"},
                 {"<a = href=//example.net>", "example.net=link"},
                 {"<<a href=//example.net>", "example.net=link"},
                 {"<a href=\"http://example.net/", "example.net=link"},
                 {"<a data-href=//example.org href=//example.net></a href=//example.org>",
                  "example.net=link"});
}

TEST(references_are_decoded)
{
    assert_cases(HTML_HEAD, {"<a href=\"&#104ttp://example&period;net\">", "example.net=link"},
                 {"<a href=\"http&#x3A;&sol;&#47;example.net\">", "example.net=link"},
                 {"<a href=\"http://example&#00000000000000000046;net\">", "example.net=link"},
                 {"<a href=\"ht&Tab;tp://exam&NewLine;ple.net\">", "example.net=link"},
                 {"<a href=\"http://exam&shy;ple.net\">", "example.net=link"},
                 {"<a href=\"http://example.org&commat;example.net\">", "example.net=link"},
                 {"<a href=\"http://a&num=1@example.net\">", "example.net=link"},
                 {"http://example.net&nbspx", "example.net=link"},
                 {"http://example&#46;ne&#116", "example.net=link"},
                 {"<a href=\"http://b&uuml;cher.example\">", "xn--bcher-kva.example=link"},
                 {"http://b&uumlcher.example", "xn--bcher-kva.example=link"},
                 {"<a href=\"http://example.net/?a&amp;u=//example.org\">",
                  "example.net=link example.org=redirect"});
}

TEST(hosts_are_those_of_a_browser)
{
    assert_cases(HTML_HEAD, {"<a href=\"http:example.net\">", "example.net=link"},
                 {"<a href=\"HTTP:/\\/example.net\">", "example.net=link"},
                 {"<a href=\"\\\\example.net\\share\">", "example.net=link"},
                 {"<a href=\"\001 ht\ntp://exam\tple.net \">", "example.net=link"},
                 {"<a href=\"http://example.net\\@example.org\">", "example.net=link"},
                 {"<a href=\"http://example.net#@example.org\">", "example.net=link"},
                 {"<a href=\"http://example.org%2F@example.net:443\">", "example.net=link"},
                 {"<a href=\"http://%65xample%2enet.\">", "example.net=link"},
                 {"<a href=\"http://\uff45xample\u3002net\">", "example.net=link"},
                 {"<a href=\"http://exam%E2%80%8Bple.net\">", "example.net=link"},
                 {"<a href=\"http://exam\u200dple.net\">", "example.net=link"},
                 {"<a href=\"http://a$b.example.net\">", "example.net=link"},
                 {"<a href=\"webcal://example.net/a\">", "example.net=link"},
                 {"<a href=\"example.net/a\">", "example.net=link"},
                 {"<a href=\"www.example.net\">", "www.example.net=link"},
                 {"<a "
                  "href=\"mailto:a%40example.net,B%20%3Cb@example.org%3E?cc=c@c.example&subject=d@"
                  "d.example\">",
                  "c.example=mailto example.net=mailto example.org=mailto"},
                 {"<a href=\"http://example.net:x/\">", ""},
                 {"<a href=\"http://exam ple.net/\">", ""}, {"<a href=\"http://0x7f.1/\">", ""},
                 {"<a href=\"page.html\">", ""}, {"<a href=\"/example.net\">", ""},
                 {"<a href=\"cid:a@example.net\">", ""},
                 {"<a href=\"javascript:go('http://example.net')\">", ""});
}

TEST(what_a_reader_follows_is_a_link)
{
    assert_cases(
        HTML_HEAD, {"<area href=//example.net>", "example.net=link"},
        {"<form action=//example.net>", "example.net=link"},
        {"<button formaction=//example.net>", "example.net=link"},
        {"<v:roundrect href=\"//example.net\">", "example.net=link"},
        {"<svg><a xlink:href=\"//example.net\">", "example.net=link"},
        {"<meta content=\" 5 , URL = 'http://example.net' x\" HTTP-EQUIV=Refresh>",
         "example.net=link"},
        {"<meta http-equiv=refresh content=\"0;//example.net\">", "example.net=link"},
        {"<iframe srcdoc=\"&lt;a href=//example.net&gt;\">", "example.net=link"},
        {"<a href=\"data:text/html;base64,PGEgaHJlZj0vL2V4YW1wbGUubmV0Pg==\">", "example.net=link"},
        {"<a href=\"data:text/html,%3Ca%20href=//example.net%3E\">", "example.net=link"});
}

TEST(what_a_client_loads_is_an_image)
{
    assert_cases(HTML_HEAD, {"<img src=//example.net>", "example.net=image"},
                 {"<image src=//example.net>", "example.net=image"},
                 {"<iframe src=//example.net>", "example.net=image"},
                 {"<script src=//example.net></script>", "example.net=image"},
                 {"<link rel=stylesheet href=//example.net>", "example.net=image"},
                 {"<td background=//example.net>", "example.net=image"},
                 {"<video poster=//example.net>", "example.net=image"},
                 {"<object data=//example.net>", "example.net=image"},
                 {"<svg><use href=\"//example.net\"/>", "example.net=image"},
                 {"<v:fill src=\"//example.net\"/>", "example.net=image"},
                 {"<img srcset=\"a,b.png 1x,//example.net 2x\">", "example.net=image"},
                 {"<img srcset=\"a.png, //example.net,\">", "example.net=image"});
}

TEST(css_is_read_for_its_urls_alone)
{
    assert_cases(
        HTML_HEAD, {"<p style=\"a:URL( //example.net )\">", "example.net=image"},
        {"<p style=\"a:url(&quot;//example.net&quot;)\">", "example.net=image"},
        {"<p style=\"a:\\75 r\\l('//exa\\6d ple\\.net')\">", "example.net=image"},
        {"<style>@import /**/ \"//example.net\";a{content:\"//example.org\"}</style>",
         "example.net=image"},
        {"<style>a{b:-webkit-image-set(\"//example.net\" 1x)}</style>", "example.net=image"},
        {"<style>/* ' url(//example.org) */a{b:url(//example.net)}</style>", "example.net=image"},
        {"<style>a{b:'x\n;c:url(//example.net)}</style>", "example.net=image"},
        {"<style><!-- a{b:url(//example.net)} --></STYLE >", "example.net=image"},
        {"<style>@namespace a "
         "url(http://example.org);a.link,a[href=\"http://example.org\"]{}</style>",
         ""});
}

TEST(the_first_base_serves_relative_urls)
{
    assert_cases(
        HTML_HEAD, {"<a href=x></a><base href=//example.net>", "example.net=link"},
        {"<base href=//example.net><base href=//example.org><a href=x>", "example.net=link"},
        {"<base href=https://example.net><a href=https:example.org>", "example.net=link"},
        {"<svg><base href=//example.org></svg><base href=//example.net>", "example.net=link"},
        {"<base href=//example.net><img src=x>", "example.net=image"});
}

TEST(comments_hide_links_unless_conditional)
{
    assert_cases(HTML_HEAD, {"<!-- <a href=//example.org> > -- example.org -->", ""},
                 {"<!--><a href=//example.net>", "example.net=link"},
                 {"<!---><a href=//example.net>", "example.net=link"},
                 {"<!-- --!><a href=//example.net>", "example.net=link"},
                 {"<!--[if gte mso 9]><a href=//example.net><![endif]-->", "example.net=link"},
                 {"<!--[if !mso]><!--><a href=//example.net><!--<![endif]-->", "example.net=link"},
                 {"<![if !mso]><a href=//example.net><![endif]>", "example.net=link"},
                 {"<!--[if mso]><style><![endif]--><a href=//example.net>", "example.net=link"},
                 {"<!--[if mso]><xml><o:a>example.org</o:a></xml><![endif]-->", ""});
}

TEST(code_and_metadata_are_no_domains)
{
    assert_cases(HTML_HEAD, {"<script>a.top=\"<a href=//example.org>\"</script>", ""},
                 {"<script><!--<script></script>example.org--></script>", ""},
                 {"<html xmlns:v=\"http://example.org\" itemtype=\"http://example.org\">", ""},
                 {"<meta name=a content=\"0;url=http://example.org\">", ""},
                 {"<?import implementation=\"http://example.org\"?>", ""},
                 {"<link href=//example.org rel=schema.DC>", ""}, {"<div href=//example.org>", ""});
}

TEST(raw_text_cannot_swallow_a_link)
{
    assert_cases(HTML_HEAD, {"<style><!--</style><a href=//example.net>", "example.net=link"},
                 {"<title><a title=\"</title><a href=//example.net>\">", "example.net=link"},
                 {"<textarea><!--</textarea/><a href=//example.net>", "example.net=link"},
                 {"<script>\"<!--\"</script><a href=//example.net>", "example.net=link"},
                 {"<svg><style><a href=//example.net>", "example.net=link"},
                 {"<svg><p><style><!--</style><a href=//example.net>", "example.net=link"},
                 {"<x:script><a href=//example.net>", "example.net=link"},
                 {"<noscript><a href=//example.net>", "example.net=link"},
                 {"<noframes><a href=//example.net></noframes>", "example.net=link"},
                 {"<![CDATA[><a href=//example.net>]]>", "example.net=link"});
}

TEST(text_joins_across_inline_tags_only)
{
    assert_cases(HTML_HEAD,
                 {"e<b>x</b>a<!-- -->m<wbr>p<o:p></o:p>l<x>e.<span>net", "example.net=mention"},
                 {"ex<style>a{}</style>am<script>a</script>ple.net", "example.net=mention"},
                 {"<td>a</td><td>example.net</td><td>work", "example.net=mention"},
                 {"a<br>example.net<p>work", "example.net=mention"},
                 {"<a href=//example.net>example.net</a>work", "example.net=link,mention"});
}

TEST(an_animation_can_give_a_link_its_target)
{
    assert_cases(
        HTML_HEAD,
        {"<svg><a><set attributeName=href to=https://example.net/a;b /></a>", "example.net=link"},
        {"<svg><a><animate from=//example.net to=//example.org attributeName=href>",
         "example.net=link example.org=link"},
        {"<svg><a><animate values='#a; https://example.net ;//example.org;'>",
         "example.net=link example.org=link"},
        {"<svg><animate attributeName=x values='0.5;1.2.3.4;#fff' to=1.5em>", ""},
        {"<message to=//example.net values=//example.org>", ""});
}

TEST(an_amp_form_is_a_form)
{
    assert_cases(HTML_HEAD, {"<form action=//example.net action-xhr=//example.org>",
                             "example.net=link example.org=link"});
}

TEST(a_part_can_name_the_base)
{
    assert_cases("Content-Type: text/html\n",
                 {"Content-Base: \"http://exam\n ple.net/a/\"\n\n<a href=x>", "example.net=link"},
                 {"Content-Location: https://example.net/a\n\n<img src=x>", "example.net=image"},
                 {"Content-Base: http://example.net\nContent-Location: http://example.org\n\n"
                  "<a href=x>",
                  "example.net=link"},
                 {"Content-Location: http://example.org\nContent-Base: http://example.net\n\n"
                  "<a href=x>",
                  "example.net=link"},
                 {"Content-Base: http://example.net\n\n<base href=//example.org><a href=x>",
                  "example.org=link"},
                 {"Content-Base: http://example.net\n\n<a href=//example.org>", "example.org=link"},
                 {"Content-Location: example.net\n\n<a href=x>", ""});
}

TEST(svg_is_read_as_xml)
{
    assert_cases(
        "Content-Type: image/svg+xml\n\n",
        {"<s:svg><s:script/><s:a l:href=\"//example.net\"/>", "example.net=link"},
        {"<style><![CDATA[a>b{c:url(//example.net)}]]></style>", "example.net=image"},
        {"<text>exam<tspan>ple.net</tspan></text><text>work</text>", "example.net=mention"},
        {"<!DOCTYPE svg [<!ENTITY a "
         "\"http://example.org\">]><metadata><a:b>example.org</a:b></metadata>",
         ""},
        {"<script><![CDATA[a<b.top]]></script>", ""});
}

TEST(xhtml_closes_a_script_in_its_own_tag)
{
    assert_cases("Content-Type: application/xhtml+xml\n\n",
                 {"<script src='x'/><style/><a href='//example.net'/>", "example.net=link"},
                 {"<p><![CDATA[example.net]]></p>", "example.net=mention"});
}

TEST(text_in_a_styled_block_is_also_read_by_itself)
{
    assert_cases(
        HTML_HEAD,
        {"<span class=a>www.aa.com</span><span class=b>Unsubscribe</span>", "www.aa.com=link"},
        {"<b>http://aa.com</b>Thanks", "aa.com=link"},
        {"Visit<span style='color:red; DISPLAY: flex'>aa.com</span>",
         "aa.com=mention visitaa.com=mention"},
        {"<i style=float:left><b>aa.com</b></i>bb.net",
         "aa.com=mention aa.combb.net=mention bb.net=mention"},
        {"http://aa.com/x<span style=display:block>bb.net", "aa.com=link bb.net=mention"},
        {"aa.co<b>m</b>", "aa.com=mention"});
}

TEST(html_inside_svg_follows_the_rules_of_html)
{
    assert_cases(HTML_HEAD, {"<svg><desc><style><!--</style><a href=//aa.com>", "aa.com=link"},
                 {"<svg><title><xmp><!--</xmp><a href=//aa.com>", "aa.com=link"},
                 {"<math><mtext><textarea><!--</textarea><a href=//aa.com>", "aa.com=link"},
                 {"<svg><foreignObject></foreignObject><style><!--</style><a href=//aa.com>", ""});
}

TEST(a_repeated_url_counts_in_each_role_and_against_each_base)
{
    assert_cases(HTML_HEAD,
                 {"<img src=http://aa.com/x><form action=http://aa.com/x>", "aa.com=link,image"},
                 {"<a href=http://aa.com/x>a</a><a href=http://aa.com/x>bb.net</a>",
                  "aa.com=link! bb.net=mention"},
                 {"<base href=//aa.com/><a href=bb.net><iframe srcdoc='<base "
                  "href=//aa.com/r/http://><a href=bb.net>'>",
                  "aa.com=link bb.net=redirect"});
}

TEST(an_encoded_at_sign_ends_the_userinfo)
{
    assert_cases(HTML_HEAD, {"<a href=http://example.org%40ex%61mple.net/>", "example.net=link"});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(attributes_are_read_in_every_spelling),
        cmocka_unit_test(references_are_decoded),
        cmocka_unit_test(hosts_are_those_of_a_browser),
        cmocka_unit_test(what_a_reader_follows_is_a_link),
        cmocka_unit_test(what_a_client_loads_is_an_image),
        cmocka_unit_test(css_is_read_for_its_urls_alone),
        cmocka_unit_test(the_first_base_serves_relative_urls),
        cmocka_unit_test(comments_hide_links_unless_conditional),
        cmocka_unit_test(code_and_metadata_are_no_domains),
        cmocka_unit_test(raw_text_cannot_swallow_a_link),
        cmocka_unit_test(text_joins_across_inline_tags_only),
        cmocka_unit_test(an_animation_can_give_a_link_its_target),
        cmocka_unit_test(an_amp_form_is_a_form),
        cmocka_unit_test(a_part_can_name_the_base),
        cmocka_unit_test(svg_is_read_as_xml),
        cmocka_unit_test(xhtml_closes_a_script_in_its_own_tag),
        cmocka_unit_test(text_in_a_styled_block_is_also_read_by_itself),
        cmocka_unit_test(html_inside_svg_follows_the_rules_of_html),
        cmocka_unit_test(a_repeated_url_counts_in_each_role_and_against_each_base),
        cmocka_unit_test(an_encoded_at_sign_ends_the_userinfo),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
