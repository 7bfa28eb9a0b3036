/*
 * Watches the resolver's answers. It feeds the DNS metrics, and logs the start and the end of an
 * outage once each. Mail does not depend on its verdict. Thread-safe; nothing here fails.
 */
#ifndef MILTER_OBSERVE_DNS_HEALTH_H
#define MILTER_OBSERVE_DNS_HEALTH_H

#include "dns/resolver.h"

extern const struct dns_observer dns_health_observer;

bool dns_is_up(void);

#endif
