/*
 * Writes a job's records (helper_reply in lib/sandbox/helper/job.h) to standard output. If nobody
 * reads them any more, the worker exits.
 */
#ifndef SANDBOX_HELPER_REPLY_H
#define SANDBOX_HELPER_REPLY_H

/* Tells the caller that the reply is complete. */
void reply_end(void);

#endif
