#include "dns/packet.h"
#include "tests/unit/support/unit.h"

#define NAME                                                                                       \
    "\x09_for-sale\x01z\x07"                                                                       \
    "example\0"
#define ELSEWHERE "\x06Target\x04test\0"
#define SOA_DATA                                                                                   \
    "\0\0"                                                                                         \
    "\0\0\0\1"                                                                                     \
    "\0\0\0\1"                                                                                     \
    "\0\0\0\1"                                                                                     \
    "\0\0\0\1"                                                                                     \
    "\0\0\0\x3c"

enum { QR = 0x8000, AA = 0x400, TC = 0x200, RA = 0x80, AD = 0x20, OK = QR | RA };

struct rr {
    struct span owner;
    int type;
    uint32_t ttl;
    struct span rdata;
};

#define RR(owner, type, ttl, rdata)                                                                \
    {                                                                                              \
        BYTES(owner), ns_t_##type, ttl, BYTES(rdata)                                               \
    }

static void add_16(struct buffer *out, size_t number)
{
    buffer_add_byte(out, (int)(number >> 8 & 0xff));
    buffer_add_byte(out, (int)(number & 0xff));
}

static struct dns_chain chain;

/* The first `answers` records are the answer section, and the rest the authority section. */
static struct buffer response_of(unsigned flags, size_t answers, const struct rr *records,
                                 size_t count)
{
    struct buffer out = {0};
    const size_t header[] = {1, flags, 1, answers, count - answers, 0};
    for (size_t i = 0; i < COUNT_OF(header); i++)
        add_16(&out, header[i]);
    buffer_add(&out, BYTES(NAME "\0\x10\0\1"));
    for (size_t i = 0; i < count; i++) {
        buffer_add(&out, records[i].owner);
        const size_t fixed[] = {(size_t)records[i].type, ns_c_in, records[i].ttl >> 16,
                                records[i].ttl, records[i].rdata.len};
        for (size_t j = 0; j < COUNT_OF(fixed); j++)
            add_16(&out, fixed[j]);
        buffer_add(&out, records[i].rdata);
    }
    return out;
}

static const struct dns_answer *read_built(struct buffer response)
{
    static const struct dns_answer *last;
    dns_answer_free(last);
    dns_chain_start(&chain, "_for-sale.z.example", DNS_TXT);
    last = dns_read_response(&chain, buffer_span(&response));
    buffer_free(&response);
    return last;
}

#define READ(flags, answers, ...)                                                                  \
    read_built(response_of(flags, answers, (struct rr[]){__VA_ARGS__},                             \
                           COUNT_OF(((struct rr[]){__VA_ARGS__}))))
#define READ_EMPTY(flags) read_built(response_of(flags, 0, NULL, 0))

TEST(a_query_asks_for_edns_and_the_ad_bit)
{
    unsigned char query[DNS_QUERY_SIZE];
    struct span expected = BYTES("\xab\xcd\x01\x20\0\1\0\0\0\0\0\1" NAME "\0\x10\0\1"
                                 "\0\0\x29\x04\xd0\0\0\0\0\0\0");
    dns_chain_start(&chain, "_for-sale.z.example", DNS_TXT);
    assert_int_equal(dns_write_query(&chain, 0xabcd, query), expected.len);
    assert_memory_equal(query, expected.ptr, expected.len);
}

TEST(records_are_sorted_and_take_the_least_ttl)
{
    const struct dns_answer *answer =
        READ(OK | AD, 2, RR(NAME, txt, 90, "\1z"), RR(NAME, txt, 70, "\1y"));
    assert_int_equal(answer->count, 2);
    assert_true(span_is(answer->rdata[0], "\1y"));
    assert_int_equal(answer->ttl, 70);
    assert_true(answer->authentic);
    assert_null(answer->alias);
    assert_int_equal(READ(OK, 1, RR(NAME, txt, 0x80000001, "\1z"))->ttl, 0);
}

TEST(only_the_end_of_the_alias_chain_counts)
{
    assert_int_equal(READ(OK, 1, RR(ELSEWHERE, txt, 90, "\1z"))->outcome, DNS_NO_RECORDS);
    const struct dns_answer *answer =
        READ(OK, 3, RR(ELSEWHERE, txt, 90, "\1y"), RR(NAME, txt, 90, "\1z"),
             RR(NAME, cname, 30, ELSEWHERE));
    assert_int_equal(answer->count, 1);
    assert_true(span_is(answer->rdata[0], "\1y"));
    assert_string_equal(answer->alias, "target.test");
    assert_int_equal(answer->ttl, 30);
}

