/* Finds out whether the daemon answers on its socket, and whether Postfix may connect to it. */
#include <errno.h>
#include <grp.h>
#include <netdb.h>
#include <pwd.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/strings.h"
#include "settings/fingerprint.h"

#define DROP_IN "/etc/systemd/system/forsale-milter.service.d/socket-group.conf"

enum { PATIENCE_SECONDS = 3 };

/*
 * Opens a milter connection as an MTA does. Returns 0 if the filter answers, or else an errno.
 * `fingerprint` gets that of the daemon's settings, if the daemon gives one.
 */
static int negotiate(const struct sockaddr *address, socklen_t len, char *fingerprint)
{
    struct __attribute__((packed)) {
        uint32_t len;
        char command;
        uint32_t version, actions, steps;
    } offer = {htonl(13), 'O', htonl(6), htonl(0x1ff | ASKS_FOR_FINGERPRINT), htonl(0x1fffff)},
      reply = {0};
    const struct timeval patience = {PATIENCE_SECONDS, 0};
    int client = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (client < 0)
        return errno;
    setsockopt(client, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(client, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    int cause = 0;
    if (connect(client, address, len) != 0 ||
        send(client, &offer, sizeof offer, MSG_NOSIGNAL) < 0 ||
        recv(client, &reply, sizeof reply, MSG_WAITALL) < 0)
        cause = errno == EAGAIN || errno == EINPROGRESS ? ETIMEDOUT : errno;
    else if (reply.command != offer.command)
        cause = EPROTO;
    /* A list of macros follows the number of its step. */
    uint32_t step, rest = ntohl(reply.len) - ntohl(offer.len) - (uint32_t)sizeof step;
    if (cause == 0 && rest < FINGERPRINT_SIZE && recv(client, &step, sizeof step, MSG_WAITALL) > 0)
        recv(client, fingerprint, rest, MSG_WAITALL);
    close(client);
    return cause;
}

static int negotiate_at(const struct endpoint *endpoint, char *fingerprint)
{
    if (endpoint->family == AF_UNIX) {
        struct sockaddr_un address = {.sun_family = AF_UNIX};
        span_copy(span_of(endpoint->name), address.sun_path, sizeof address.sun_path);
        return negotiate((struct sockaddr *)&address, sizeof address, fingerprint);
    }
    struct addrinfo *found, hints = {.ai_family = endpoint->family, .ai_socktype = SOCK_STREAM};
    const char *host = *endpoint->name ? endpoint->name : NULL;
    if (getaddrinfo(host, string_printf("%u", endpoint->port), &hints, &found) != 0)
        return EHOSTUNREACH;
    int cause = negotiate(found->ai_addr, found->ai_addrlen, fingerprint);
    freeaddrinfo(found);
    return cause;
}

static void examine_running_settings(const struct settings *settings, const char *running)
{
    char wanted[FINGERPRINT_SIZE] = "";
    struct buffer names = {0};
    fingerprint_update(wanted, settings, &names);
    bool needs_restart = fingerprint_compare(running, wanted, &names);
    const char *changed = string_from_buffer(&names);
    if (!*running) {
        finding(ADVICE,
                "The daemon does not say which settings it has. It may be an older version.");
        remedy(RESTART_FILTER);
    } else if (*changed) {
        finding(ADVICE, "The running daemon has older settings than the file: %s.", changed);
        remedy("%s", needs_restart ? RESTART_FILTER : RELOAD_FILTER);
    } else {
        finding(SOUND, "The daemon runs with the settings of the file.");
    }
}

void examine_daemon(const struct settings *settings)
{
    const char *socket = settings->socket.text;
    char fingerprint[FINGERPRINT_SIZE] = "";
    int cause = negotiate_at(&settings->socket, fingerprint);
    if (cause == 0) {
        finding(SOUND, "The daemon answers on %s.", socket);
        examine_running_settings(settings, fingerprint);
    } else if (cause == EACCES && geteuid() != 0) {
        finding(ADVICE, "This user may not connect to %s. Run the doctor as root to test it.",
                socket);
    } else {
        finding(FAULT, "The socket %s is dead: %s. If the daemon does not start, its log says why.",
                socket, strerror(cause));
        remedy(RESTART_FILTER);
    }
}

/* A child process becomes the user, so that the kernel judges groups and access lists itself. */
static bool user_may(const struct passwd *user, const char *start, const char *path, int mode)
{
    pid_t child = fork();
    if (child == 0)
        _exit(chdir(start) != 0 || initgroups(user->pw_name, user->pw_gid) != 0 ||
              setgid(user->pw_gid) != 0 || setuid(user->pw_uid) != 0 || access(path, mode) != 0);
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

/* chgrp and chmod mend the socket that exists now. The settings mend it for every later start. */
static void remedy_closed_socket(const struct settings *settings, const struct passwd *user)
{
    const struct group *entry = getgrgid(user->pw_gid);
    const char *group = entry ? entry->gr_name : string_printf("%u", (unsigned)user->pw_gid);
    const char *socket = shell_word(settings->socket.name);
    remedy("chgrp %s %s", shell_word(group), socket);
    remedy("chmod g+rw %s", socket);
    remedy_setting(settings, "socket_group", group);
    if (!(settings->socket_mode & S_IWGRP))
        remedy_setting(settings, "socket_mode",
                       string_printf("%04o", settings->socket_mode | S_IRGRP | S_IWGRP));
    /* The service does not run as root, so it can give the socket only a group that it is in. */
    if (access("/run/systemd/system", F_OK) == 0 && !cli_settings_source()->file) {
        remedy("printf '[Service]\\nSupplementaryGroups=%%s\\n' %s | install -D -m 644 "
               "/dev/stdin " DROP_IN,
               shell_word(group));
        remedy("systemctl daemon-reload");
    }
}

void examine_socket_access(const struct site *site)
{
    const char *socket = site->settings->socket.name;
    const char *owner = service_parameter(&site->postfix.main, "mail_owner");
    if (site->settings->socket.family != AF_UNIX || socket_is_outside_chroot(site))
        return;
    const struct passwd *user = getpwnam(owner);
    if (!user || geteuid() != 0) {
        finding(ADVICE, "Cannot tell whether Postfix may use the socket: %s.",
                user ? "that test needs root" : string_printf("there is no user %s", owner));
        return;
    }
    struct stat status;
    if (stat(socket, &status) != 0)
        return;
    /* Postfix enters its queue as root, so the folders above the queue do not matter. */
    const char *in_queue = socket_path_in_queue(site);
    const char *start = in_queue ? service_parameter(&site->postfix.main, "queue_directory") : ".";
    const char *path = in_queue ? in_queue : socket;
    if (user_may(user, start, path, W_OK)) {
        finding(SOUND, "Postfix's user, %s, may use the socket.", owner);
        return;
    }
    finding(FAULT, "The socket %s is closed to Postfix's user, %s.", socket, owner);
    for (const char *end = strchr(path + 1, '/'); end; end = strchr(end + 1, '/')) {
        const char *folder = string_printf("%s%s%.*s", in_queue ? start : "", in_queue ? "/" : "",
                                           (int)(end - path), path);
        if (!user_may(user, folder, ".", X_OK))
            remedy("chmod go+x %s", shell_word(folder));
    }
    if (status.st_gid != user->pw_gid || !(status.st_mode & S_IWGRP))
        remedy_closed_socket(site->settings, user);
}
