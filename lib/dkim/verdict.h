/* What the test of a DKIM signature comes to, in the words of RFC 8601, 2.7.1. */
#ifndef DKIM_VERDICT_H
#define DKIM_VERDICT_H

/* From worst to best, so that the best of several signatures is the greatest. */
enum verdict { VERDICT_NONE, VERDICT_FAIL, VERDICT_TEMPERROR, VERDICT_PASS };

static inline const char *verdict_name(enum verdict verdict)
{
    static const char *const names[] = {"none", "fail", "temperror", "pass"};
    return names[verdict];
}

#endif
