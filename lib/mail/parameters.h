/*
 * Reads the parameters of Content-Type and Content-Disposition (RFC 2045 and RFC 2231), also with
 * missing quotes or semicolons. A failed allocation is noted in the quota's limits.
 */
#ifndef MAIL_PARAMETERS_H
#define MAIL_PARAMETERS_H

#include "mail/quota.h"

/* Replaces `out` with the parameter's value, joined and decoded. False if that is empty. */
bool parameters_get(struct span parameters, const char *name, struct buffer *out,
                    struct quota *quota);

#endif
