/* The job table of the helper that test_sandbox.c uses. Its jobs misbehave as they are asked to. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sandbox/helper/job.h"
#include "sandbox/protocol.h"

static pid_t supervisor;
static volatile unsigned jobs_done;

static bool note_supervisor(struct error *error)
{
    (void)error;
    supervisor = getpid();
    return true;
}

static void report_if(bool succeeded, const char *what)
{
    if (succeeded)
        helper_reply(0, span_of(what));
}

/* Replies with the name of everything forbidden that worked. */
static void try_everything(void)
{
    struct rlimit limit = {0};
    report_if(open("/dev/null", O_RDONLY) >= 0, "open ");
    report_if(access("/", F_OK) == 0, "access ");
    report_if(socket(AF_INET, SOCK_DGRAM, 0) >= 0, "inet ");
    report_if(socket(AF_UNIX, SOCK_STREAM, 0) >= 0, "unix ");
    report_if(kill(supervisor, 0) == 0, "kill ");
    report_if(syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0) >= 0, "fork ");
    report_if(prctl(PR_SET_PDEATHSIG, 0) == 0, "prctl ");
    report_if(setrlimit(RLIMIT_CORE, &limit) == 0, "setrlimit ");
    report_if(mmap(NULL, 0x7fff0000, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED,
              "memory ");
    for (int file = 0; file < 1024; file++)
        report_if(file != STDOUT_FILENO && close(file) == 0, "descriptor ");
    report_if(jobs_done++ > 0, "state ");
    execv("/bin/false", (char *const[]){"false", NULL});
}

static void misbehave(struct span request, struct span input)
{
    if (span_take(&request, "announce ")) {
        const pid_t processes[] = {supervisor, getpid()};
        helper_reply(1, span_make(processes, sizeof processes));
        helper_flush();
    }
    if (span_is(request, "echo"))
        helper_reply(7, input);
    if (span_is(request, "escape"))
        try_everything();
    if (span_is(request, "abort"))
        abort();
    if (span_is(request, "exit"))
        _exit(0);
    if (span_is(request, "raw") && write(STDOUT_FILENO, input.ptr, input.len) >= 0)
        _exit(0);
    while (span_is(request, "flood"))
        helper_reply(0, request);
    while (span_is(request, "spin"))
        jobs_done++;
}

static bool lack_package(struct error *error)
{
    return error_set(error, "install the package frobnicator");
}

static const char *const cat[] = {"/bin/cat", NULL};
static const char *const cat_secret[] = {"/bin/cat", "/etc/passwd", NULL};
static const char *const absent[] = {"/usr/bin/no-such-program", NULL};

const struct helper_job *const helper_jobs[] = {
    &(const struct helper_job){.name = "unruly", .prepare = note_supervisor, .run = misbehave},
    &(const struct helper_job){.name = "other", .prepare = note_supervisor, .run = misbehave},
    &(const struct helper_job){.name = "unprepared", .prepare = lack_package, .run = misbehave},
    &(const struct helper_job){.name = "cat", .program = cat},
    &(const struct helper_job){.name = "cat-secret", .program = cat_secret},
    &(const struct helper_job){.name = "absent", .program = absent},
    NULL,
};
