#include "attachment/helper/office/field.h"
#include "attachment/helper/office/formula.h"
#include "attachment/helper/office/package.h"
#include "attachment/helper/office/rtf.h"
#include "tests/unit/attachment/helper/records.h"
#include "tests/unit/support/unit.h"

#define assert_records(read, input, expected)                                                      \
    assert_string_equal(records_of(read, span_of(input)), expected)

TEST(a_field_gives_its_first_argument_that_belongs_to_no_switch)
{
    assert_records(field_read, " HYPERLINK \"http://a.example/\" \\o \"b.example\"",
                   "<link http://a.example/>");
    assert_records(field_read, "hyperlink \\o \"tip\" \\h http://a.example/",
                   "<link http://a.example/>");
    assert_records(field_read, "HYPERLINK\"www.a.example\"", "<link http://www.a.example>");
    assert_records(field_read, "INCLUDETEXT \\\\a.example\\b", "<image \\\\a.example\\b>");
    assert_records(field_read, "HYPERLINK \\l \"bookmark\"", "");
    assert_records(field_read, "MERGEFIELD user.name", "");
}

TEST(a_formula_gives_its_strings_and_joins_those_that_it_concatenates)
{
    assert_records(formula_read, "T.TEST(Sheet1.AD,1)", "");
    assert_records(formula_read, "IF(A1,\"a\",\"b \"\"c\"\"\")", "a|b \"c\"|");
    assert_records(formula_read, "HYPERLINK ( \"http://a.\" & \"example\")",
                   "<link http://a.example>");
    assert_records(formula_read, "HYPERLINK(_xlfn.CONCAT(\"http://a.\";\"example\");\"b\")",
                   "<link http://a.example>b|");
    assert_records(formula_read, "HYPERLINK(\"a.example\")", "<link a.example>a.example|");
    assert_records(formula_read, "WEBSERVICE(\"http://a.example\")", "<image http://a.example>");
}

TEST(a_link_that_shows_a_name_also_goes_out_as_html)
{
    assert_records(formula_read, "HYPERLINK(\"http://a.example/?&\",\"<b.example\")",
                   "<link http://a.example/?&>"
                   "<b.example|"
                   "<html <p><a href=\"http://a.example/?&#38;\">&#60;b.example</a>|>");
}

#define RTF(body) "{\\rtf1" body "}"

TEST(rtf_text_is_joined_across_groups_but_not_across_cells_or_notes)
{
    assert_records(rtf_read, RTF(" a{\\b b}\r\nc\\-d\\_e\\cell f\\par g{\\footnote h}i"),
                   "abcd-e|f|g|h|i|");
    assert_records(rtf_read, RTF(" a{\\v hidden}b\\\\\\{"), "ab\\{|hidden|");
}

TEST(rtf_tables_of_the_producer_are_not_text)
{
    assert_records(rtf_read,
                   RTF("{\\fonttbl{\\f0 a.com;}}{\\*\\xmlnstbl{\\xmlns1 http://b.com/}}"
                       "{\\info{\\company c.com}}{\\*\\unknown\\bin2 }}d.com}e"),
                   "e|");
}

TEST(rtf_characters_follow_the_code_page_of_their_font)
{
    assert_records(rtf_read, RTF("\\ansicpg1251 \\'e0\\u252?b\\uc2\\u252\\'3f?c"), "аübüc|");
    assert_records(rtf_read, RTF("{\\fonttbl{\\f1\\fcharset128 A;}}\\'fc{\\f1\\'83A}"), "üア|");
    assert_records(rtf_read, RTF("\\u-10179?\\uc1\\u-8704?"), "😀|");
}

TEST(rtf_gives_back_the_html_that_it_was_made_from)
{
    assert_records(rtf_read, RTF("\\fromhtml1{\\*\\htmltag84 <a href=x>}\\htmlrtf a\\htmlrtf0 b"),
                   "<html <a href=x>b>ab|");
}

