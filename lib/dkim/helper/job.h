/*
 * The job that has libopendkim verify one DKIM signature (dkim/request.h). The caller has already
 * checked its tags against dkim/rules.h. What the library is known to misread is not put to it.
 */
#ifndef DKIM_HELPER_JOB_H
#define DKIM_HELPER_JOB_H

#include "dkim/verdict.h"
#include "sandbox/helper/job.h"

/* The job's work, once it is prepared. Gives VERDICT_TEMPERROR if it cannot tell. */
enum verdict dkim_job_verify(struct span fields, size_t signature_index, struct span key,
                             struct span body);

#endif
