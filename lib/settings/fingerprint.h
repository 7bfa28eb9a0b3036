/*
 * Lets `forsale doctor` tell whether a running daemon has the settings that the files now hold. A
 * fingerprint has a word "key=HASH" for each setting. The hash covers the value, and the time and
 * size of each file that the value names. Keys that are given with -o are left out.
 */
#ifndef SETTINGS_FINGERPRINT_H
#define SETTINGS_FINGERPRINT_H

#include "settings/settings.h"

/*
 * No MTA offers this action in the milter protocol's negotiation. To a client that does, the daemon
 * replies with its fingerprint in the place of the macros that it wants.
 */
#define ASKS_FOR_FINGERPRINT 0x40000000

enum { FINGERPRINT_SIZE = 2048 };

/*
 * Start from an empty text. A key that a reload cannot change keeps its first word, and is added to
 * `kept` if its value now differs.
 */
void fingerprint_update(char fingerprint[FINGERPRINT_SIZE], const struct settings *settings,
                        struct buffer *kept);

/* Adds to `names` the keys whose hashes differ, and returns true if one of them needs a restart. */
bool fingerprint_compare(const char *running, const char *wanted, struct buffer *names);

#endif
