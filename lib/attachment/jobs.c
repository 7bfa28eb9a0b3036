#include "attachment/jobs.h"

#include "attachment/protocol.h"

/* The memory allows for the dictionary of a 7z file, and for a progressive JPEG. */
#define READER_JOB(job_name)                                                                       \
    {                                                                                              \
        .name = (job_name), .memory = 384 << 20, .time = ATTACHMENT_TIME,                          \
        .reply_bytes = 2 * (size_t)MAX_ATTACHMENT_REPLY, .at_once = 8, .is_background = true,      \
    }

const struct sandbox_kind unpack_job = READER_JOB(JOB_UNPACK);
const struct sandbox_kind outlook_job = READER_JOB(JOB_OUTLOOK);
const struct sandbox_kind pdf_text_job = READER_JOB(JOB_PDF_TEXT);
const struct sandbox_kind pdf_decrypt_job = READER_JOB(JOB_PDF_DECRYPT);
const struct sandbox_kind qr_job = READER_JOB(JOB_QR);