TEST(a_chain_that_the_server_left_open_is_asked_again)
{
    assert_null(READ(QR | AA, 1, RR(NAME, cname, 30, ELSEWHERE)));
    assert_string_equal(chain.name, "target.test");
}

TEST(a_denial_lasts_as_its_soa_says)
{
    const struct dns_answer *answer = READ(OK | ns_r_nxdomain, 0, RR("\0", soa, 900, SOA_DATA));
    assert_int_equal(answer->outcome, DNS_NO_RECORDS);
    assert_int_equal(answer->ttl, 60);
    assert_int_equal(READ(OK, 0, RR("\0", soa, 20, SOA_DATA))->ttl, 20);
    assert_int_equal(READ_EMPTY(OK | ns_r_nxdomain)->ttl, 5);
}

TEST(formerr_earns_one_more_query_without_edns)
{
    unsigned char query[DNS_QUERY_SIZE];
    struct span expected = BYTES("\x01\x20\0\1\0\0\0\0\0\0" NAME "\0\x10\0\1");
    assert_null(READ_EMPTY(OK | ns_r_formerr));
    assert_int_equal(dns_write_query(&chain, 0, query), expected.len + 2);
    assert_memory_equal(query + 2, expected.ptr, expected.len);

    struct buffer again = response_of(OK | ns_r_formerr, 0, NULL, 0);
    assert_true(dns_failed(dns_read_response(&chain, buffer_span(&again))));
    buffer_free(&again);
}

TEST(edns_may_be_rejected_carelessly)
{
#define OPT "\0\0\x29\x04\xd0\0\0\0\0\0\0"
    const struct span rejections[] = {
        BYTES("\0\1\x81\1\0\1\0\0\0\0\0\1"),                       /* our own counts, and no more */
        BYTES("\0\1\x81\1\0\1\0\0\0\0\0\1" NAME "\0\x10\0\1" OPT), /* our whole query */
        BYTES("\0\1\x81\1\0\0\0\0\0\0\0\1" OPT),                   /* no question */
        BYTES("\0\1\x81\4\0\0\0\0\0\0\0\0"),                       /* NOTIMP */
    };
    for (size_t i = 0; i < COUNT_OF(rejections); i++) {
        dns_chain_start(&chain, "_for-sale.z.example", DNS_TXT);
        assert_null(dns_read_response(&chain, rejections[i]));
        assert_false(chain.edns);
        assert_int_equal(dns_read_response(&chain, rejections[i])->outcome, DNS_BAD_ANSWER);
    }
}

TEST(no_failure_reads_as_no_records)
{
    assert_int_equal(READ_EMPTY(OK | ns_r_servfail)->outcome, DNS_SERVFAIL);
    assert_int_equal(READ_EMPTY(OK | ns_r_refused)->outcome, DNS_REFUSED);
    assert_true(dns_failed(READ_EMPTY(OK | ns_r_notauth)));
    assert_true(dns_failed(READ_EMPTY(OK | TC)));
    assert_true(dns_failed(READ_EMPTY(0)));
    assert_true(dns_failed(READ_EMPTY(QR)));
    assert_true(dns_failed(READ(QR, 0, RR("\0", ns, 60, ELSEWHERE))));
    assert_true(dns_failed(READ(OK, 0, RR("\0", opt, 1 << 24, ""))));
    assert_true(dns_failed(READ(OK, 1, RR(NAME, txt, 60, "\5z"))));
    assert_true(
        dns_failed(READ(OK, 2, RR(NAME, cname, 60, ELSEWHERE), RR(ELSEWHERE, cname, 60, NAME))));
}

TEST(every_cut_response_is_a_failure)
{
    const struct rr record = RR(NAME, txt, 60, "\1z");
    for (size_t cut = 1;; cut++) {
        struct buffer response = response_of(OK, 1, &record, 1);
        bool is_last = cut == response.len;
        response.len -= cut;
        assert_int_equal(read_built(response)->outcome, DNS_BAD_ANSWER);
        if (is_last)
            break;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_query_asks_for_edns_and_the_ad_bit),
        cmocka_unit_test(records_are_sorted_and_take_the_least_ttl),
        cmocka_unit_test(only_the_end_of_the_alias_chain_counts),
        cmocka_unit_test(a_chain_that_the_server_left_open_is_asked_again),
        cmocka_unit_test(a_denial_lasts_as_its_soa_says),
        cmocka_unit_test(formerr_earns_one_more_query_without_edns),
        cmocka_unit_test(edns_may_be_rejected_carelessly),
        cmocka_unit_test(no_failure_reads_as_no_records),
        cmocka_unit_test(every_cut_response_is_a_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
