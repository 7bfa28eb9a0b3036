#include "dns/packet.h"

#include <resolv.h>
#include <stdlib.h>
#include <strings.h>

#include "dns/rdata.h"

enum { MAX_ALIASES = 12, SOA_FIXED_SIZE = 20, TTL_WITHOUT_SOA = 5 };

/* The header of a message (RFC 1035, 4.1.1). */
enum { FLAGS_OFFSET = 2 };
enum {
    RECURSION_DESIRED = 0x0100,
    AUTHENTIC_DATA = 0x0020,
    RESPONSE_CODE = 0x000f,
};

void dns_chain_start(struct dns_chain *chain, const char *name, enum dns_type type)
{
    span_copy(span_of(name), chain->name, sizeof chain->name);
    chain->type = type;
    chain->aliases = 0;
    chain->ttl = INT32_MAX;
    chain->authentic = true;
    chain->edns = true;
}

size_t dns_write_query(const struct dns_chain *chain, uint16_t id,
                       unsigned char query[DNS_QUERY_SIZE])
{
    unsigned char *at = query;
    NS_PUT16(id, at);
    NS_PUT16(RECURSION_DESIRED | AUTHENTIC_DATA, at);
    NS_PUT16(1, at);           /* the question */
    NS_PUT32(0, at);           /* no answer or authority records */
    NS_PUT16(chain->edns, at); /* the OPT record */
    int name_len = dn_comp(chain->name, at, NS_MAXCDNAME, NULL, NULL);
    if (name_len < 0)
        return 0;
    at += name_len;
    NS_PUT16(chain->type, at);
    NS_PUT16(ns_c_in, at);
    if (!chain->edns)
        return (size_t)(at - query);
    *at++ = 0;
    NS_PUT16(ns_t_opt, at);
    NS_PUT16(DNS_UDP_SIZE, at);
    NS_PUT32(0, at);
    NS_PUT16(0, at);
    return (size_t)(at - query);
}

static void lower_ttl(struct dns_chain *chain, uint32_t ttl)
{
    /* RFC 2181, section 8: a TTL with the top bit set is zero. */
    if (ttl > INT32_MAX)
        ttl = 0;
    if (ttl < chain->ttl)
        chain->ttl = ttl;
}

static bool is_for_chain(const ns_rr *rr, const struct dns_chain *chain, int type)
{
    return (int)ns_rr_type(*rr) == type && ns_rr_class(*rr) == ns_c_in &&
           strcasecmp(rr->name, chain->name) == 0;
}

/* Reads the next record of a section, and returns false at its end. Call is_sound first. */
static bool next_record(ns_msg *message, ns_sect section, int *index, ns_rr *rr)
{
    return *index < ns_msg_count(*message, section) &&
           ns_parserr(message, section, (*index)++, rr) == 0;
}

static bool is_sound_record(const ns_rr *rr)
{
    struct span rdata = span_make(rr->rdata, rr->rdlength), string;
    if (ns_rr_type(*rr) == ns_t_opt)
        return rr->ttl >> 24 == 0; /* the upper bits of the response code */
    if (ns_rr_type(*rr) == ns_t_soa)
        return rdata.len > SOA_FIXED_SIZE;
    if (ns_rr_type(*rr) != ns_t_txt)
        return true;
    while (rdata_take_string(&rdata, &string))
        continue;
    return rdata.len == 0;
}

static bool is_sound(ns_msg *message)
{
    if (!ns_msg_getflag(*message, ns_f_qr) || ns_msg_getflag(*message, ns_f_tc))
        return false;
    ns_rr rr;
    for (ns_sect section = ns_s_an; section <= ns_s_ar; section++)
        for (int i = 0; i < ns_msg_count(*message, section); i++)
            if (ns_parserr(message, section, i, &rr) != 0 || !is_sound_record(&rr))
                return false;
    return true;
}

/*
 * Moves the chain along the CNAME records of the answer. A DNAME always comes with a CNAME, and so
 * needs no code. Returns false for a loop or a damaged name.
 */
static bool follow_aliases(ns_msg *message, struct dns_chain *chain)
{
    ns_rr rr;
    for (int index = 0; next_record(message, ns_s_an, &index, &rr);) {
        if (!is_for_chain(&rr, chain, ns_t_cname))
            continue;
        if (++chain->aliases > MAX_ALIASES ||
            dn_expand(ns_msg_base(*message), ns_msg_end(*message), rr.rdata, chain->name,
                      sizeof chain->name) != rr.rdlength)
            return false;
        for (char *c = chain->name; *c; c++)
            *c = ascii_lower(*c);
        lower_ttl(chain, rr.ttl);
        index = 0;
    }
    return true;
}

