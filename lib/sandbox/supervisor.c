#include "sandbox/supervisor.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/span.h"

enum { EXIT_MILLISECONDS = 500 };

bool supervisor_start(struct supervisor *supervisor, struct program *program, const char *kind,
                      bool is_detached, struct error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return error_set(error, "cannot make a socket: %s", strerror(errno));
    pid_t process = program_start(program, kind, ends[1], is_detached, error);
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return false;
    }
    siginfo_t unused;
    bool is_our_child = waitid(P_PID, (id_t)process, &unused, WEXITED | WNOHANG | WNOWAIT) == 0;
    *supervisor = (struct supervisor){process, ends[0], is_our_child};
    return true;
}

int supervisor_send(const struct supervisor *supervisor, const struct order *order,
                    const int files[ORDER_FILES])
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(ORDER_FILES * sizeof(int))] = {0};
    struct msghdr packet = {
        .msg_iov = &(struct iovec){(void *)order, sizeof *order},
        .msg_iovlen = 1,
        .msg_control = control,
        .msg_controllen = sizeof control,
    };
    struct cmsghdr *rights = CMSG_FIRSTHDR(&packet);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    rights->cmsg_len = CMSG_LEN(ORDER_FILES * sizeof(int));
    memcpy(CMSG_DATA(rights), files, ORDER_FILES * sizeof(int));
    return sendmsg(supervisor->socket, &packet, MSG_DONTWAIT | MSG_NOSIGNAL) < 0 ? errno : 0;
}

static bool has_exited(const struct supervisor *supervisor, int milliseconds)
{
    struct pollfd hangup = {.fd = supervisor->socket};
    return poll(&hangup, 1, milliseconds) > 0;
}

/* The ID of a process that has exited may be another's by now, so only a live one is killed. */
static void end(struct supervisor *supervisor, int milliseconds)
{
    bool is_ending =
        has_exited(supervisor, milliseconds) || kill(-supervisor->process, SIGKILL) == 0;
    /* The whole group is reaped, since a container's init also inherits the workers. */
    if (is_ending && supervisor->is_our_child)
        while (waitpid(-supervisor->process, NULL, 0) > 0 || errno == EINTR)
            continue;
    close(supervisor->socket);
    *supervisor = (struct supervisor){0};
}

void supervisor_kill(struct supervisor *supervisor, struct error *error)
{
    char words[sizeof error->text];
    ssize_t len = recv(supervisor->socket, words, sizeof words, MSG_DONTWAIT);
    /*
     * If it died with an order unread, the first recv reports that, and the second gets its text.
     */
    if (len < 0 && errno == ECONNRESET)
        len = recv(supervisor->socket, words, sizeof words, MSG_DONTWAIT);
    if (len > 0)
        error_set(error, "%.*s", SPAN_ARGS(span_trim(span_make(words, (size_t)len))));
    end(supervisor, 0);
}

void supervisor_stop(struct supervisor *supervisor)
{
    if (!supervisor->process)
        return;
    shutdown(supervisor->socket, SHUT_WR);
    end(supervisor, EXIT_MILLISECONDS);
}
