/*
 * The job that tests one DKIM signature's hashes and cryptography (dkim/request.h). The caller has
 * already checked its tags against dkim/rules.h.
 */
#ifndef HELPER_DKIM_JOB_H
#define HELPER_DKIM_JOB_H

#include "dkim/verdict.h"
#include "helper/job.h"

extern const struct helper_job dkim_job;

/* The job's work, once dkim_job.prepare has run. Gives VERDICT_TEMPERROR if it cannot tell. */
enum verdict dkim_job_verify(struct span fields, size_t signature_index, struct span key,
                             struct span body);

#endif
