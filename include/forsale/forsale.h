/*
 * libforsale: reads `_for-sale` records (RFC 10023), looks domains up, and checks mail.
 *
 * The library never prints or exits. All strings are terminated UTF-8 without control characters,
 * but for line ends in `headers` and `json`. Later versions add members only at the end of the
 * structs that the library allocates, so never copy one or allocate one yourself.
 */
#ifndef FORSALE_FORSALE_H
#define FORSALE_FORSALE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

const char *forsale_version(void);

/* Records */

struct forsale_record {
    bool is_listing;   /* it starts with the version tag */
    bool is_malformed; /* it breaks the grammar */
    bool is_unsafe;    /* its furi was withheld */
    const char *tag;   /* "fcod", "ftxt", "furi" or "fval"; NULL without a usable value */
    const char *value; /* validated, and in the form that JSON gives; NULL without a tag */
};

/* Reads the raw text of one TXT record. NULL when out of memory. */
const struct forsale_record *forsale_record_read(const void *text, size_t len);
void forsale_record_free(const struct forsale_record *record);

/* Results */

enum forsale_status {
    FORSALE_NO,
    FORSALE_YES,
    FORSALE_UNKNOWN /* something failed or was not read: not the same as no */
};

struct forsale_listing {
    const char *domain;   /* lower-case A-labels */
    const char *roles;    /* between commas, as in the headers; may be empty */
    const char *flags;    /* likewise */
    const char *currency; /* NULL without a price */
    const char *amount;   /* only indicative: say so when you show it */
    const char *uri;      /* NULL without one; never follow it unless the user confirms */
};

struct forsale_result {
    enum forsale_status status;
    size_t listing_count;
    const struct forsale_listing *const *listings;
    /*
     * The fields to put on top of the message, with LF; empty for a lookup. Anyone can forge them,
     * so first remove every field of the message whose name starts with "X-For-Sale", in any case.
     */
    const char *headers;
    const char *json; /* every detail, as one line */
};

void forsale_result_free(const struct forsale_result *result);

/*
 * Settings, a resolver thread and its cache. Any number of threads may share one. Open it after any
 * fork. When a message first needs DKIM or has a document attached, the library starts a helper
 * program. That is not a child of yours, and no signal handler is changed.
 */
struct forsale;

/*
 * `file` is a settings file, or NULL for the system's. `overrides` is NULL, or "key=value" strings
 * ended by NULL. On failure returns NULL and writes the cause to `error`, unless `error_size` is 0.
 */
struct forsale *forsale_open(const char *file, const char *const *overrides, char *error,
                             size_t error_size);

/* Checks that were begun stay usable, and so do results. */
void forsale_close(struct forsale *forsale);

/* Waits `dns_timeout` at most. NULL with errno EINVAL for what is no domain name, or ENOMEM. */
const struct forsale_result *forsale_lookup(struct forsale *forsale, const char *domain);

/* One message, streamed. One thread at a time. */
struct forsale_check;

/*
 * `helo` and `mail_from` may be NULL. Without `mail_from`, the message's first Return-Path field
 * serves as the envelope sender; pass "" for the null sender. Returns NULL when out of memory.
 */
struct forsale_check *forsale_check_begin(struct forsale *forsale, const char *helo,
                                          const char *mail_from);

/*
 * Gives one envelope recipient, for the flags `targeted` and `pitch` and for recipient_brands. Call
 * it before feeding the message. Without any, the message's Delivered-To, X-Original-To, To and Cc
 * fields serve. If all are in skip_recipients, the status is unknown and `headers` is empty.
 */
void forsale_check_recipient(struct forsale_check *check, const char *address);

/* The raw message, header and body, cut anywhere. */
void forsale_check_feed(struct forsale_check *check, const void *bytes, size_t len);

/* Waits `dns_timeout` at most, and frees the check. NULL when out of memory. */
const struct forsale_result *forsale_check_finish(struct forsale_check *check);

/* Frees a check that will not be finished. */
void forsale_check_cancel(struct forsale_check *check);

#ifdef __cplusplus
}
#endif

#endif
