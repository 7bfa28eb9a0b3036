#include "cli/setup/changes.h"

#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sysexits.h>
#include <time.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/doctor/strings.h"
#include "cli/doctor/tool.h"

const char *text_if_any(const char *path)
{
    const char *text = file_text(path);
    if (!text && errno != ENOENT)
        exit(cli_error(EX_NOINPUT, "cannot read %s: %s", path, strerror(errno)));
    return text;
}

bool changes_add(struct changes *changes, const char *path, const char *text, const char *model)
{
    const char *old_text = text_if_any(path);
    if (old_text && text ? strcmp(old_text, text) == 0 : old_text == text)
        return false;
    /* A link stays a link. */
    char real[PATH_MAX];
    if (text && realpath(path, real))
        path = string_of(span_of(real));
    assert(changes->count < MAX_CHANGES);
    changes->list[changes->count++] = (struct change){path, old_text, text, model};
    return true;
}

/* Writes the text beside the file, and returns its path, or NULL with errno set. */
static const char *write_beside(const struct change *change, const char *text)
{
    char *path = (char *)string_printf("%s.XXXXXX", change->path);
    struct stat model;
    bool has_model = stat(change->path, &model) == 0 || stat(change->model, &model) == 0;
    int file = has_model ? mkstemp(path) : -1;
    if (file < 0)
        return NULL;
    /* Postfix waits for a file of the last second, which it takes to be still half written. */
    const struct timespec settled = {.tv_sec = time(NULL) - 2};
    bool ok = dprintf(file, "%s", text) >= 0 && fchown(file, model.st_uid, model.st_gid) == 0 &&
              fchmod(file, model.st_mode & 0777) == 0 &&
              futimens(file, (const struct timespec[]){settled, settled}) == 0 && fsync(file) == 0;
    int cause = errno;
    close(file);
    if (!ok)
        unlink(path);
    errno = cause;
    return ok ? path : NULL;
}

static bool put_in_place(const struct change *change, const char *written)
{
    return (written ? rename(written, change->path) : unlink(change->path)) == 0;
}

void changes_revert(const struct changes *changes, size_t count)
{
    while (count-- > 0) {
        const struct change *change = &changes->list[count];
        const char *written = change->old_text ? write_beside(change, change->old_text) : NULL;
        if ((change->old_text && !written) || !put_in_place(change, written))
            cli_error(EX_IOERR, "cannot put %s back: %s", change->path, strerror(errno));
    }
}

/* All texts are written before any file is replaced, since writing is what usually fails. */
bool changes_commit(const struct changes *changes, struct error *error)
{
    const struct change *list = changes->list;
    const char *written[MAX_CHANGES] = {0};
    size_t ready = 0, done = 0;
    while (ready < changes->count &&
           (!list[ready].new_text ||
            (written[ready] = write_beside(&list[ready], list[ready].new_text))))
        ready++;
    while (ready == changes->count && done < ready && put_in_place(&list[done], written[done]))
        done++;
    if (done == changes->count)
        return true;
    error_set(error, "cannot write %s: %s", list[ready < changes->count ? ready : done].path,
              strerror(errno));
    for (size_t i = done; i < ready; i++)
        if (written[i])
            unlink(written[i]);
    changes_revert(changes, done);
    return false;
}
