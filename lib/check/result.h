/* What a check found. Text that strangers wrote is already safe UTF-8 (base/text.h). */
#ifndef CHECK_RESULT_H
#define CHECK_RESULT_H

#include <time.h>

#include "extract/findings.h"
#include "record/offer.h"
#include "solicit/keywords.h"

enum status { STATUS_NO, STATUS_YES, STATUS_UNKNOWN, STATUS_COUNT };

enum { MAX_LISTING_HEADERS = 16 };

/* A name with a valid record. */
struct listing {
    const char *domain;
    unsigned roles;
    unsigned flags;
    const char *brand;     /* with FLAG_LOOKALIKE */
    const char *lookalike; /* with FLAG_LOOKALIKE: how the brand is imitated */
    const char *alias;     /* where the CNAME chain ended, or NULL */
    const char *dkim;      /* NULL where it does not apply */
    uint32_t ttl;
    bool dnssec;
    struct offer offer;
};

/* Strings that do not apply are NULL. */
struct result {
    time_t time;
    const char *by;
    const char *queue_id;
    const char *client;
    const char *source;
    const char *mail_from;
    const char *message_id;

    enum status status;
    size_t checked;
    size_t failed;
    size_t skipped;
    unsigned limits;
    unsigned roles; /* of all listings together */
    unsigned flags;

    const struct found_host *hosts; /* those without a role are unproven signers: leave them out */
    struct listing *listings;       /* senders first, then by name */
    size_t found;
    const struct solicitation *solicitations;
    size_t solicitation_count;
};

static inline const char *status_name(enum status status)
{
    return status == STATUS_YES ? "yes" : status == STATUS_NO ? "no" : "unknown";
}

#endif
