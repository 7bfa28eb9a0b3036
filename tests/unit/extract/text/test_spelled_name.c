#include "tests/unit/support/finds.h"

#define LAMP "lamplight.com=mention"

TEST(a_dot_in_brackets_is_a_dot)
{
    assert_cases(PLAIN_HEAD, {"lamplight[.]com", LAMP}, {"lamplight(.)com.", LAMP},
                 {"lamplight{dot}com", LAMP}, {"lamplight [.] com is free", LAMP},
                 {"I own lamplight (dot) com and", LAMP}, {"LAMPLIGHT [DOT] COM", LAMP},
                 {"lamplight ( dot ) com", LAMP}, {"lamplight (dot)\ncom", LAMP},
                 {"\u201clamplight\u00a0(dot)\u00a0com\u201d", LAMP},
                 {"hxxps://lamplight[.]com/buy", LAMP}, {"joe (at) lamplight (dot) com", LAMP},
                 {"https://www.lamplight[.]com/", "www.lamplight.com=mention"},
                 {"lamp[.]shop is free", "lamp.shop=mention"},
                 {"www (dot) lamp (dot) co (dot) uk", "www.lamp.co.uk=mention"},
                 {"a.lamp[.]co[.]uk. Then", "a.lamp.co.uk=mention"},
                 {"lamp[.]co.uk", "lamp.co.uk=mention"},
                 {"lamp[.]com, wick[.]net", "lamp.com=mention wick.net=mention"},
                 {"LampLight (dot) shop is", "lamplight.shop=mention"});
}

TEST(the_word_for_a_dot_may_be_in_five_languages)
{
    assert_cases(PLAIN_HEAD, {"koop lamp (punt) nl nu", "lamp.nl=mention"},
                 {"Lampenwinkel punt nl is te koop", "lampenwinkel.nl=mention"},
                 {"b\u00fccher (Punkt) de steht", "xn--bcher-kva.de=mention"},
                 {"Wir bieten Lampenhaus Punkt de an", "lampenhaus.de=mention"},
                 {"lampe (point) fr est", "lampe.fr=mention"},
                 {"vends lampe-bleue point fr", "lampe-bleue.fr=mention"},
                 {"vendo faro (punto) es por", "faro.es=mention"},
                 {"Vendo FaroAzul punto es por", "faroazul.es=mention"});
}

TEST(a_loose_dot_needs_a_name_that_stands_out)
{
    assert_cases(PLAIN_HEAD, {"the LampLight .com is", LAMP}, {"I own Lamplight .com and", LAMP},
                 {"Lamplight .com is for sale", LAMP}, {"lamplight . com is free", LAMP},
                 {"Quill .com is for sale", "quill.com=mention"},
                 {"Names:\nlumo .com\n", "lumo.com=mention"},
                 {"selling Lamplight. com today", LAMP}, {"try Lamplight dot com", LAMP},
                 {"nimbrel dot com is", "nimbrel.com=mention"},
                 {"we own nimbrel .com and", "nimbrel.com=mention"}, {"lamplight DOT com", LAMP},
                 {"joe at lamplight dot com", LAMP}, {"lamplight\u3002com", LAMP},
                 {"buy blue-lamp .com now", "blue-lamp.com=mention"},
                 {"own bluelampshop dot net", "bluelampshop.net=mention"},
                 {"www dot lamp dot com", "www.lamp.com=mention"});
    assert_cases("Subject: ", {"LampLight (dot) com\n\n", LAMP});
    assert_cases(HTML_HEAD, {"<b>LampLight</b>&nbsp;<i>.com</i>", LAMP});
}

TEST(the_word_for_a_dot_may_stand_between_marks)
{
    assert_cases(PLAIN_HEAD, {"LampLight-dot-com", LAMP}, {"see LampLight_dot_com.", LAMP},
                 {"I own Lamplight *dot* com and", LAMP}, {"LampLight \"dot\" com", LAMP},
                 {"I own *Lamplight* .com", LAMP}, {"the post-dot-com era, an ex-dot-com", ""},
                 {"news/nimbrel-dot-com", ""}, {"LampLight -dot* com", ""});
}

