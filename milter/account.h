/*
 * Finds the user and groups that the settings name, and gives up root for them. On failure the
 * functions return false, and the error names the setting at fault.
 */
#ifndef MILTER_ACCOUNT_H
#define MILTER_ACCOUNT_H

#include <sys/types.h>

#include "settings/settings.h"

/* An ID of -1 means that the setting is not set. chown reads it as "leave unchanged". */
struct account {
    uid_t user;
    gid_t group;
    gid_t socket_group;
};

/* Looks up `user` and `socket_group`. */
bool account_find(struct account *account, const struct settings *settings, struct error *error);

/* Gives up root for good, if `user` is set. */
bool account_enter(const struct account *account, const struct settings *settings,
                   struct error *error);

#endif
