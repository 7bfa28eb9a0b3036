#include "sandbox/helper/confine.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <linux/capability.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sandbox/helper/landlock.h"
#include "sandbox/helper/syscalls.h"

enum {
    NOBODY = 65534,
    BACKGROUND_NICENESS = 2, /* with much more, a busy machine starves honest jobs */
    /* Stands for the size of a program and its libraries where that cannot be measured. */
    PROGRAM_BYTES = 128 << 20,
};

/* The sanitizers map much more than a job allocates. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { SANITIZER_BYTES = 1 << 30 };
#else
enum { SANITIZER_BYTES = 0 };
#endif

/* Set by the supervisor, for its workers. */
static rlim_t bytes_at_start;
static bool runs_program;

void confine_close_files(void)
{
    if (syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, 0) == 0)
        return;
    /* Linux before 5.9 lacks that call. */
    for (long file = sysconf(_SC_OPEN_MAX) - 1; file > STDERR_FILENO; file--)
        close((int)file);
}

static rlim_t measure_address_space(void)
{
    char pages[32] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file)
        return PROGRAM_BYTES;
    bool ok = fgets(pages, sizeof pages, file);
    fclose(file);
    return ok ? strtoull(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) : PROGRAM_BYTES;
}

/* A container may have no user but root. The helper then stays root, without capabilities. */
static bool drop_privileges(void)
{
    if (geteuid() == 0 && setgroups(0, NULL) == 0 && setgid(NOBODY) == 0 && setuid(NOBODY) == 0)
        return true;
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {0};
    return syscall(SYS_capset, &header, none) == 0 || geteuid() != 0;
}

static bool lower_limit(int resource, rlim_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_max = most < limit.rlim_cur ? most : limit.rlim_cur;
    return setrlimit(resource, &limit) == 0;
}

bool confine_supervisor(const struct helper_job *job, struct error *error)
{
    runs_program = job->program != NULL;
    if (!syscalls_prepare(runs_program, error))
        return false;
    bytes_at_start = runs_program ? PROGRAM_BYTES : measure_address_space() + SANITIZER_BYTES;
    /* A core dump would hold mail. Few descriptors keep confine_close_files quick everywhere. */
    if (chdir("/") != 0 || !drop_privileges() || prctl(PR_SET_DUMPABLE, 0) != 0 ||
        prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 || !lower_limit(RLIMIT_CORE, 0) ||
        !lower_limit(RLIMIT_FSIZE, 0) || !lower_limit(RLIMIT_NOFILE, 128))
        return error_set(error, "cannot give up its privileges: %s", strerror(errno));
    if (job->program && access(job->program[0], X_OK) != 0)
        return error_set(error, "cannot run %s: %s", job->program[0], strerror(errno));
    return true;
}

const char *confine_worker(const struct order *order, size_t mapped)
{
    if (order->is_background)
        setpriority(PRIO_PROCESS, 0, BACKGROUND_NICENESS);
    if (!lower_limit(RLIMIT_CPU, order->cpu_seconds))
        return "limit its CPU time";
    if (runs_program && !landlock_enter())
        return errno == EOPNOTSUPP ? "hide files from it: add landlock to the kernel's lsm= option"
               : errno == ENOSYS ? "hide files from it: that needs Linux 5.13, built with Landlock"
                                 : "hide files from it with Landlock";
    if (!lower_limit(RLIMIT_AS, bytes_at_start + mapped + order->memory))
        return "limit its memory";
    return syscalls_restrict() ? NULL : "load its seccomp filter";
}