TEST(an_offer_makes_a_name_of_an_ordinary_word)
{
    static const char *const lamp = "lamp.com=mention";
    assert_cases(PLAIN_HEAD, {"I own lamp .com and", lamp}, {"Lamp .com is for sale", lamp},
                 {"We are selling lamp dot com for $500", lamp}, {"Vendo lamp .com", lamp},
                 {"the Lamp .com domain is for sale", lamp},
                 {"lamp (dot) shop is for sale", "lamp.shop=mention"},
                 {"Buy BlueLamp .store now", "bluelamp.store=mention"},
                 {"I own Harlow Peak .com", "harlowpeak.com=mention"},
                 {"selling Premium Lamp .com", lamp},
                 {"I own BlueLamp .Net", "bluelamp.net=mention"},
                 {"BlueLamp .co.uk is", "bluelamp.co.uk=mention"});
    assert_cases(PLAIN_HEAD, {"I own three .com and 200 .net. Expired .com for sale", ""},
                 {"We sell geographic .com domains. A catchy .com is for sale", ""},
                 {"Studio .NET is available. Windows .NET is now available", ""},
                 {"get your own catchy .com", ""}, {"I own shares . It is available", ""},
                 {"The source .zip is available", ""});
}

TEST(a_name_takes_in_neither_another_sentence_nor_a_list_of_suffixes)
{
    assert_cases(PLAIN_HEAD, {"Thanks. Cooltools .com is for sale", "cooltools.com=mention"},
                 {"I prefer .net. LampLight .com is mine", LAMP},
                 {"I own LampLight .com .net .org", LAMP}, {"Register .com .net .org today", ""},
                 {"for .biz .info .com", ""}, {"Register .co.uk or .shop .online .com", ""},
                 {"LampLight .com .au", "lamplight.com.au=mention"});
}

TEST(ordinary_prose_names_no_host)
{
    assert_cases(
        PLAIN_HEAD, {"the dot com bubble, a failed dot com, and high-flying dot com companies", ""},
        {"You launched on .io. The matching .com is mine.", ""},
        {"Register .com and .net names", ""}, {"Community Dot Com Directory", ""},
        {"investors abandon dot com", ""}, {"Today .com is full. Most .com names are taken", ""},
        {"Because .com is short, people prefer .com to .biz", ""},
        {"We use Microsoft .NET and Azure .Net daily", ""},
        {"U gebruikt de .nl; wij hebben de bijbehorende .com", ""},
        {"Die Endung .de ist beliebt", ""},
        {"a period (.) in the name, each pixel (dot) is red, a comma (.) to end", ""},
        {"C'est un excellent point de vue. Merci Pierre . De plus", ""},
        {"El siguiente punto es importante. Este punto de venta", ""},
        {"Het belangrijkste punt is dat. Ein Punkt im Plan", ""},
        {"Our Selling Point Is Price, at Hunters Point CA", ""},
        {"Empresa Ltda. com sede. Obrigado. Com certeza", ""},
        {"Thanks Jonathan . Net income rose", ""}, {"\u8c22\u8c22\u3002com Windows\u3002It", ""},
        {"Lamplight\n.com", ""});
}

TEST(a_name_is_found_at_the_edge_of_a_window)
{
    for (size_t size = 3750; size < 4100; size += 23)
        assert_padded_finds(PLAIN_HEAD, "-", size, " www (dot) lamplight (dot) com                ",
                            "www.lamplight.com=mention");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dot_in_brackets_is_a_dot),
        cmocka_unit_test(the_word_for_a_dot_may_be_in_five_languages),
        cmocka_unit_test(a_loose_dot_needs_a_name_that_stands_out),
        cmocka_unit_test(the_word_for_a_dot_may_stand_between_marks),
        cmocka_unit_test(an_offer_makes_a_name_of_an_ordinary_word),
        cmocka_unit_test(a_name_takes_in_neither_another_sentence_nor_a_list_of_suffixes),
        cmocka_unit_test(ordinary_prose_names_no_host),
        cmocka_unit_test(a_name_is_found_at_the_edge_of_a_window),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
