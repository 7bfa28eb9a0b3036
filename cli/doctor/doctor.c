/* forsale doctor: the command line, and the order of the examinations. */
#include "cli/doctor/doctor.h"

#include <stdlib.h>

#include "cli/cli.h"
#include "cli/doctor/findings.h"

static const char help[] =
    "Usage: forsale doctor [--postfix-config FOLDER]\n"
    "\n"
    "Checks the filter's settings, its socket, the resolver, the sandbox, and how Postfix calls\n"
    "the filter. It changes nothing, and prints each finding with the commands that mend it.\n"
    "It exits 0 when all is sound, with or without advice, and 1 on a fault. Run it as root.\n"
    "\n"
    "  --postfix-config FOLDER\n"
    "                read main.cf and master.cf from FOLDER\n" SETTINGS_OPTIONS_HELP "\n"
    "Examples:\n"
    "  sudo forsale doctor\n"
    "  sudo forsale doctor --postfix-config /etc/postfix-in\n";

static void examine_postfix(const struct settings *settings, const char *folder)
{
    struct site site = {.settings = settings, .postfix.folder = folder};
    struct tool_run reading = postfix_read(&site.postfix);
    if (reading.succeeded) {
        examine_socket_access(&site);
        examine_milters(&site);
        examine_clients(&site);
        examine_routes(&site.postfix);
        examine_rules(&site.postfix);
    } else if (reading.was_found || folder) {
        finding(FAULT, "Postfix's configuration cannot be read: %s", reading.complaint);
    } else {
        finding(ADVICE, "There is no postconf here, so the mail server's side was not examined.");
    }
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"postfix-config", required_argument, NULL, 'p'}, {0}};
    const char *folder = NULL;
    while (cli_next_option(&doctor_command, argc, argv, options) != -1)
        folder = optarg;
    if (optind < argc)
        return cli_usage_error(&doctor_command, "unexpected argument \"%s\"", argv[optind]);

    struct error error;
    struct settings *settings = settings_load(cli_settings_source(), &error);
    if (settings) {
        examine_daemon(settings);
        examine_postfix(settings, folder);
        examine_engine();
    } else {
        finding(FAULT, "The settings cannot be read: %s.", error.text);
    }
    settings_free(settings);
    return findings_conclude() ? EXIT_FAILURE : EXIT_SUCCESS;
}

const struct command doctor_command = {"doctor", "check the installation, and say how to mend it",
                                       help, run};
