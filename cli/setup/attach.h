/*
 * What the set-up consists of (docs/postfix.md). Each part is a variable of ours, put at the start
 * of one of Postfix's lists. A service that must do without a part sets that variable to nothing.
 * So no list of the admin's is ever copied, and the parts can be found again without a record.
 */
#ifndef CLI_SETUP_ATTACH_H
#define CLI_SETUP_ATTACH_H

#include "cli/doctor/doctor.h"

/* The variables. Those that list a table are also the name of its file. */
#define MILTER "forsale_milter"
#define INCOMING_CHECKS "forsale_incoming_checks"
#define ATTACHED_CHECKS "forsale_attached_checks"
#define OUTGOING_CHECKS "forsale_outgoing_checks"

/* Takes every part out of the draft, also one that was made by hand. */
void detach(struct site *site);

/* Puts every part into the draft, in the place of those that it has. */
void attach(struct site *site);

#endif
