/*
 * Postfix's configuration, as each of its services sees it. Postfix's own postconf and postmap do
 * all the reading, so defaults, $variables and the overrides of master.cf mean just what they mean
 * to Postfix.
 */
#ifndef CLI_DOCTOR_POSTFIX_H
#define CLI_DOCTOR_POSTFIX_H

#include "cli/doctor/tool.h"

/* One entry of master.cf. */
struct service {
    struct service *next;
    const char *id; /* NAME/TYPE, as in smtp/inet */
    const char *program;
    bool is_chrooted;
    const char *overrides;  /* a line of "name = value" for each -o option */
    const char *parameters; /* the same for every parameter, with its variables expanded */
};

struct postfix {
    const char *folder; /* as the admin gave it, or NULL for Postfix's default */
    const char *draft;  /* a folder whose main.cf and master.cf are read in their place, or NULL */
    const char *config_directory;
    struct service main; /* main.cf alone, as a service with no overrides */
    struct service *services;
};

/* Reads the files, or reads them again. Returns the run of postconf that failed, or the last one.
 */
struct tool_run postfix_read(struct postfix *postfix);

/* Each line of `overrides` becomes an -o option. `word` is a name or an assignment, or NULL. */
struct tool_run postconf(const struct postfix *postfix, const char *overrides, const char *option,
                         const char *word);

/* Returns a service's -o options as master.cf has them now, in the form of `overrides`. */
const char *postfix_overrides(const struct postfix *postfix, const char *id);

/* Returns NULL if master.cf has no such service. */
const struct service *postfix_service(const struct postfix *postfix, const char *id);

/* A route is TRANSPORT[:NEXTHOP]. Returns its service if that runs `program`, or else NULL. */
const struct service *postfix_transport(const struct postfix *postfix, const char *route,
                                        const char *program);

/* Returns the expanded value, which is empty for an unknown name. */
const char *service_parameter(const struct service *service, const char *name);

/* Returns the value as master.cf or main.cf has it, with its $variables. */
const char *postfix_unexpanded(const struct postfix *postfix, const struct service *service,
                               const char *name);

/* Expands the $variables in the text, as main.cf would. */
const char *postfix_expand(const struct postfix *postfix, const char *text);

/* True if the service has an -o option for the parameter. */
bool service_overrides(const struct service *service, const char *name);

/* Says where the service gets a parameter from: "NAME in main.cf", or its entry in master.cf. */
const char *service_source(const struct service *service, const char *name);

/* Looks a key up in a list of tables, as Postfix does. Returns NULL if none has it. */
const char *postfix_look_up(const struct postfix *postfix, const char *tables, const char *key);

/*
 * Gives a line of "key<TAB>value" for each line of `keys` that the table has. Without keys it lists
 * the table, which fails for patterns and databases.
 */
struct tool_run postfix_postmap(const struct postfix *postfix, const char *table, const char *keys);

enum header_fate { HEADERS_KEPT, HEADERS_RENAMED, HEADERS_DROPPED };

/* Returns what a list of header_checks tables does to our headers. */
enum header_fate header_fate(const struct postfix *postfix, const char *tables);

/* These print the commands of a remedy (findings.h). */

/* Sets the parameter in main.cf, unless master.cf gives the service a value of its own. */
void remedy_parameter(const struct postfix *postfix, const struct service *service,
                      const char *name, const char *value);

/* Sets the parameter for this service alone. The value must have no white space. */
void remedy_override(const struct postfix *postfix, const struct service *service, const char *name,
                     const char *value);

void remedy_reload(const struct postfix *postfix);

/* Prints the `forsale setup` command for this Postfix and these settings. */
void remedy_setup(const struct postfix *postfix, const char *mode);

#endif
