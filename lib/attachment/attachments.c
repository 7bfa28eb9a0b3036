#include "attachment/attachments.h"

#include <stdlib.h>

#include "attachment/jobs.h"
#include "attachment/reply.h"
#include "sandbox/input.h"

/* The queue has a limit of its own, because each file in it may hold a descriptor. */
enum { MAX_JOBS = 500, MAX_QUEUED = 128 };

struct spooled_file {
    struct spooled_file *next;
    const struct sandbox_kind *job; /* NULL for a PDF that is kept only in case it is encrypted */
    unsigned depth;
    struct sandbox_input *input;
    bool is_cut;
    bool is_encrypted_pdf;
};

static bool has_allowance(const struct attachments *attachments)
{
    return attachments->jobs < MAX_JOBS && attachments->time < ATTACHMENT_TIME &&
           attachments->reply_bytes < MAX_ATTACHMENT_REPLY &&
           (!attachments->deadline || clock_now() < attachments->deadline);
}

/* Returns the enum unread bits that the job reported. */
static unsigned run_job(struct attachments *attachments, const struct sandbox_kind *kind,
                        const struct spooled_file *file)
{
    if (*attachments->limits & LIMITS_THAT_END_READING)
        return 0;
    bool may_run = file->depth < MAX_ATTACHMENT_DEPTH && has_allowance(attachments);
    if (!may_run || file->is_cut)
        *attachments->limits |= LIMIT_ATTACHMENT;
    if (!may_run)
        return 0;
    struct unpack_request request = {(uint8_t)attachments->readers, (uint8_t)file->depth};
    struct reply reply = {.attachments = attachments};
    struct sandbox_job job = {
        .kind = kind,
        .request = span_make(&request, sizeof request),
        .input = file->input,
        .deadline = attachments->deadline,
        .on_record = reply_read_record,
        .context = &reply,
        .client = attachments->client,
    };
    unsigned outer_depth = attachments->depth;
    attachments->jobs++;
    attachments->depth = file->depth + 1;
    enum sandbox_outcome outcome = sandbox_run(attachments->sandbox, &job);
    if (outcome != SANDBOX_DONE && outcome != SANDBOX_STOPPED)
        *attachments->limits |= LIMIT_ATTACHMENT;
    reply_finish(&reply);
    attachments->depth = outer_depth;
    return reply.unread;
}

static void read_file(struct attachments *attachments, const struct spooled_file *file)
{
    bool needs_password = file->is_encrypted_pdf && run_job(attachments, &pdf_decrypt_job, file);
    if (file->job && !needs_password)
        run_job(attachments, file->job, file);
}

/* Takes over the file's input. */
static void enqueue(struct attachments *attachments, struct spooled_file *file)
{
    if (attachments->queue_length == MAX_QUEUED) {
        *attachments->limits |= LIMIT_ATTACHMENT;
        return;
    }
    struct spooled_file *queued = malloc(sizeof *queued);
    if (!queued) {
        *attachments->limits |= LIMIT_MEMORY;
        return;
    }
    *queued = *file;
    file->input = NULL;
    struct spooled_file **end = &attachments->queue;
    while (*end)
        end = &(*end)->next;
    *end = queued;
    attachments->queue_length++;
}

static void run_queue(struct attachments *attachments)
{
    while (attachments->queue) {
        struct spooled_file *file = attachments->queue;
        attachments->queue = file->next;
        attachments->queue_length--;
        read_file(attachments, file);
        sandbox_input_free(file->input);
        free(file);
    }
}

/*
 * A file that turns up inside another is queued if it needs the same kind of job. If the outer job
 * kept its turn while waiting for the inner one, a few such messages would block each other.
 */
static void read_spooled(struct attachments *attachments, struct spooled_file *file)
{
    if (file->depth == 0) {
        int64_t start = clock_now();
        attachments->deadline = start + ATTACHMENT_TIME - attachments->time;
        read_file(attachments, file);
        run_queue(attachments);
        attachments->deadline = 0;
        attachments->time += clock_now() - start;
    } else if (file->job == &unpack_job) {
        enqueue(attachments, file);
    } else {
        read_file(attachments, file);
    }
}

struct spool {
    struct stream stream;
    struct attachments *attachments;
    struct spooled_file file;
};

