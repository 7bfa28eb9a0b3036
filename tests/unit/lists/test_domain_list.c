#include <unistd.h>

#include "base/buffer.h"
#include "lists/domain_list.h"
#include "tests/unit/support/unit.h"

static bool note_domain(void *out, const char *name, unsigned line, struct error *error)
{
    (void)line, (void)error;
    buffer_printf(out, "%s ", name);
    return true;
}

static void note_bad_entry(void *out, const struct error *error)
{
    buffer_printf(out, "[%s] ", strchr(error->text, ':') + 1);
}

static void note_warning(void *out, const struct error *warning)
{
    struct span place = span_of(strchr(warning->text, ':') + 1);
    buffer_printf(out, "(%.*s) ", SPAN_ARGS(span_first(place, span_find(place, ':'))));
}

/*
 * `expected` has the names, each warning's line in parentheses, each bad entry's error in brackets,
 * and then any final error.
 */
static void expect_column(const char *column, const char *content, const char *expected)
{
    struct buffer got = {0};
    struct error error;
    const char *path = temporary_file(span_of(content));
    struct domain_list_reader reader = {.column = column,
                                        .column_syntax = "--column ",
                                        .on_domain = note_domain,
                                        .on_bad_entry = note_bad_entry,
                                        .on_warning = note_warning,
                                        .context = &got};
    if (!domain_list_read(path, &reader, &error))
        buffer_add_text(&got, strchr(error.text, ':') + 1);
    unlink(path);
    if (!span_is(span_trim(buffer_span(&got)), expected))
        fail_msg("%s\ngives \"%s\", not \"%s\"", content, buffer_text(&got), expected);
    buffer_free(&got);
}

static void expect(const char *content, const char *expected)
{
    expect_column(NULL, content, expected);
}

static void expect_both(const char *content)
{
    expect(content, "a.nl b.nl");
}

TEST(a_plain_list_gives_every_word)
{
    expect("", "");
    expect_both("a.nl\nb.nl");
    expect_both("# ours, all of them\n\na.nl # the first, c.nl\n  'b.nl',\n");
    expect_both("a.nl; b.nl");
    expect("a.nl b.nl, c.nl\nd.nl,e.nl f.nl\n", "a.nl b.nl c.nl d.nl e.nl f.nl");
    expect("a.nl,b.nl\nc.nl,d.nl\n", "a.nl b.nl c.nl d.nl");
    expect("nl\nCOM\na.nl\nde\n", "nl com a.nl de");
    expect("a.nl nl", "a.nl nl");
    expect("nl, com\na.nl, b.nl", "nl com a.nl b.nl");
    expect_both("x@a.nl\nb.nl\n");
}

TEST(an_entry_has_many_spellings)
{
    expect_both("*.A.nl.\n.b.nl");
    expect_both("https://user@a.nl:8443/x;y?z\nb.nl/page");
    expect_both("a[.]nl\nhxxps[:]//b(dot)nl/");
    expect_both("a\u3002nl\nb\uff0enl");
    expect_both("<a.nl>\n_for-sale.b.nl");
    expect("b\xfc"
           "cher.nl\xa0\nb\u00fccher.de",
           "xn--bcher-kva.nl xn--bcher-kva.de");
}

TEST(titles_and_headings_are_no_entries)
{
    expect_both("Domain\na.nl\nb.nl\n");
    expect_both("domain\na.nl\nb.nl\n");
    expect("Our brands, as of 2026-12-01\n\na.nl\nb.nl\n", "(1) a.nl b.nl");
    expect_both("Portfolio of c.nl\nDomain,Expires\na.nl,2027\nb.nl,2028\n");
    expect_both("sep=;\nExport;;\n;;\nNr;Domeinnaam;Prijs\n1;a.nl;9,50\n2;b.nl;9,50\nTotaal;2;19");
    expect("Domain,Owner\n", "no domain follows the heading; export the table again");
    expect_both("Domain,Owner\na.nl,x\nDomain,Owner\nb.nl,y\n");
}

TEST(a_table_gives_its_column_of_domains)
{
    expect_both("Domain,Registrar,Expires\na.nl,Gandi,2027-01-01\nb.nl,Gandi,2027-01-01\n");
    expect_both("a.nl;Gandi;01.01.2027\nb.nl;Gandi;01.01.2027\n");
    expect_both("Acme Bank\ta.nl\tx@c.nl\n\t\t\nAcme, Inc.\tb.nl\t\n");
    expect_both("\"Note\",\"Name\"\n\"two\nlines, \"\"c.nl\"\"\",\"a.nl\"\n\"#2\",\"b.nl\"\n");
    expect_both("Registrar,Domain Name,NS\nGoDaddy.com,a.nl,ns.c.nl\nName.com,b.nl,ns.c.nl\n");
    expect_both("fuzzer,domain,dns_mx\n*original,a.nl,mx.c.nl\naddition,b.nl,\n");
    expect_both("*original  a.nl  192.0.2.1\naddition   b.nl  -\n");
    expect_both("| Domain | Owner |\n|---|---|\n| a.nl | x |\n| b.nl | y |\n");
    expect_both("Ticket,Domain\nsee #1,a.nl\nsee #2,b.nl\n");
    expect("a.nl,Gandi,2027-01-01", "a.nl");
    expect_both("*original  a.nl  192.0.2.1 NS:ns.c.nl MX:mx.c.nl\naddition  b.nl  -\n");
    expect_both("Brand\tURL\nA\thttps://a.nl/x,y?z;w\nB\tb.nl\n");
    expect("Brand\tURL\nA\ta.nl\nB\thttps://b.nl,https://c.nl\n", "a.nl b.nl c.nl");
    expect("Domain,Owner\na.nl,x\nb.nl,y\n\nExported on 2026-12-01,\n2 domains\n",
           "a.nl b.nl (5) (6)");
}

