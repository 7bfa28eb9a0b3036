/*
 * The command line of forsale-milter. An error is printed as one line, and becomes a sysexits
 * status.
 */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "milter/ares_memory.h"
#include "milter/service.h"

static const char help[] =
    "Usage: forsale-milter [-c FILE] [-o key=value]... [-t]\n"
    "\n"
    "A mail filter for Postfix and Sendmail. It adds X-For-Sale headers to mail whose sender or\n"
    "link domains are for sale (RFC 10023). It stays in the foreground. SIGHUP reloads the\n"
    "settings, and SIGTERM stops it once the messages in progress are done.\n"
    "\n"
    "  -c FILE        read settings from FILE, not " DEFAULT_SETTINGS_FILE "\n"
    "  -o key=value   override one setting\n"
    "  -t             check the settings, print them and exit\n"
    "  -h, --help     show this text\n"
    "  -V, --version  show the version\n"
    "\n"
    "Examples:\n"
    "  forsale-milter -o socket=inet:127.0.0.1:8895\n"
    "  forsale-milter -c milter.conf -t\n";

static int usage_error(struct error *error, const char *fault, const char *argument)
{
    error_set(error, "%s \"%s\"; see forsale-milter --help", fault, argument);
    return EX_USAGE;
}

static int run(int argc, char **argv, struct settings_source *source, struct error *error)
{
    static const struct option options[] = {
        {"help", no_argument, NULL, 'h'}, {"version", no_argument, NULL, 'V'}, {0}};
    bool only_test = false;
    for (int option; (option = getopt_long(argc, argv, ":c:o:thV", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            source->file = optarg;
            break;
        case 'o':
            source->overrides[source->override_count++] = optarg;
            break;
        case 't':
            only_test = true;
            break;
        case 'h':
        case 'V':
            fputs(option == 'h' ? help : "forsale-milter " FORSALE_VERSION "\n", stdout);
            return EX_OK;
        default:
            return usage_error(error, option == ':' ? "a value must follow" : "unknown option",
                               optopt ? (char[]){'-', (char)optopt, '\0'} : argv[optind - 1]);
        }
    }
    if (optind < argc)
        return usage_error(error, "unexpected argument", argv[optind]);
    return only_test ? service_test(source, error) : service_run(source, error);
}

int main(int argc, char **argv)
{
    ares_memory_set_up();
    struct error error = {"out of memory"};
    struct settings_source source = {.overrides = calloc((size_t)argc, sizeof(char *))};
    int status = source.overrides ? run(argc, argv, &source, &error) : EX_OSERR;
    if (status != EX_OK)
        fprintf(stderr, "forsale-milter: %s\n", error.text);
    free(source.overrides);
    return status;
}
