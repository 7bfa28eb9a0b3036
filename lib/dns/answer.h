/*
 * The result of one DNS question: its records, the fact that there are none, or the reason why we
 * could not tell. An answer never changes, so any thread may read, hold and free it.
 */
#ifndef DNS_ANSWER_H
#define DNS_ANSWER_H

#include "base/span.h"

enum dns_type { DNS_TXT = 16, DNS_NAPTR = 35 };

enum dns_outcome {
    DNS_RECORDS,
    DNS_NO_RECORDS, /* NXDOMAIN or NODATA */
    DNS_TIMEOUT,    /* This and all that follow are failures. */
    DNS_UNREACHABLE,
    DNS_SERVFAIL,
    DNS_REFUSED,
    DNS_BAD_ANSWER,
    DNS_NO_SERVER,
    DNS_OVERLOAD,
    DNS_NO_MEMORY,
    DNS_OUTCOME_COUNT,
};

struct dns_answer {
    enum dns_outcome outcome;
    uint32_t ttl;             /* the lowest along the alias chain, as received */
    bool authentic;           /* the AD bit */
    const char *alias;        /* where a CNAME chain ended, in lower case; NULL without one */
    const struct span *rdata; /* sorted */
    size_t count;
    size_t size; /* the bytes allocated for it; 0 for a static answer */
};

static inline bool dns_failed(const struct dns_answer *answer)
{
    return answer->outcome >= DNS_TIMEOUT;
}

/* The static answer for an outcome that is a failure. */
const struct dns_answer *dns_failure(enum dns_outcome outcome);

/* A static answer that says that there are no records. It has neither a TTL nor an alias. */
const struct dns_answer *dns_denial(bool authentic);

/* A copy in one allocation, with its records sorted, or the DNS_NO_MEMORY failure. */
const struct dns_answer *dns_answer_copy(const struct dns_answer *answer);

/* Returns the answer, which now needs one more dns_answer_free before it goes. */
const struct dns_answer *dns_answer_hold(const struct dns_answer *answer);

/* Allowed for a static answer and for NULL. */
void dns_answer_free(const struct dns_answer *answer);

bool dns_same_records(const struct dns_answer *a, const struct dns_answer *b);

/* The name is one word for programs, and the text is a phrase for people. */
const char *dns_outcome_name(enum dns_outcome outcome);
const char *dns_outcome_text(enum dns_outcome outcome);

#endif
