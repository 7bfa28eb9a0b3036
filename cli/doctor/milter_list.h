/*
 * Reads a service's list of milters, and finds our filter in it.
 * An entry is taken to be ours if it leads to our socket, or is named after the filter. A scorer is
 * known by its name or its usual port. Nothing here fails.
 */
#ifndef CLI_DOCTOR_MILTER_LIST_H
#define CLI_DOCTOR_MILTER_LIST_H

#include "cli/doctor/doctor.h"

/* Where the package puts the socket, relative to Postfix's queue. */
#define SOCKET_FOLDER_IN_QUEUE "forsale-milter"
#define SOCKET_IN_QUEUE SOCKET_FOLDER_IN_QUEUE "/milter.sock"

struct milter_list {
    size_t count;               /* of the entries that are ours */
    const char *entry;          /* the first of them, or NULL */
    const char *unreachable;    /* the socket of one of them that does not lead to ours, or NULL */
    const char *earlier_scorer; /* the socket of a scorer that comes before all of them, or NULL */
    const char *default_action; /* what Postfix does while our filter is down */
};

/* The list is empty for a service that calls no milters. */
struct milter_list milter_list_read(const struct site *site, const struct service *service);

/* True if a list from elsewhere, such as a table, has an entry that is ours. */
bool milter_list_names_us(const struct site *site, const char *list);

/* True if mail that enters through this listener or pickup service passes the filter. */
bool calls_filter(const struct site *site, const struct service *service);

/* Returns the entry for our filter as it should be, with any options that the admin gave it. */
const char *milter_entry_for_us(const struct site *site);

/* Returns our unix socket's path relative to Postfix's queue, or NULL if it is not in there. */
const char *socket_path_in_queue(const struct site *site);

/* True if the socket must move to SOCKET_IN_QUEUE, because a chrooted service cannot reach it. */
bool socket_is_outside_chroot(const struct site *site);

#endif
