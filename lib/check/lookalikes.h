/*
 * Compares all the hosts of a message with the protected domains. A host under a listing makes that
 * listing a lookalike. Any other one is reported by itself, in `result->lookalikes`. Without
 * protected domains nothing is done. What could not be compared shows in `result->limits`.
 */
#ifndef CHECK_LOOKALIKES_H
#define CHECK_LOOKALIKES_H

#include "check/recipients.h"
#include "check/result.h"

/*
 * Call it once the result has its listings, and before their flags are summed up. If there are more
 * than MAX_LOOKALIKES, the senders' are kept and LIMIT_HEADERS is set. `brands` are those of
 * recipients_brands. What the recipients' other brands find goes to `result->withheld`.
 */
void lookalikes_find(struct result *result, const struct recipients *recipients,
                     const struct brands *brands);

#endif
