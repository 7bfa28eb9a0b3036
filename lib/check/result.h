/*
 * What a check found. It all lives in the check's arena, and text that strangers wrote is already
 * safe UTF-8 (base/text.h). What went wrong shows in `status`, `failed` and `limits`.
 */
#ifndef CHECK_RESULT_H
#define CHECK_RESULT_H

#include <time.h>

#include "extract/findings.h"
#include "record/offer.h"
#include "solicit/keywords.h"

enum status { STATUS_NO, STATUS_YES, STATUS_UNKNOWN, STATUS_COUNT };

enum { MAX_LISTING_HEADERS = 16, MAX_CONTACT_HEADERS = 64, MAX_LOOKALIKES = 16 };

/* A name with a valid record. */
struct listing {
    const char *domain;
    unsigned roles;
    unsigned flags;
    bool has_pitch_score; /* false outside a message, and with pitch = no */
    unsigned pitch_score;
    unsigned reasons;      /* with FLAG_PITCH: the evidence for it (pitch/reasons.h) */
    const char *brand;     /* with FLAG_LOOKALIKE */
    const char *lookalike; /* with FLAG_LOOKALIKE: how the brand is imitated */
    const char *alias;     /* where the CNAME chain ended, or NULL */
    const char *dkim;      /* NULL where it does not apply */
    uint32_t ttl;
    bool dnssec;
    struct offer offer;
    size_t contact_headers; /* how many of the offer's hosts get a header */
};

/* A name that imitates a protected domain, and is not known to be listed. */
struct lookalike {
    const char *domain;
    unsigned roles; /* of the hosts at or under `domain` */
    const char *brand;
    const char *kind; /* how the brand is imitated */
};

/* A flag that only some of the recipients' brands raise. No header may tell of it. */
struct withheld {
    const struct withheld *next;
    const char *domain; /* for FLAG_CONTACT_IMITATION, the listing's */
    enum flag flag;
    const char *brand;
    const char *kind; /* how the brand is imitated, or NULL */
};

/* Strings that do not apply are NULL. */
struct result {
    const struct settings *settings; /* those that the message was checked with */
    time_t time;                     /* when the message arrived */
    time_t checked_at;               /* when DNS was asked; 0 if it was not */
    const char *by;
    const char *queue_id;
    const char *client;
    const char *source;
    const char *mail_from;
    const char *message_id;
    const char *subject; /* these two only if audit_fields has them */
    const char *from;
    const char *author;        /* the first From address, in lower case */
    const char *allow_senders; /* with a listing and an author in that list: the DKIM result */
    bool is_skipped;           /* by skip_recipients: the status is unknown, with no headers */
    bool is_cut_short;         /* the end of the message could not be read */

    enum status status;
    size_t checked;
    size_t failed;
    size_t skipped;
    unsigned limits;
    unsigned unread;
    unsigned roles; /* of all listings together */
    unsigned flags;

    const struct found_host *hosts; /* those without a role are unproven signers: leave them out */
    struct listing *listings;       /* senders first, then by name */
    size_t found;
    const struct pitch_case *pitch_case; /* for asking what was weighed; NULL if nothing was */
    struct lookalike lookalikes[MAX_LOOKALIKES];
    size_t lookalike_count;
    const struct withheld *withheld;
    const struct solicitation *solicitations;
    size_t solicitation_count;
};

/* Whether a solicitation keyword has a published definition. */
static inline enum status solicitation_status(const struct solicitation *solicitation)
{
    return solicitation->uri ? STATUS_YES : solicitation->failed ? STATUS_UNKNOWN : STATUS_NO;
}

static inline const char *status_name(enum status status)
{
    return status == STATUS_YES ? "yes" : status == STATUS_NO ? "no" : "unknown";
}

#endif
