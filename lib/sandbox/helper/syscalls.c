#include "sandbox/helper/syscalls.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <seccomp.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/span.h"

enum { MAX_INSTRUCTIONS = 256, API_WITH_KILL_PROCESS = 3 };

/* libseccomp passes over the calls that an architecture lacks. */
static const int for_all[] = {
    SCMP_SYS(brk),       SCMP_SYS(mmap),           SCMP_SYS(mmap2),
    SCMP_SYS(mremap),    SCMP_SYS(munmap),         SCMP_SYS(mprotect),
    SCMP_SYS(write),     SCMP_SYS(close),          SCMP_SYS(exit_group),
    SCMP_SYS(getrandom), SCMP_SYS(clock_gettime),  SCMP_SYS(clock_gettime64),
    SCMP_SYS(getpid),    SCMP_SYS(rt_sigprocmask), SCMP_SYS(sigaltstack),
    SCMP_SYS(writev),
};

/* What the dynamic loader and the C library need. Landlock decides which files can be opened. */
static const int for_programs[] = {
    SCMP_SYS(execve),          SCMP_SYS(dup2),    SCMP_SYS(dup3),       SCMP_SYS(read),
    SCMP_SYS(readv),           SCMP_SYS(pread64), SCMP_SYS(lseek),      SCMP_SYS(_llseek),
    SCMP_SYS(fstat),           SCMP_SYS(fstat64), SCMP_SYS(newfstatat), SCMP_SYS(fstatat64),
    SCMP_SYS(statx),           SCMP_SYS(stat),    SCMP_SYS(getdents64), SCMP_SYS(arch_prctl),
    SCMP_SYS(set_thread_area), SCMP_SYS(set_tls), SCMP_SYS(rseq),       SCMP_SYS(set_tid_address),
    SCMP_SYS(rt_sigaction),
};

static struct sock_filter instructions[MAX_INSTRUCTIONS];
static struct sock_fprog filter = {.filter = instructions};

/* These return 0 or a negative errno, as libseccomp does. */
static int allow_all(scmp_filter_ctx rules, const int *calls, size_t count)
{
    int failure = 0;
    for (size_t i = 0; i < count && !failure; i++)
        failure = seccomp_rule_add(rules, SCMP_ACT_ALLOW, calls[i], 0);
    return failure;
}

/* Allows a call if the bits of `mask` in one of its arguments are `value`. */
static int allow_if(scmp_filter_ctx rules, int call, unsigned argument, unsigned mask,
                    unsigned value)
{
    return seccomp_rule_add(rules, SCMP_ACT_ALLOW, call, 1,
                            SCMP_CMP(argument, SCMP_CMP_MASKED_EQ, mask, value));
}

static int add_common_rules(scmp_filter_ctx rules)
{
    int failure = allow_all(rules, for_all, COUNT_OF(for_all));
    /* pthread_once wakes its waiters even where there are none. */
    if (!failure)
        failure = allow_if(rules, SCMP_SYS(futex), 1, ~0U, FUTEX_WAKE_PRIVATE);
    /* abort() sends a signal, and should end the worker rather than fail. */
    if (!failure)
        failure = seccomp_rule_add(rules, SCMP_ACT_KILL_PROCESS, SCMP_SYS(tgkill), 0);
    if (!failure)
        failure = seccomp_rule_add(rules, SCMP_ACT_KILL_PROCESS, SCMP_SYS(tkill), 0);
    return failure;
}

static int add_program_rules(scmp_filter_ctx rules)
{
    const unsigned changing = O_ACCMODE | O_CREAT | O_TRUNC;
    int failure = allow_all(rules, for_programs, COUNT_OF(for_programs));
    if (!failure)
        failure = allow_if(rules, SCMP_SYS(open), 1, changing, O_RDONLY);
    if (!failure)
        failure = allow_if(rules, SCMP_SYS(openat), 2, changing, O_RDONLY);
    return failure;
}

/* Compiling takes longer than most jobs, so workers load the finished instructions. */
static int compile(scmp_filter_ctx rules)
{
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0)
        return -errno;
    int failure = seccomp_export_bpf(rules, ends[1]);
    ssize_t len = read(ends[0], instructions, sizeof instructions);
    close(ends[0]);
    close(ends[1]);
    if (failure || len <= 0 || (size_t)len == sizeof instructions)
        return failure ? failure : -E2BIG;
    filter.len = (unsigned short)((size_t)len / sizeof instructions[0]);
    return 0;
}

bool syscalls_prepare(bool for_program, struct error *error)
{
    /* Otherwise the library asks the kernel with a call that a service manager may have barred. */
    seccomp_api_set(API_WITH_KILL_PROCESS);
    scmp_filter_ctx rules = seccomp_init(SCMP_ACT_ERRNO(EACCES));
    int failure = rules ? add_common_rules(rules) : -ENOMEM;
    if (!failure && for_program)
        failure = add_program_rules(rules);
    if (!failure)
        failure = compile(rules);
    seccomp_release(rules);
    return !failure || error_set(error, "cannot build a seccomp filter: %s", strerror(-failure));
}

bool syscalls_restrict(void)
{
    return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0;
}
