/*
 * Preloaded to play a second thread that takes the lowest free descriptor at the worst moment, just
 * before a listening socket is made. The descriptor is never closed.
 */
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int socket(int family, int type, int protocol)
{
    /* Only libmilter makes its sockets without SOCK_CLOEXEC. */
    if (type == SOCK_STREAM)
        open("/dev/null", O_RDONLY | O_CLOEXEC);
    return (int)syscall(SYS_socket, family, type, protocol);
}