/* A file that is too large is still read as far as it was kept. */
static void spool_write(void *self, struct span bytes)
{
    struct spool *spool = self;
    size_t room = MAX_ATTACHMENT_SIZE - sandbox_input_size(spool->file.input);
    spool->file.is_cut |= bytes.len > room;
    sandbox_input_add(spool->file.input, span_first(bytes, room));
}

static void spool_finish(void *self)
{
    struct spool *spool = self;
    read_spooled(spool->attachments, &spool->file);
}

static void spool_release(void *self)
{
    struct spool *spool = self;
    sandbox_input_free(spool->file.input);
}

static const struct stream_type spool_type = {sizeof(struct spool), spool_write, spool_finish,
                                              spool_release};

bool attachment_decrypt(struct stream *stream)
{
    struct spool *spool = stream && stream->type == &spool_type ? (struct spool *)stream : NULL;
    if (!spool || (spool->file.job && spool->file.job != &pdf_text_job))
        return false;
    return spool->file.is_encrypted_pdf = true;
}

static struct stream *spool_stream(struct attachments *attachments, const struct sandbox_kind *job)
{
    struct spool *spool = stream_new(&spool_type, attachments->limits);
    if (!spool)
        return NULL;
    spool->attachments = attachments;
    spool->file = (struct spooled_file){
        .job = job, .depth = attachments->depth, .input = sandbox_input_new()};
    if (spool->file.input)
        return &spool->stream;
    *attachments->limits |= LIMIT_MEMORY;
    stream_free(&spool->stream);
    return NULL;
}

/* An ISO 9660 or UDF image has a label of this size at this offset. */
enum { DISC_LABEL_OFFSET = 32769, DISC_LABEL_SIZE = 5 };

/* Watches for the label that makes a file of kind ATTACHMENT_BLANK a disc image. */
struct disc_watch {
    struct stream stream;
    unsigned *unread;
};

/* The first write holds the label, if the file is long enough. */
static void watch_for_label(void *self, struct span bytes)
{
    struct disc_watch *watch = self;
    struct span label = span_skip(bytes, DISC_LABEL_OFFSET);
    if (!watch->stream.wants_no_more &&
        (span_starts(label, "CD001") || span_starts(label, "BEA01")))
        *watch->unread |= UNREAD_ARCHIVE;
    watch->stream.wants_no_more = true;
}

static struct stream *disc_watch_stream(struct attachments *attachments)
{
    static const struct stream_type type = {.size = sizeof(struct disc_watch),
                                            .write = watch_for_label};
    struct disc_watch *watch = stream_new(&type, attachments->limits);
    if (!watch)
        return NULL;
    watch->unread = attachments->unread;
    return holding_stream(DISC_LABEL_OFFSET + DISC_LABEL_SIZE, &watch->stream, attachments->limits);
}

struct stream *attachment_stream(struct attachments *attachments, enum attachment_kind kind)
{
    if (kind == ATTACHMENT_BLANK)
        return disc_watch_stream(attachments);
    unsigned readers = attachment_readers_of(kind) & attachments->readers;
    if (!readers) {
        *attachments->unread |= attachment_unread_of(kind);
        /* Only the end of a PDF says whether its links are encrypted. */
        bool may_decrypt = kind == ATTACHMENT_PDF && attachments->readers & READ_DOCUMENTS;
        return may_decrypt ? spool_stream(attachments, NULL) : NULL;
    }
    if (attachments->depth >= MAX_ATTACHMENT_DEPTH || !has_allowance(attachments)) {
        *attachments->limits |= LIMIT_ATTACHMENT;
        return NULL;
    }
    return spool_stream(attachments, readers == READ_PDF_TEXT ? &pdf_text_job
                                     : readers == READ_QR     ? &qr_job
                                                              : &unpack_job);
}

bool attachment_readers_test(struct sandbox *sandbox, unsigned readers, struct error *error)
{
    if (readers & READ_PDF_TEXT && !sandbox_test(sandbox, &pdf_text_job, error))
        return error_prefix(error, "pdf-text cannot be used");
    if (readers & READ_QR && !sandbox_test(sandbox, &qr_job, error))
        return error_prefix(error, "qr cannot be used");
    return true;
}
