#include "milter/libmilter/listener.h"

#include <errno.h>
#include <fcntl.h>
#include <libmilter/mfapi.h>
#include <netinet/tcp.h>
#include <sys/stat.h>
#include <unistd.h>

#include "milter/sockets.h"

static int listener = -1; /* the descriptor that libmilter accepts on */

/*
 * libmilter does not say why it cannot bind, and it would remove the socket file of a running
 * daemon. So we first bind the address ourselves as a trial, and then write it to `spec` in
 * libmilter's syntax.
 */
static bool try_endpoint(const struct endpoint *endpoint, struct socket_address *address,
                         struct buffer *spec, struct error *error)
{
    int trial = socket_listen(endpoint, error);
    if (trial < 0)
        return false;
    socket_address_of(trial, address);
    close(trial);
    if (endpoint->family == AF_UNIX) {
        unlink(endpoint->name);
        buffer_printf(spec, "unix:%s", endpoint->name);
        return true;
    }
    char text[INET6_ADDRSTRLEN];
    struct ip_address host = ip_address_of(&address->any);
    buffer_printf(spec, "%s:%u@[%s]", host.family == AF_INET6 ? "inet6" : "inet", endpoint->port,
                  ip_address_format(&host, text));
    return true;
}

/* An IPv4-mapped address equals its IPv4 form, which is the one that libmilter is given. */
static bool is_same_address(const struct socket_address *a, const struct socket_address *b)
{
    if (a->any.sa_family == AF_UNIX || b->any.sa_family == AF_UNIX)
        return a->len == b->len && memcmp(&a->local, &b->local, a->len) == 0;
    struct ip_address host_a = ip_address_of(&a->any), host_b = ip_address_of(&b->any);
    return a->ipv4.sin_port == b->ipv4.sin_port && memcmp(&host_a, &host_b, sizeof host_a) == 0;
}

static bool listens_on(int descriptor, const struct socket_address *wanted)
{
    struct socket_address address;
    int listens = 0;
    socklen_t len = sizeof listens;
    return getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &listens, &len) == 0 && listens &&
           socket_address_of(descriptor, &address) && is_same_address(&address, wanted);
}

/*
 * libmilter does not tell its descriptor, so we look for the one that listens on our address. Other
 * threads may open and close descriptors meanwhile, but none of theirs can have that address.
 */
static bool open_in_libmilter(const char *spec, const struct socket_address *address)
{
    if (smfi_setconn((char *)spec) != MI_SUCCESS || smfi_setbacklog(SOMAXCONN) != MI_SUCCESS ||
        smfi_opensocket(false) != MI_SUCCESS)
        return false;
    for (int descriptor = 0, limit = getdtablesize(); descriptor < limit; descriptor++) {
        if (listens_on(descriptor, address)) {
            listener = descriptor;
            return true;
        }
    }
    return false;
}

static bool bind_endpoint(const struct settings *settings, struct error *error)
{
    struct buffer spec = {0};
    struct socket_address address;
    mode_t previous = umask(~settings->socket_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    bool ok = try_endpoint(&settings->socket, &address, &spec, error) &&
              (open_in_libmilter(buffer_text(&spec), &address) ||
               error_set(error, "libmilter cannot listen on %s; syslog has its reason",
                         settings->socket.text));
    umask(previous);
    buffer_free(&spec);
    return ok || settings_blame(settings, "socket", error);
}

/* /run is emptied at boot, so the default socket's folder is ours to create. */
static bool make_default_folder(const char *path, const struct account *account)
{
    if (!span_starts(span_of(path), DEFAULT_SOCKET_FOLDER "/") ||
        mkdir(DEFAULT_SOCKET_FOLDER, 0755) != 0)
        return true;
    return lchown(DEFAULT_SOCKET_FOLDER, account->user, (gid_t)-1) == 0;
}

bool listener_open(const struct settings *settings, const struct account *account,
                   struct error *error)
{
    const char *path = settings->socket.name;
    if (settings->socket.family != AF_UNIX) {
        if (!bind_endpoint(settings, error))
            return false;
        /* Connections inherit this. Without it, each message stalls for 40 ms or more. */
        setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        return true;
    }
    bool has_folder = make_default_folder(path, account);
    if (has_folder && !bind_endpoint(settings, error))
        return false;
    /* The package lets Postfix in through a setgid folder, so an inherited group must stay. */
    struct stat made;
    bool inherits = !*settings->socket_group && lstat(path, &made) == 0 && made.st_gid != getegid();
    if (has_folder &&
        lchown(path, account->user, inherits ? (gid_t)-1 : account->socket_group) == 0)
        return true;
    return error_set(error,
                     "cannot give %s its owner and group: %s; start as root, or as a member of "
                     "socket_group",
                     path, strerror(errno));
}

void listener_wake_worker(void)
{
    /* Linux takes a connection to the wildcard address as one to loopback. */
    struct socket_address address;
    if (socket_address_of(listener, &address))
        socket_probe(&address);
}

/* Opens a listener at an address that the kernel picks, and that no MTA therefore knows. */
static int open_private_listener(sa_family_t family)
{
    struct socket_address address = {.any.sa_family = family, .len = sizeof family};
    if (family == AF_INET) {
        address.ipv4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        address.len = sizeof address.ipv4;
    } else if (family == AF_INET6) {
        address.ipv6.sin6_addr = in6addr_loopback;
        address.len = sizeof address.ipv6;
    }
    int server = socket(family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (server >= 0 &&
        (bind(server, &address.any, address.len) != 0 || listen(server, SOMAXCONN))) {
        close(server);
        return -1;
    }
    return server;
}

/*
 * smfi_stop would also abandon the messages in progress. So libmilter is left running, with a
 * private socket in place of the public one, which keeps listener_wake_worker working too.
 */
void listener_close(void)
{
    struct socket_address address;
    if (!socket_address_of(listener, &address))
        return;
    if (address.any.sa_family == AF_UNIX)
        unlink(address.local.sun_path);
    int public = fcntl(listener, F_DUPFD_CLOEXEC, 0);
    int private = open_private_listener(address.any.sa_family);
    if (public >= 0 && private >= 0 && dup3(private, listener, O_CLOEXEC) >= 0) {
        /* Shutting the old socket down ends libmilter's poll, which must find the new one ready. */
        listener_wake_worker();
        shutdown(public, SHUT_RDWR);
    }
    if (public >= 0)
        close(public);
    if (private >= 0)
        close(private);
}
