/*
 * Finds the addresses in an address list, in the full syntax of RFC 5322 with its obsolete forms,
 * and in the sloppy forms that senders use. What is no address is skipped. A failed allocation is
 * noted in `limits`.
 */
#ifndef MAIL_ADDRESS_H
#define MAIL_ADDRESS_H

#include "mail/quota.h"

/* Both parts come without quotes, comments and folds, and are valid during the call only. */
typedef void address_visitor(void *context, struct span local, struct span domain);

/* Visits each address but none in a display name, comment or route. Returns how many. */
size_t address_list_read(struct span list, address_visitor *visit, void *context, unsigned *limits);

#endif
