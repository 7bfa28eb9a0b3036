/* Verifies one DKIM signature. The only module that knows libopendkim. One thread at a time. */
#ifndef DKIM_VERIFIER_H
#define DKIM_VERIFIER_H

#include "base/span.h"

/* From worst to best, so that the best of several signatures is the greatest. */
enum verdict { VERDICT_NONE, VERDICT_FAIL, VERDICT_TEMPERROR, VERDICT_PASS };

enum { SIGNATURE_MAX_BYTES = 16 << 10 };

struct verifier;

/* NULL when out of memory. */
struct verifier *verifier_new(void);

/* A whole field, its folds as CRLF. `is_target` marks the one signature to verify. */
void verifier_field(struct verifier *verifier, struct span field, bool is_target);
void verifier_end_fields(struct verifier *verifier);

/* Lines may end in LF or CRLF. */
void verifier_body(struct verifier *verifier, struct span chunk);

/* `key` is the text of the signer's key record. Call once. */
enum verdict verifier_finish(struct verifier *verifier, struct span key);

/* Allowed for NULL. */
void verifier_free(struct verifier *verifier);

#endif
