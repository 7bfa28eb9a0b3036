#include "cli/report/read/entry.h"
#include "tests/unit/support/unit.h"

#define HEAD "{'v':1,'time':'2026-12-20T09:30:00Z','status':'yes'"

static struct arena arena;
static struct entry entry;

/* Single quotes stand for double ones. */
static enum entry_verdict parse(const char *text)
{
    arena_free(&arena);
    char *json = arena_copy(&arena, span_of(text));
    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    return entry_parse(&entry, span_of(json), &arena);
}

TEST(keys_come_in_any_order)
{
    assert_int_equal(
        parse("{'listings':[{'fval':[{'amount':'9','currency':'EUR'},{'currency':'USD',"
              "'amount':' 10 '}],'furi':['a','b'],'roles':['link','from'],'dkim':'fail',"
              "'domain':'a.example'}],'status':'yes','time':'1970-01-02','v':1.0}"),
        ENTRY_VALID);
    assert_int_equal(entry.time, 86400);
    assert_true(span_is(entry.listings->prices, "EUR\t9\nUSD\t10"));
    assert_true(span_is(entry.listings->contacts, "a\nb"));
    assert_int_equal(entry.listings->roles, ROLE_LINK | ROLE_FROM);
    assert_int_equal(entry.listings->dkim, 2);
}

TEST(additions_are_passed_over_even_if_they_hold_known_keys)
{
    assert_int_equal(parse(HEAD
                           ",'new':[{'status':7,'listings':[{'domain':'no'}]},[true]],'by':null,"
                           "'listings':[{'x':{'domain':1},'domain':'a','flags':['later']}]}"),
                     ENTRY_VALID);
    assert_true(span_is(entry.listings->domain, "a"));
    assert_int_equal(entry.listings->flags, 0);
    assert_null(entry.listings->next);
}

static void assert_two_hosts(const char *line)
{
    assert_int_equal(parse(line), ENTRY_VALID);
    const struct entry_host *second = entry.hosts, *first = second->next;
    assert_true(span_is(first->name, "www.a.example") && span_is(first->domain, "a.example"));
    assert_true(span_is(first->brand, "b.example") && span_is(first->lookalike, "typo"));
    assert_int_equal(first->roles, ROLE_FROM | ROLE_LINK);
    assert_true(span_is(second->name, "co.uk") && !second->domain.len && !second->brand.len);
    assert_null(first->next);
    assert_true(span_is(entry.by, "mx"));
}

TEST(hosts_read_the_same_as_we_write_them_and_in_any_other_form)
{
    assert_two_hosts(HEAD ",'hosts':[{'host':'www.a.example','domain':'a.example','roles':['from',"
                          "'link'],'brand':'b.example','lookalike':'typo'},{'host':'co.uk',"
                          "'roles':['mention']}],'by':'mx'}");
    assert_two_hosts(HEAD ",'x':{'hosts':[{'host':'x','roles':['link']}]},'hosts':[{'domain':"
                          "'a.example', 'host':'www.\\u0061.example','roles':['from','link'],'y':1,"
                          "'brand':'b.example','lookalike':'typo'},{'host':'co.uk'}],'by':'mx'}");
}

TEST(a_domain_that_is_not_the_end_of_its_host_is_dropped)
{
    const char *lines[] = {HEAD ",'hosts':[{'host':'aa.example','domain':'a.example'}]}",
                           HEAD ",'hosts':[{'host':'a','domain':'a.example','roles':['link']}]}"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        assert_int_equal(parse(lines[i]), ENTRY_VALID);
        assert_int_equal(entry.hosts->domain.len, 0);
    }
}

TEST(a_line_with_a_domain_and_no_time_is_a_lookup)
{
    assert_int_equal(parse("{'v':1,'domain':'a.example','checked_at':'1970-01-02','status':'no'}"),
                     ENTRY_VALID);
    assert_true(span_is(entry.looked_up, "a.example"));
    assert_int_equal(entry.time, 86400);
    assert_int_equal(parse(HEAD ",'domain':'a.example'}"), ENTRY_VALID);
    assert_int_equal(entry.looked_up.len, 0);
}

TEST(text_comes_out_safe)
{
    assert_int_equal(parse(HEAD ",'queue_id':'a\\tb\\n\\u001b\\u0000\\u202e\xff'}"), ENTRY_VALID);
    assert_true(span_is(entry.queue_id, "a b \ufffd\ufffd\ufffd\ufffd"));
    assert_true(entry.has_invalid_bytes);
}

TEST(anything_else_is_damaged)
{
    const char *lines[] = {
        "",
        "7",
        "'v'",
        "[]",
        "[" HEAD "}]",
        "{}",
        HEAD,
        HEAD "}x",
        "{'v':1,'status':'yes'}",
        "{'v':'1','time':'2026-12-20','status':'yes'}",
        "{'v':1,'time':'soon','status':'yes'}",
        "{'v':1,'time':'2026-12-20','status':'maybe'}",
        HEAD ",'checked_at':'soon'}",
        HEAD ",'failed':-1}",
        HEAD ",'listings':{}}",
        HEAD ",'hosts':[{'ho" HEAD ",'hosts':[{'host':'a'}],'listings':[]}",
        HEAD ",'listings':['a']}",
        HEAD ",'listings':[[]]}",
        HEAD ",'listings':[{}]}",
        HEAD ",'listings':[{'domain':true}]}",
        HEAD ",'listings':[{'domain':'a','roles':'link'}]}",
        HEAD ",'listings':[{'domain':'a','fval':[{'currency':'EUR','amount':9}]}]}",
        HEAD ",'listings':[{'domain':'a','fval':[{'amount':'9'}]}]}",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        if (parse(lines[i]) != ENTRY_DAMAGED)
            fail_msg("%s was accepted", lines[i]);
}

TEST(a_later_version_is_told_apart_whatever_follows)
{
    assert_int_equal(parse("{'v':2,'time':17,'listings':{}}"), ENTRY_TOO_NEW);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_come_in_any_order),
        cmocka_unit_test(additions_are_passed_over_even_if_they_hold_known_keys),
        cmocka_unit_test(hosts_read_the_same_as_we_write_them_and_in_any_other_form),
        cmocka_unit_test(a_domain_that_is_not_the_end_of_its_host_is_dropped),
        cmocka_unit_test(a_line_with_a_domain_and_no_time_is_a_lookup),
        cmocka_unit_test(text_comes_out_safe),
        cmocka_unit_test(anything_else_is_damaged),
        cmocka_unit_test(a_later_version_is_told_apart_whatever_follows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
