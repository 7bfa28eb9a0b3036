/*
 * The parts of `forsale doctor` (docs/postfix.md). Each examines one side of the installation, and
 * prints its findings through findings.h. None changes anything. What a part cannot tell, it says
 * as advice.
 */
#ifndef CLI_DOCTOR_DOCTOR_H
#define CLI_DOCTOR_DOCTOR_H

#include "cli/doctor/postfix.h"
#include "settings/settings.h"

struct site {
    const struct settings *settings;
    struct postfix postfix;
};

/* Checks that the daemon answers on its socket, and runs with the settings that the files hold. */
void examine_daemon(const struct settings *settings);

/* Checks the lists that the settings name, the resolver and the sandbox. */
void examine_engine(void);

/* Checks that Postfix's user may connect to the socket. */
void examine_socket_access(const struct site *site);

/* Checks that Postfix calls the filter once, before the scorers, and shows it whole messages. */
void examine_milters(const struct site *site);

/* Checks that the site's own mail is skipped, and that only trusted mail keeps our headers. */
void examine_clients(const struct site *site);

/* Checks that our headers reach the site's own mailboxes, and nobody else's. */
void examine_routes(const struct postfix *postfix);

/* Returns a list of the smtp services that carry mail to outsiders, and none of the site's own. */
const char *transports_to_outsiders(const struct postfix *postfix);

/* Checks that some rules act on our headers. */
void examine_rules(const struct postfix *postfix);

/* Prints the fault that socket_is_outside_chroot found. */
void report_outside_chroot(const struct site *site);

/* Returns the networks from which Postfix lets mail out, and whose mail the filter still checks. */
const char *checked_own_networks(const struct site *site);

#endif
