/*
 * The kinds of sandboxed job that read attachments. jobs.c gives their limits, and
 * lib/attachment/helper/jobs.c does their work. sandbox/sandbox.h describes how a job fails.
 */
#ifndef ATTACHMENT_JOBS_H
#define ATTACHMENT_JOBS_H

#include "base/clock.h"
#include "sandbox/sandbox.h"

/* The jobs of one message share this much time. */
#define ATTACHMENT_TIME (2500 * MILLISECOND)

extern const struct sandbox_kind unpack_job, outlook_job, pdf_text_job, pdf_decrypt_job, qr_job;

#endif