TEST(rtf_gives_its_template_and_the_links_of_its_shapes)
{
    assert_records(rtf_read,
                   RTF("{\\*\\template http://a.example}"
                       "{\\*\\shpinst{\\sp{\\sv{\\*\\hl{\\hlsrc http://b.example}}}}{\\shptxt c}}"),
                   "<image http://a.example><link http://b.example>c|");
}

TEST(rtf_gives_an_embedded_file_and_names_an_unknown_object)
{
    assert_records(rtf_read,
                   RTF("{\\*\\objdata 01050000 02000000 08000000 5061636b61676500 00000000 00000000"
                       "13000000 0200 6e00 00 00000300 00000000 02000000 6869}"),
                   "<file n: hi>");
    assert_records(rtf_read, RTF("{\\*\\objdata 0105}"), "<unread document>");
}

#define OOXML(body) "<x:document xmlns:x='http://purl.oclc.org/ooxml/w'>" body "</x:document>"

TEST(ooxml_is_read_under_any_prefix)
{
    assert_records(package_read_flat, OOXML("<x:t>a_x002E_b_x</x:t><x:noBreakHyphen/><x:tab/>c"),
                   "a.b_x-|");
}

TEST(only_the_values_of_string_cells_are_text)
{
    assert_records(package_read_flat, OOXML("<c t='s'><v>1</v></c><c t='str'><v>a</v></c>"), "a|");
}

TEST(the_codes_in_the_header_of_a_sheet_are_not_text)
{
    assert_records(package_read_flat,
                   OOXML("<oddHeader>&amp;La&amp;\"A,B\"&amp;12&amp;KFF0000b</oddHeader>"), "a|b|");
}

TEST(a_slide_shows_a_link_in_its_own_run_only)
{
    assert_records(
        package_read_flat,
        OOXML("<Relationship Id='1' Type='a/hyperlink' TargetMode='External' Target='u'/>"
              "<hlinkClick id='1'/><t>a.b</t><br/>"
              "<r><rPr><hlinkClick id='1'/></rPr><t>c.d</t></r><r><t> e</t></r>"),
        "<link u>a.b|c.d e|<html <p><a href=\"u\">c.d</a>|>");
}

TEST(an_external_relationship_gives_its_target_and_not_its_type)
{
    assert_records(package_read_flat,
                   OOXML("<Relationship Type='http://a.example/t' Target='styles.xml'/>"
                         "<Relationship Type='http://a.example/t' TargetMode='External' "
                         "Target='mhtml:http://b.example/'/>"),
                   "<image http://b.example/>");
}

TEST(malformed_xml_keeps_what_came_before_the_fault)
{
    assert_records(package_read_flat, OOXML("<t>a</t></b>"), "<incomplete>a|");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_field_gives_its_first_argument_that_belongs_to_no_switch),
        cmocka_unit_test(a_formula_gives_its_strings_and_joins_those_that_it_concatenates),
        cmocka_unit_test(a_link_that_shows_a_name_also_goes_out_as_html),
        cmocka_unit_test(rtf_text_is_joined_across_groups_but_not_across_cells_or_notes),
        cmocka_unit_test(rtf_tables_of_the_producer_are_not_text),
        cmocka_unit_test(rtf_characters_follow_the_code_page_of_their_font),
        cmocka_unit_test(rtf_gives_back_the_html_that_it_was_made_from),
        cmocka_unit_test(rtf_gives_its_template_and_the_links_of_its_shapes),
        cmocka_unit_test(rtf_gives_an_embedded_file_and_names_an_unknown_object),
        cmocka_unit_test(ooxml_is_read_under_any_prefix),
        cmocka_unit_test(only_the_values_of_string_cells_are_text),
        cmocka_unit_test(the_codes_in_the_header_of_a_sheet_are_not_text),
        cmocka_unit_test(a_slide_shows_a_link_in_its_own_run_only),
        cmocka_unit_test(an_external_relationship_gives_its_target_and_not_its_type),
        cmocka_unit_test(malformed_xml_keeps_what_came_before_the_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
