#include "cli/report/state/store.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define FORMAT_NAME "forsale-state "
#define FIRST_LINE FORMAT_NAME "1\n"
#define LAST_LINE "end %016" PRIx64 "\n"

enum { LAST_LINE_LEN = 21 };

static char *path_with(const struct store *store, const char *suffix)
{
    char *path;
    need(asprintf(&path, "%s%s", store->path, suffix) >= 0);
    return path;
}

static int check_format(struct store *store)
{
    struct span rest = store->file;
    uint64_t version;
    if (!span_take(&rest, FORMAT_NAME))
        return cli_error(EX_DATAERR, "%s: is not a state of forsale report; name another file",
                         store->path);
    if (!span_to_number(span_cut(&rest, '\n'), UINT32_MAX, &version))
        version = 0;
    if (version > 1)
        return cli_error(EX_DATAERR, "%s: written in a later format; report with a newer forsale",
                         store->path);
    store->lines = span_first(rest, rest.len < LAST_LINE_LEN ? 0 : rest.len - LAST_LINE_LEN);
    char last[LAST_LINE_LEN + 1];
    snprintf(last, sizeof last, LAST_LINE, XXH3_64bits(store->lines.ptr, store->lines.len));
    if (version == 0 || !span_is(span_skip(rest, store->lines.len), last))
        return cli_error(
            EX_DATAERR,
            "%s: is damaged; restore it, or remove it to have everything reported again",
            store->path);
    return EX_OK;
}

static int map_file(struct store *store)
{
    int file = open(store->path, O_RDONLY | O_CLOEXEC);
    off_t size = file < 0 ? -1 : lseek(file, 0, SEEK_END);
    void *bytes = size > 0 ? mmap(NULL, (size_t)size, PROT_READ, MAP_PRIVATE, file, 0) : MAP_FAILED;
    int cause = errno;
    if (file >= 0)
        close(file);
    if (bytes == MAP_FAILED)
        return size == 0 || cause == ENOENT
                   ? EX_OK
                   : cli_error(EX_NOINPUT, "%s: %s", store->path, strerror(cause));
    store->file = span_make(bytes, (size_t)size);
    return check_format(store);
}

int store_open(struct store *store, const char *path)
{
    /* A link is followed, so that it stays a link and all its names share one lock. */
    char *target = realpath(path, NULL);
    *store = (struct store){.path = target ? target : or_exit(strdup(path)), .lock = -1};
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return cli_error(EX_DATAERR, "%s: is not a regular file; name a file for the state", path);
    char *lock = path_with(store, ".lock");
    store->lock = open(lock, O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0644);
    int result =
        store->lock >= 0 && flock(store->lock, LOCK_EX) == 0
            ? map_file(store)
            : cli_error(EX_IOERR, "%s: %s; keep the state in a folder that this user can write to",
                        lock, strerror(errno));
    free(lock);
    return result;
}

static struct span first_line(struct span lines)
{
    return span_first(lines, span_find(lines, '\n'));
}

/* With its tab, so that it is the start of no other key. */
static struct span key_of(struct span line)
{
    return span_first(line, span_find(line, '\t') + 1);
}

/* Returns the number of bytes in the lines that sort before `text`. */
static size_t bytes_before(struct span lines, struct span text)
{
    size_t low = 0, high = lines.len;
    while (low < high) {
        size_t start = low + (high - low) / 2;
        while (start > low && lines.ptr[start - 1] != '\n')
            start--;
        struct span line = first_line(span_skip(lines, start));
        if (span_compare(line, text) < 0)
            low = start + line.len + 1;
        else
            high = start;
    }
    return low;
}

bool store_find(const struct store *store, struct span prefix, struct span *rest)
{
    struct span line = first_line(span_skip(store->lines, bytes_before(store->lines, prefix)));
    bool is_found = span_equal(span_first(line, prefix.len), prefix);
    *rest = is_found ? span_skip(line, prefix.len) : span_of("");
    return is_found;
}

void store_put(struct store *store, struct span line)
{
    struct span rest;
    if (store_find(store, line, &rest) && rest.len == 0)
        return;
    buffer_add(&store->changes, line);
    buffer_add_byte(&store->changes, '\n');
    store->change_count++;
}

static void write_summed(FILE *stream, XXH3_state_t *sum, struct span bytes)
{
    if (bytes.len) {
        fwrite(bytes.ptr, 1, bytes.len, stream);
        XXH3_64bits_update(sum, bytes.ptr, bytes.len);
    }
}

static void write_merged(const struct store *store, FILE *stream)
{
    struct span *changes = or_exit(calloc(store->change_count + 1, sizeof *changes));
    struct span rest = need_span(&store->changes), old = store->lines;
    for (size_t i = 0; i < store->change_count; i++)
        changes[i] = span_cut(&rest, '\n');
    qsort(changes, store->change_count, sizeof *changes, span_compare_for_qsort);
    XXH3_state_t *sum = or_exit(XXH3_createState());
    XXH3_64bits_reset(sum);
    fputs(FIRST_LINE, stream);
    for (size_t i = 0; i < store->change_count; i++) {
        struct span key = key_of(changes[i]);
        if (span_equal(key, key_of(changes[i + 1])))
            continue;
        size_t kept = bytes_before(old, key);
        write_summed(stream, sum, span_first(old, kept));
        old = span_skip(old, kept);
        if (span_equal(span_first(old, key.len), key))
            span_cut(&old, '\n');
        write_summed(stream, sum, changes[i]);
        write_summed(stream, sum, span_of("\n"));
    }
    write_summed(stream, sum, old);
    fprintf(stream, LAST_LINE, XXH3_64bits_digest(sum));
    XXH3_freeState(sum);
    free(changes);
}

/* A run by root must not take the state away from the user whose timer keeps it. */
static bool keep_access(const char *path, int draft)
{
    struct stat old;
    return stat(path, &old) != 0 ||
           ((geteuid() != 0 || fchown(draft, old.st_uid, old.st_gid) == 0) &&
            fchmod(draft, old.st_mode & 0777) == 0);
}

int store_write_draft(struct store *store)
{
    if (store->change_count == 0 && store->file.len)
        return EX_OK;
    store->draft = path_with(store, ".new");
    unlink(store->draft);
    int file = open(store->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
    bool ok = file >= 0;
    if (ok) {
        FILE *stream = or_exit(fdopen(file, "w"));
        write_merged(store, stream);
        ok = fflush(stream) == 0 && !ferror(stream) && keep_access(store->path, file) &&
             fsync(file) == 0;
        ok &= fclose(stream) == 0;
    }
    return ok ? EX_OK
              : cli_error(EX_IOERR, "cannot write %s: %s; nothing was reported", store->draft,
                          strerror(errno));
}

int store_commit(struct store *store)
{
    if (!store->draft)
        return EX_OK;
    if (rename(store->draft, store->path) != 0)
        return cli_error(EX_IOERR, "cannot replace %s: %s; the next run will report this again",
                         store->path, strerror(errno));
    /* If this fails, a power cut can only bring the old state back, which loses nothing. */
    int folder = open(dirname(store->draft), O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(store->draft);
    store->draft = NULL;
    return EX_OK;
}

void store_close(struct store *store)
{
    if (store->draft)
        unlink(store->draft);
    if (store->file.len)
        munmap((void *)store->file.ptr, store->file.len);
    if (store->lock >= 0)
        close(store->lock);
    buffer_free(&store->changes);
    free(store->draft);
    free(store->path);
}