static const struct dns_answer *conclude(const struct dns_chain *chain, const struct span *rdata,
                                         size_t count)
{
    return dns_answer_copy(&(struct dns_answer){
        .outcome = count ? DNS_RECORDS : DNS_NO_RECORDS,
        .ttl = chain->ttl,
        .authentic = chain->authentic,
        .alias = chain->aliases ? chain->name : NULL,
        .rdata = rdata,
        .count = count,
    });
}

/* Returns NULL if the response holds no record for the name at the end of the chain. */
static const struct dns_answer *read_records(ns_msg *message, struct dns_chain *chain)
{
    struct span *rdata = calloc(ns_msg_count(*message, ns_s_an) + 1U, sizeof *rdata);
    if (!rdata)
        return dns_failure(DNS_NO_MEMORY);
    size_t count = 0;
    ns_rr rr;
    for (int index = 0; next_record(message, ns_s_an, &index, &rr);) {
        if (is_for_chain(&rr, chain, (int)chain->type)) {
            rdata[count++] = span_make(rr.rdata, rr.rdlength);
            lower_ttl(chain, rr.ttl);
        }
    }
    const struct dns_answer *answer = count ? conclude(chain, rdata, count) : NULL;
    free(rdata);
    return answer;
}

/*
 * Decides whether a response without records says that there are none (RFC 2308, section 2).
 * Returns NULL if it only led to a new alias, which must be asked about next.
 */
static const struct dns_answer *read_denial(ns_msg *message, struct dns_chain *chain,
                                            bool has_new_alias)
{
    bool names_servers = false;
    ns_rr rr;
    for (int index = 0; next_record(message, ns_s_ns, &index, &rr);) {
        names_servers |= ns_rr_type(rr) == ns_t_ns;
        if (ns_rr_type(rr) == ns_t_soa) {
            lower_ttl(chain, rr.ttl);
            lower_ttl(chain, (uint32_t)ns_get32(rr.rdata + rr.rdlength - NS_INT32SZ));
            return conclude(chain, NULL, 0);
        }
    }
    if (ns_msg_getflag(*message, ns_f_rcode) == ns_r_noerror) {
        if (has_new_alias)
            return NULL;
        /* A referral, or an empty reply from a server that does not recurse for us. */
        if (!ns_msg_getflag(*message, ns_f_aa) &&
            (names_servers || !ns_msg_getflag(*message, ns_f_ra)))
            return dns_failure(DNS_BAD_ANSWER);
    }
    lower_ttl(chain, TTL_WITHOUT_SOA);
    return conclude(chain, NULL, 0);
}

const struct dns_answer *dns_read_response(struct dns_chain *chain, struct span response)
{
    if (response.len < NS_HFIXEDSZ)
        return dns_failure(DNS_BAD_ANSWER);
    /* The header alone decides a rejection, since servers take little care over the rest of one. */
    unsigned code = ns_get16((const unsigned char *)response.ptr + FLAGS_OFFSET) & RESPONSE_CODE;
    if (code == ns_r_servfail || code == ns_r_refused)
        return dns_failure(code == ns_r_servfail ? DNS_SERVFAIL : DNS_REFUSED);
    /* A server that does not know EDNS says FORMERR (RFC 6891, section 7). Some say NOTIMP. */
    if (chain->edns && (code == ns_r_formerr || code == ns_r_notimpl)) {
        chain->edns = false;
        return NULL;
    }
    ns_msg message;
    if (ns_initparse((const unsigned char *)response.ptr, (int)response.len, &message) != 0 ||
        !is_sound(&message))
        return dns_failure(DNS_BAD_ANSWER);
    unsigned aliases_before = chain->aliases;
    if ((code != ns_r_noerror && code != ns_r_nxdomain) || !follow_aliases(&message, chain))
        return dns_failure(DNS_BAD_ANSWER);
    chain->authentic &= ns_msg_getflag(message, ns_f_ad) != 0;
    const struct dns_answer *answer = code == ns_r_noerror ? read_records(&message, chain) : NULL;
    return answer ? answer : read_denial(&message, chain, chain->aliases > aliases_before);
}
