/* The helper's jobs that read attachments. lib/attachment/jobs.c sets their limits. */
#include <locale.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "attachment/helper/file.h"
#include "attachment/helper/office/storage.h"
#include "attachment/helper/outlook/msg.h"
#include "attachment/helper/pdf.h"
#include "attachment/helper/qr.h"
#include "sandbox/helper/job.h"

#define PDFTOTEXT "/usr/bin/pdftotext"

static bool prepare_libraries(struct error *error)
{
    (void)error;
    /* In the C locale, libarchive drops the name of a member if it is not ASCII. */
    setlocale(LC_CTYPE, "C.UTF-8");
    /* Without this, the date of each member makes the C library look for the time zone's file. */
    setenv("TZ", "UTC0", 1);
    tzset();
    storage_prepare();
    return true;
}

static void run_reader(void (*read)(struct reading *, struct span), struct span request,
                       struct span input)
{
    struct unpack_request options = {0};
    memcpy(&options, request.ptr, span_first(request, sizeof options).len);
    struct reading reading = reading_start(options, input.len);
    read(&reading, input);
    reading_finish(&reading);
}

static void read_nameless_file(struct reading *reading, struct span content)
{
    file_read(reading, span_of(""), content);
}

static void run_unpack(struct span request, struct span input)
{
    run_reader(read_nameless_file, request, input);
}

static void run_outlook(struct span request, struct span input)
{
    run_reader(msg_convert, request, input);
}

static void run_pdf_decrypt(struct span request, struct span input)
{
    run_reader(pdf_decrypt, request, input);
}

static void run_qr(struct span request, struct span input)
{
    run_reader(qr_read, request, input);
}

static bool find_pdftotext(struct error *error)
{
    return access(PDFTOTEXT, X_OK) == 0 ||
           error_set(error, PDFTOTEXT " is missing; install the package poppler-utils");
}

/* pdftotext exits with 0 even if it lost a page. */
static void read_pdftotext_errors(struct span errors)
{
    if (span_has_text(errors, "Syntax Error"))
        helper_reply(RECORD_INCOMPLETE, span_of(""));
}

const struct helper_job *const helper_jobs[] = {
    &(const struct helper_job){JOB_UNPACK, prepare_libraries, .run = run_unpack},
    &(const struct helper_job){JOB_OUTLOOK, prepare_libraries, .run = run_outlook},
    &(const struct helper_job){JOB_PDF_DECRYPT, .run = run_pdf_decrypt},
    &(const struct helper_job){JOB_QR, qr_prepare, .run = run_qr},
    &(const struct helper_job){
        JOB_PDF_TEXT, find_pdftotext,
        /* Without -raw, it drops a hyphen at the end of a line, and so makes another name. */
        .program = (const char *const[]){PDFTOTEXT, "-raw", "-enc", "UTF-8", "-", "-", NULL},
        .read_errors = read_pdftotext_errors},
    NULL,
};
