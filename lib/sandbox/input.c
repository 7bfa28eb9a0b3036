#include "sandbox/input.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "base/buffer.h"

enum {
    PENDING_MAX_BYTES = 32 << 10,
    /* Once the inputs in memory files add up to this, those that grow further move to disk. */
    MEMORY_FILES_MAX_BYTES = 256 << 20,
};

#define DISK_FOLDER "/var/tmp"

struct sandbox_input {
    struct buffer pending; /* the last bytes, which are not in the file yet */
    size_t size;
    int file;         /* -1 until it is needed */
    size_t in_memory; /* this input's share of bytes_in_memory */
    bool is_on_disk;
    bool is_ended;
    int failure; /* the errno of the first failure */
};

static atomic_size_t bytes_in_memory;

struct sandbox_input *sandbox_input_new(void)
{
    struct sandbox_input *input = malloc(sizeof *input);
    if (input)
        *input = (struct sandbox_input){.file = -1};
    return input;
}

static void close_file(struct sandbox_input *input)
{
    if (input->file >= 0)
        close(input->file);
    input->file = -1;
    bytes_in_memory -= input->in_memory;
    input->in_memory = 0;
}

/* This and the next two return 0 or an errno. */
static int move_to_disk(struct sandbox_input *input)
{
    int disk = open(DISK_FOLDER, O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, 0600);
    if (disk < 0)
        return errno;
    int failure = 0;
    for (off_t done = 0; !failure && (size_t)done < input->in_memory;)
        if (sendfile(disk, input->file, &done, input->in_memory - (size_t)done) < 0)
            failure = errno;
    close_file(input);
    input->file = disk;
    input->is_on_disk = true;
    return failure;
}

static int make_room(struct sandbox_input *input, size_t count)
{
    /* Writing past this limit would raise SIGXFSZ in a program that may not expect it. */
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && input->size > limit.rlim_cur)
        return EFBIG;
    if (input->file < 0)
        input->file = memfd_create("forsale-input", MFD_CLOEXEC);
    if (input->file < 0)
        return errno;
    if (input->is_on_disk)
        return 0;
    if (input->size > PENDING_MAX_BYTES && bytes_in_memory + count > MEMORY_FILES_MAX_BYTES)
        return move_to_disk(input);
    input->in_memory += count;
    bytes_in_memory += count;
    return 0;
}

static int write_out(struct sandbox_input *input, struct span bytes)
{
    int failure = make_room(input, bytes.len);
    while (!failure && bytes.len) {
        ssize_t written = write(input->file, bytes.ptr, bytes.len);
        if (written >= 0)
            bytes = span_skip(bytes, (size_t)written);
        else if (errno != EINTR)
            failure = errno;
    }
    return failure;
}

/* Stores the pending bytes, and then `more`. */
static void flush(struct sandbox_input *input, struct span more)
{
    if (!input->failure)
        input->failure = write_out(input, buffer_span(&input->pending));
    if (!input->failure && more.len)
        input->failure = write_out(input, more);
    buffer_clear(&input->pending);
    if (input->failure)
        close_file(input);
}

void sandbox_input_add(struct sandbox_input *input, struct span bytes)
{
    assert(!input->is_ended);
    input->size += bytes.len;
    if (input->pending.len + bytes.len >= PENDING_MAX_BYTES)
        flush(input, bytes);
    else
        buffer_add(&input->pending, bytes);
    if (input->pending.failed)
        input->failure = ENOMEM;
}

size_t sandbox_input_size(const struct sandbox_input *input)
{
    return input->size;
}

int sandbox_input_file(struct sandbox_input *input, struct error *error)
{
    if (!input->is_ended) {
        flush(input, span_of(""));
        buffer_free(&input->pending);
        input->is_ended = true;
    }
    if (input->failure)
        error_set(error, "cannot store its input: %s", strerror(input->failure));
    return input->file;
}

void sandbox_input_free(struct sandbox_input *input)
{
    if (!input)
        return;
    close_file(input);
    buffer_free(&input->pending);
    free(input);
}
