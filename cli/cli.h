/*
 * What the subcommands of `forsale` share: reading options, opening the engine, printing errors and
 * showing a listing. Unlike the library, this code prints, and it exits on a usage error.
 */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <getopt.h>

#include "base/error.h"
#include "check/engine.h"
#include "settings/settings.h"

struct listing;

/* A subcommand gets its own name as argv[0] and returns a sysexits status. */
struct command {
    const char *name;
    const char *summary;
    const char *help; /* usage, options and examples */
    int (*run)(int argc, char **argv);
};

extern const struct command doctor_command, filter_command, lint_command, lookup_command,
    report_command, scan_command, setup_command, train_command;

/*
 * Returns the `val` of the next option that is in `options`, a list that ends with {0}. Returns -1
 * when only operands are left; they start at optind. The options that all commands share (-c, -o
 * and --help) are handled here. A usage error is printed and ends the program.
 */
int cli_next_option(const struct command *command, int argc, char **argv,
                    const struct option *options);

/* Returns the flag that a --flag option names. A usage error is printed and ends the program. */
unsigned cli_flag_named(const struct command *command, const char *name);

/* The settings file and the overrides that -c and -o have named so far. */
const struct settings_source *cli_settings_source(void);

/* Opens an engine with those settings. Prints the error and returns NULL if they are bad. */
struct engine *cli_open_engine(enum engine_mode mode);

/* As cli_open_engine, with a last "key=value" that overrides all others. */
struct engine *cli_open_engine_with(enum engine_mode mode, const char *assignment);

/* As cli_open_engine without DNS, but with `brands` as the value of protected_domains. */
struct engine *cli_open_engine_for_brands(const char *brands);

/* Prints the warnings about the settings and their lists on standard error. */
void cli_warn_of_settings(const struct engine *engine);

/* Prints "forsale: ..." as one safe line on standard error, and returns `status`. */
int cli_error(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* As cli_error with EX_USAGE, and points to the command's --help. */
int cli_usage_error(const struct command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Prints a listing's details for people, a line each, after `indent`. */
void cli_print_listing(const struct listing *listing, const char *indent);

/* Prints one line of details under a label. The arguments must be safe text (base/text.h). */
void cli_print_detail(const char *indent, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/*
 * Prints a line for each record fault in the set `faults`. It is labelled a fault if it raises a
 * flag or is in the set `errors`, and a warning otherwise.
 */
void cli_print_faults(unsigned faults, unsigned errors, const char *indent);

#define PRICE_NOTE "only indicative; confirm it with the seller"

#define SETTINGS_OPTIONS_HELP                                                                      \
    "  -c FILE       read settings from FILE\n"                                                    \
    "  -o key=value  override one setting\n"

#endif
