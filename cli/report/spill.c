#include "cli/report/spill.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/uio.h>
#include <unistd.h>

#include "cli/need.h"

/* In the file, each chunk of records is followed by the place of its bin's previous chunk. */
enum { CHUNK_SIZE = 4000 };

static void open_file(struct spill *spill)
{
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/forsale-report-XXXXXX", folder && *folder ? folder : "/tmp");
    spill->file = mkostemp(path, O_CLOEXEC);
    spill->state = spill->file < 0 ? SPILL_FILE_REFUSED : SPILL_FILE_OPEN;
    if (spill->file >= 0)
        unlink(path);
}

static void move_to_file(struct spill *spill, struct spill_bin *bin)
{
    if (spill->state == SPILL_NO_FILE_YET)
        open_file(spill);
    if (spill->state != SPILL_FILE_OPEN)
        return;
    struct iovec parts[] = {{bin->in_memory.data, bin->in_memory.len},
                            {&bin->last_chunk, sizeof bin->last_chunk}};
    ssize_t len = (ssize_t)(parts[0].iov_len + parts[1].iov_len);
    if (pwritev(spill->file, parts, COUNT_OF(parts), spill->file_size) != len) {
        spill->state = SPILL_FILE_FULL;
        return;
    }
    bin->last_chunk = (struct spill_chunk){spill->file_size, bin->in_memory.len};
    spill->file_size += len;
    buffer_clear(&bin->in_memory);
}

void spill_add(struct spill *spill, uint64_t hash, struct span record)
{
    struct spill_bin *bin = &spill->bins[hash % SPILL_BINS];
    if (bin->in_memory.len && bin->in_memory.len + record.len > CHUNK_SIZE)
        move_to_file(spill, bin);
    buffer_add(&bin->in_memory, record);
    need(!bin->in_memory.failed);
}

void spill_read(const struct spill *spill, size_t bin, struct buffer *records)
{
    buffer_clear(records);
    buffer_add(records, buffer_span(&spill->bins[bin].in_memory));
    struct spill_chunk chunk = spill->bins[bin].last_chunk, previous = {0};
    for (; chunk.len && buffer_reserve(records, chunk.len); chunk = previous) {
        struct iovec parts[] = {{records->data + records->len, chunk.len},
                                {&previous, sizeof previous}};
        if (preadv(spill->file, parts, COUNT_OF(parts), chunk.offset) !=
            (ssize_t)(chunk.len + sizeof previous))
            exit(cli_error(EX_OSERR, "a temporary file could not be read back; check $TMPDIR"));
        records->len += chunk.len;
    }
    need(!records->failed);
}

void spill_free(struct spill *spill)
{
    if (spill->state == SPILL_FILE_OPEN || spill->state == SPILL_FILE_FULL)
        close(spill->file);
    for (size_t i = 0; i < SPILL_BINS; i++)
        buffer_free(&spill->bins[i].in_memory);
    *spill = (struct spill){0};
}
