#include "sandbox/helper/supervisor.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sandbox/helper/worker.h"

/* More than any kind runs at once, as workers that were just killed count too. */
enum { MAX_WORKERS = 64 };

struct worker {
    pid_t process;
    int status; /* -1 once the caller has hung up and the worker was killed */
};

struct workers {
    struct worker items[MAX_WORKERS];
    size_t count;
};

/* Returns how many descriptors came with the order, or -1 once the caller has gone. */
static int receive_order(struct order *order, int files[ORDER_FILES])
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(ORDER_FILES * sizeof(int))];
    struct msghdr packet = {
        .msg_iov = &(struct iovec){order, sizeof *order},
        .msg_iovlen = 1,
        .msg_control = control,
        .msg_controllen = sizeof control,
    };
    if (recvmsg(STDIN_FILENO, &packet, 0) != sizeof *order)
        return -1;
    struct cmsghdr *rights = CMSG_FIRSTHDR(&packet);
    if (!rights)
        return 0;
    size_t len = rights->cmsg_len - CMSG_LEN(0);
    memcpy(files, CMSG_DATA(rights), len);
    return (int)(len / sizeof(int));
}

static bool start_worker(struct workers *workers, const struct helper_job *job,
                         const struct order *order, const int files[ORDER_FILES])
{
    worker_notify(files[ORDER_STATUS], NOTICE_TAKEN, "");
    pid_t supervisor = getpid(), process = fork();
    if (process == 0)
        worker_run(job, order, files, supervisor);
    if (process > 0) {
        workers->items[workers->count++] = (struct worker){process, files[ORDER_STATUS]};
        return true;
    }
    struct error error;
    error_set(&error, "cannot start a process: %s", strerror(errno));
    worker_notify(files[ORDER_STATUS], NOTICE_REFUSED, error.text);
    return false;
}

/* Returns false once the caller has gone. */
static bool take_order(struct workers *workers, const struct helper_job *job)
{
    struct order order;
    int files[ORDER_FILES];
    int count = receive_order(&order, files);
    bool started = count == ORDER_FILES && start_worker(workers, job, &order, files);
    for (int i = 0; i < count; i++)
        if (!started || i != ORDER_STATUS)
            close(files[i]);
    return count >= 0;
}

static void dismiss(struct worker *worker)
{
    kill(worker->process, SIGKILL);
    if (worker->status >= 0)
        close(worker->status);
    worker->status = -1;
}

static void report_end(int status_socket, int status)
{
    char text[80];
    if (WIFEXITED(status))
        snprintf(text, sizeof text, "it exited with status %d", WEXITSTATUS(status));
    else if (WTERMSIG(status) == SIGSYS)
        snprintf(text, sizeof text, "it aborted, or tried to send a signal");
    else
        snprintf(text, sizeof text, "it died of signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    worker_notify(status_socket, NOTICE_ENDED, text);
    close(status_socket);
}

static void reap(struct workers *workers, int options)
{
    int status = 0;
    for (pid_t process; (process = waitpid(-1, &status, options)) > 0;) {
        for (struct worker *worker = workers->items; worker < workers->items + workers->count;
             worker++) {
            if (worker->process != process)
                continue;
            if (worker->status >= 0)
                report_end(worker->status, status);
            *worker = workers->items[--workers->count];
        }
    }
}

/* Waits for something to do, and does it. Returns false once the caller has gone. */
static bool serve_events(struct workers *workers, const struct helper_job *job, int exits)
{
    enum { ORDERS, EXITS, FIRST_WORKER };
    struct pollfd events[FIRST_WORKER + MAX_WORKERS];
    events[ORDERS] =
        (struct pollfd){.fd = workers->count < MAX_WORKERS ? STDIN_FILENO : -1, .events = POLLIN};
    events[EXITS] = (struct pollfd){.fd = exits, .events = POLLIN};
    for (size_t i = 0; i < workers->count; i++)
        events[FIRST_WORKER + i] = (struct pollfd){.fd = workers->items[i].status};
    if (poll(events, FIRST_WORKER + workers->count, -1) < 0)
        return errno == EINTR;

    for (size_t i = 0; i < workers->count; i++)
        if (events[FIRST_WORKER + i].revents)
            dismiss(&workers->items[i]);
    struct signalfd_siginfo unused;
    if (events[EXITS].revents && read(exits, &unused, sizeof unused) > 0)
        reap(workers, WNOHANG);
    return !events[ORDERS].revents || take_order(workers, job);
}

bool supervisor_serve(const struct helper_job *job, struct error *error)
{
    /* A program whose worker was killed becomes our child, so that it is reaped here. */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    sigset_t child;
    sigemptyset(&child);
    sigaddset(&child, SIGCHLD);
    sigprocmask(SIG_BLOCK, &child, NULL);
    int exits = signalfd(-1, &child, SFD_CLOEXEC);
    if (exits < 0)
        return error_set(error, "cannot watch for exits: %s", strerror(errno));

    struct workers workers = {0};
    while (serve_events(&workers, job, exits))
        continue;
    for (size_t i = 0; i < workers.count; i++)
        dismiss(&workers.items[i]);
    reap(&workers, 0);
    close(exits);
    return true;
}
