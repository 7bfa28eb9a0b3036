/*
 * Finds the original sender's domain where a forwarder, a list or a relay has put its own address
 * in the sender's place. A failed allocation sets LIMIT_MEMORY.
 */
#ifndef EXTRACT_RELAY_H
#define EXTRACT_RELAY_H

#include "extract/link.h"

/* As link_add_address. The domain inside an address of the Sender Rewriting Scheme counts too. */
void relay_add_address(void *link, struct span local, struct span domain);

/*
 * Reads a decoded address field whose own addresses were added under `role`. Anyone can write any
 * display name, so a domain in one is only a mention.
 */
void relay_read_names(struct findings *findings, struct span field, unsigned role);

#endif
