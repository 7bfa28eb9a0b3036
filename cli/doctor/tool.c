#include "cli/doctor/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/doctor/strings.h"

/* Returns 0, or the errno of the failure. */
static int spawn(pid_t *child, const char *const *arguments, int input, int output, int errors)
{
    static const char *const folders[] = {"", "/usr/sbin/", "/usr/local/sbin/"};
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause != 0)
        return cause;
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    cause = ENOENT;
    for (size_t i = 0; i < COUNT_OF(folders) && cause == ENOENT; i++)
        cause = posix_spawnp(child, string_printf("%s%s", folders[i], arguments[0]), &actions, NULL,
                             (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

/* Returns NULL with errno set if the file cannot be read, or holds a NUL. */
static const char *read_and_close(int file)
{
    if (file < 0)
        return NULL;
    struct buffer text = {0};
    char block[4096];
    ssize_t len;
    while ((len = pread(file, block, sizeof block, (off_t)text.len)) > 0 && !text.failed)
        buffer_add(&text, span_make(block, (size_t)len));
    int cause = len < 0 ? errno : span_has(buffer_span(&text), '\0') ? EILSEQ : 0;
    close(file);
    const char *copy = string_from_buffer(&text);
    errno = cause;
    return cause ? NULL : copy;
}

const char *file_text(const char *path)
{
    return read_and_close(open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC));
}

static const char *last_line(const char *text)
{
    struct span rest = span_trim(span_of(text)), line = rest;
    while (rest.len)
        line = span_cut(&rest, '\n');
    return string_of(line);
}

struct tool_run tool_run(const char *const *arguments, const char *input)
{
    int output = memfd_create("output", MFD_CLOEXEC), errors = memfd_create("errors", MFD_CLOEXEC);
    int keys = memfd_create("input", MFD_CLOEXEC), status = 0;
    pid_t child = 0;
    int cause =
        output >= 0 && errors >= 0 && keys >= 0 && pwrite(keys, input, strlen(input), 0) >= 0
            ? spawn(&child, arguments, keys, output, errors)
            : errno;
    if (keys >= 0)
        close(keys);
    struct tool_run run = {.was_found = cause != ENOENT};
    run.succeeded = cause == 0 && waitpid(child, &status, 0) == child && status == 0;
    run.output = span_of(read_and_close(output)).ptr;
    run.complaint = last_line(read_and_close(errors));
    if (cause != 0)
        run.complaint = string_printf("cannot run %s: %s", arguments[0], strerror(cause));
    return run;
}