TEST(an_ambiguous_column_is_chosen_by_the_user)
{
    const char *table = "Ours,Mail server,Year\na.nl,c.nl,2026\nb.nl,d.nl,2026\n";
    expect(table, "it is not clear which column to read; choose by number or heading, as in "
                  "--column 1. Columns with domains: 1 (Ours), 2 (Mail server)");
    expect_column("ours", table, "a.nl b.nl");
    expect_column("mail-server", table, "c.nl d.nl");
    expect_column("2", table, "(1) c.nl d.nl");
    expect_column("4", "a.nl,b.nl",
                  "the table has no such column; choose by number or heading, as in "
                  "--column 1. Columns with domains: 1, 2");
}

TEST(a_bad_entry_is_reported_with_its_line)
{
    expect("b!.nl\na.nl\n", "[1: \"b!.nl\" is not a domain name; give a name such as example.com] "
                            "a.nl");
    expect("b!\na.nl", "[1: \"b!\" is not a domain name; give a name such as example.com] a.nl");
    expect("a.nl\n2027-01-01",
           "a.nl [2: \"2027-01-01\" is not a domain name; give a name such as example.com]");
    expect("192.0.2.1\na.nl\n",
           "[1: \"192.0.2.1\" is an IP address; give a name such as example.com] a.nl");
    expect("Domain,Note\n?,x\na.nl,\"x\ny\"\nb..nl,z\n",
           "[2: \"?\" is not a domain name; give a name such as example.com] a.nl "
           "[5: \"b..nl\" is not a domain name; give a name such as example.com]");
}

TEST(a_row_that_is_passed_over_gets_a_warning)
{
    expect("Acmebank\na.nl\n", "(1) a.nl");
    expect("# ours\nAcme Bank\nBeta\na.nl\n", "(2) (3) a.nl");
    expect("Acme,acmebank\nA,a.nl\nB,b.nl\n", "(1) a.nl b.nl");
    expect("Acme,acmebank,website\nA,a.nl,website\n", "(1) a.nl");
    expect("acmebank\nDomain\na.nl\n", "(1) a.nl");
    expect("Name,Domain\nA,a.nl\nAcme,\nB,b.nl\n", "a.nl (3) b.nl");
    expect("Domain,Owner\na.nl,x\nacme bank,\nb.nl,y\n", "a.nl (3) b.nl");
    expect("Name,Domain\nA,a.nl\nTotal Energies,totalenergies\nTotal,2\n", "a.nl (3)");
    expect("Name,Domain\nA,a.nl,c.nl\n", "(2) a.nl");
    expect("a.nl Acme\nb.nl c.nl\nd.nl Delta\n", "a.nl (2) b.nl d.nl");
}

TEST(a_stray_quote_hides_no_row)
{
    expect("Name,Domain\n\"A,a.nl\nB,b.nl\n\"C, Inc\",c.nl\n", "a.nl b.nl c.nl");
    expect("Domain,\"Note\na.nl,x\nb.nl,\"y\"\n", "a.nl b.nl");
    expect("Name,Domain\nA,\"a.nl\nB,b.nl\nC,\"c.nl\"\n", "a.nl b.nl c.nl");
    expect("Domain,Note\na.nl,\"x\nb!,y\nc.nl,\"z\"\n", "a.nl (3) c.nl");
    expect("Domain,Note\na.nl,\"x\nb.nl,y\nc.nl,5\"\nd.nl,z\n", "(3) (4) a.nl d.nl");
    expect("Name,Domain\n\"A,a.nl\nB,b.nl\nC\",c.nl\n", "(2) (3) c.nl");
    expect_both("Name,Domain\nA,a.nl\nB,\"b.nl\n\"\n");
}

TEST(json_gives_its_domains)
{
    expect_both(
        "[\n {\n  \"dns_ns\": [\"c.nl\"],\n  \"domain\": \"a.nl\",\n  \"fuzzer\": \"x\"\n },\n"
        " {\"x\": {\"domain\": \"c.nl\"}, \"domain-name\": \"b\\u002enl\"}\n]");
    expect_both("[\"a.nl\",\"b.nl\"]");
    expect_both("{\"domain\":\"a.nl\"}\n{\"domain\":\"b.nl\"}\n");
    expect("[]", "");
    expect("[{\"domain\":\"a.nl\"},\n{\"host\":\"b.nl\"}]", "a.nl (2)");
    expect_column("dns_mx", "[{\"domain\":\"c.nl\",\"dns_mx\":[\"a.nl\",\"b.nl\"]}]", "a.nl b.nl");
    expect("[{\"domain\":\"a.nl\"},\n",
           "a.nl 1: the JSON is damaged or cut short; export it again");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_row_that_is_passed_over_gets_a_warning),
        cmocka_unit_test(a_stray_quote_hides_no_row),
        cmocka_unit_test(json_gives_its_domains),
        cmocka_unit_test(a_plain_list_gives_every_word),
        cmocka_unit_test(an_entry_has_many_spellings),
        cmocka_unit_test(titles_and_headings_are_no_entries),
        cmocka_unit_test(a_table_gives_its_column_of_domains),
        cmocka_unit_test(an_ambiguous_column_is_chosen_by_the_user),
        cmocka_unit_test(a_bad_entry_is_reported_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
