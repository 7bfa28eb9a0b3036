/* The settings of a resolver. They are plain values, so a copy needs no freeing. */
#ifndef DNS_OPTIONS_H
#define DNS_OPTIONS_H

#include "dns/name_servers.h"

/* Whether to believe a server that says, with the AD bit, that an answer passed DNSSEC. */
enum ad_trust { TRUST_AD_NO, TRUST_AD_YES, TRUST_AD_LOOPBACK };

struct dns_options {
    struct name_servers servers; /* If there are none, those of resolv.conf are used. */
    int64_t timeout;             /* in microseconds */
    enum ad_trust trust_ad;
    uint64_t cache_size; /* in bytes */
};

#endif
