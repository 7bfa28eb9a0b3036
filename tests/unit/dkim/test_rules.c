#include "dkim/rules.h"
#include "tests/unit/support/unit.h"

#define SIGNATURE "v=1; a=rsa-sha256; d=a.example; s=s; h=To : FROM; bh=xx; b=xx"
#define KEY "p=x"

enum { ARRIVAL = 10000, NOW = 20000 };

static void expect(const char *signature, const char *key, enum verdict verdict)
{
    if (rules_check(span_of(signature), span_of(key), ARRIVAL, NOW) != verdict)
        fail_msg("\"%s\" with \"%s\" is not %s", signature, key, verdict_name(verdict));
}

TEST(a_tag_list_must_be_well_formed)
{
    expect(SIGNATURE " ;\r\n ", KEY ";", VERDICT_PASS);
    expect(SIGNATURE "; S=other; z=", KEY, VERDICT_PASS);
    expect(SIGNATURE "; s =s", KEY, VERDICT_FAIL);
    expect(SIGNATURE ";; z=1", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; z_1=", KEY, VERDICT_PASS);
    expect(SIGNATURE "; z-1=", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; 1z=", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; z", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; z=\x01", KEY, VERDICT_FAIL);
    expect(SIGNATURE, KEY "; p=x", VERDICT_FAIL);
}

TEST(a_signature_needs_its_version_its_hashes_and_the_author)
{
    expect("v=2; a=rsa-sha256; d=a.example; h=from; bh=xx; b=xx", KEY, VERDICT_FAIL);
    expect("v=1; a=rsa-sha256; d=a.example; h=x-from; bh=xx; b=xx", KEY, VERDICT_FAIL);
    expect("v=1; a=rsa-sha256; d=a.example; h=from; bh=; b=xx", KEY, VERDICT_FAIL);
    expect("v=1; a=rsa-sha1; d=a.example; h=from; bh=xx; b=xx", KEY, VERDICT_FAIL);
}

TEST(the_signature_data_must_be_base64)
{
    expect(SIGNATURE "+\r\n /9A= =", KEY, VERDICT_PASS);
    expect(SIGNATURE "!", KEY, VERDICT_FAIL);
    expect(SIGNATURE "\xc3\xa9", KEY, VERDICT_FAIL);
    expect(SIGNATURE "=x", KEY, VERDICT_FAIL);
    expect(SIGNATURE "===", KEY, VERDICT_FAIL);
    expect(SIGNATURE "xxx", KEY, VERDICT_FAIL);
}

TEST(a_key_must_be_meant_for_the_signature)
{
    expect(SIGNATURE, "v=DKIM1; k=rsa; h=sha1:sha256; s=other:email; " KEY, VERDICT_PASS);
    const char *const unfit[] = {"v=DKIM2; p=x", "k=ed25519; p=x", "h=sha1; p=x", "s=x; p=x", "p="};
    for (size_t i = 0; i < COUNT_OF(unfit); i++)
        expect(SIGNATURE, unfit[i], VERDICT_FAIL);
}

TEST(times_are_judged_with_five_minutes_of_drift)
{
    expect(SIGNATURE "; x=9701", KEY, VERDICT_PASS);
    expect(SIGNATURE "; x=9700", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; t=20300", KEY, VERDICT_PASS);
    expect(SIGNATURE "; t=20301", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; t=15000; x=15000", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; t=-1", KEY, VERDICT_FAIL);
}

TEST(the_identity_must_lie_within_the_signer)
{
    expect(SIGNATURE "; i=\"a@b\"@sub.\r\n A.example", KEY, VERDICT_PASS);
    expect(SIGNATURE "; i=@sub.a.example", KEY "; t=y:s", VERDICT_FAIL);
    expect(SIGNATURE "; i=@a.example", KEY "; t=s", VERDICT_PASS);
    expect(SIGNATURE "; i=a.example", KEY, VERDICT_FAIL);
    expect(SIGNATURE "; i=x.a.example@b.example", KEY, VERDICT_FAIL);
}

TEST(a_failed_allocation_is_a_temperror)
{
    bool failed = true;
    for (unsigned nth = 1; failed; nth++) {
        fail_allocation(nth);
        enum verdict verdict =
            rules_check(span_of(SIGNATURE "; i=@a.example"), span_of(KEY), ARRIVAL, NOW);
        failed = allocation_failed();
        assert_int_equal(verdict, failed ? VERDICT_TEMPERROR : VERDICT_PASS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tag_list_must_be_well_formed),
        cmocka_unit_test(a_signature_needs_its_version_its_hashes_and_the_author),
        cmocka_unit_test(the_signature_data_must_be_base64),
        cmocka_unit_test(a_key_must_be_meant_for_the_signature),
        cmocka_unit_test(times_are_judged_with_five_minutes_of_drift),
        cmocka_unit_test(the_identity_must_lie_within_the_signer),
        cmocka_unit_test(a_failed_allocation_is_a_temperror),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
