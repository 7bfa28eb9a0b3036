/*
 * Writes DNS queries and reads the responses, with libresolv's parser. There is no I/O here. A
 * response that is damaged or settles nothing becomes a failure (dns/answer.h), never a denial.
 */
#ifndef DNS_PACKET_H
#define DNS_PACKET_H

#include <arpa/nameser.h>

#include "dns/answer.h"

enum { DNS_QUERY_SIZE = 512, DNS_UDP_SIZE = 1232 };

/* A question, and how far its alias chain has been followed. */
struct dns_chain {
    char name[NS_MAXDNAME];
    enum dns_type type;
    unsigned aliases;
    uint32_t ttl;
    bool authentic; /* Every response so far had the AD bit, from a server that we trust. */
    bool edns;
};

void dns_chain_start(struct dns_chain *chain, const char *name, enum dns_type type);

/* Writes the query for the end of the chain. Returns its length, or 0 if the name is invalid. */
size_t dns_write_query(const struct dns_chain *chain, uint16_t id,
                       unsigned char query[DNS_QUERY_SIZE]);

/*
 * Reads the response to the chain's query. The caller frees the answer. Returns NULL if the chain
 * has changed and needs a new query, because the server stopped at an alias or does not know EDNS.
 */
const struct dns_answer *dns_read_response(struct dns_chain *chain, struct span response);

#endif
