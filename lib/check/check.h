/*
 * Checks one message: begin, helo and envelope, fields, body chunks, submit, finish. The daemon and
 * the command both go through here, so they cannot disagree. After check_begin nothing fails: a
 * limit or a failed allocation shows in the result. One thread at a time, not always the same one.
 */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "check/result.h"

struct check;
struct ip_address;
struct engine;

/* Where the message came from. The strings are copied; any may be NULL. */
struct origin {
    const char *by; /* gives way to the `hostname` setting; this host's name if NULL */
    const char *queue_id;
    const char *client;
    const char *source;
    time_t time; /* 0 takes it from the top Received or else Date, or else the clock */
};

/* The check holds on to the engine until it is freed. NULL when out of memory. */
struct check *check_begin(struct engine *engine);

void check_client(struct check *check, const struct ip_address *client);
void check_helo(struct check *check, struct span name);
void check_envelope(struct check *check, struct span address);

/* One RCPT TO address, before the fields. It is never looked up, logged or shown. */
void check_recipient(struct check *check, struct span address);

/* True if all the recipients so far are in skip_recipients. */
bool check_is_skipped(const struct check *check);

/* One ESMTP parameter of MAIL FROM. */
void check_mail_parameter(struct check *check, struct span parameter);

/* `value` is all that follows the colon, folds included. */
void check_field(struct check *check, struct span name, struct span value);
void check_body(struct check *check, struct span chunk);

/*
 * Takes a raw message, cut anywhere, in place of check_field and check_body. Its Return-Path serves
 * as the envelope sender.
 */
void check_feed(struct check *check, struct span chunk);

/* Says that the rest of the message could not be read, so that the status cannot be "no". */
void check_cut_short(struct check *check);

/*
 * Says that the message was rebuilt from another format. A DKIM signature that does not verify then
 * gives "temperror" and not "fail".
 */
void check_rebuilt(struct check *check);

/*
 * Ends the input and starts the remaining lookups. Never waits. Returns how many are unanswered.
 * Call it again to start the work that answers have made possible since.
 */
size_t check_submit(struct check *check);

/* Waits for DNS, `dns_timeout` at most. The result lives until check_free. Call once. */
const struct result *check_finish(struct check *check, const struct origin *origin);

/* As check_finish, but whatever is unanswered counts as failed at once. */
const struct result *check_finish_now(struct check *check, const struct origin *origin);

/* Allowed at any point, and for NULL. */
void check_free(struct check *check);

#endif
