/*
 * Writes a job's records (helper_reply in helper/job.h) to standard output. If nobody reads them
 * any more, the worker exits.
 */
#ifndef HELPER_REPLY_H
#define HELPER_REPLY_H

/* Tells the caller that the reply is complete. */
void reply_end(void);

#endif
