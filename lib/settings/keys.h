/*
 * The table of all settings: each key's name, default, parser and field. Loading, printing and the
 * check for a needed restart all work from it.
 */
#ifndef SETTINGS_KEYS_H
#define SETTINGS_KEYS_H

#include "settings/values.h"

struct key {
    const char *name;
    const char *default_text;
    value_reader *read;
    size_t offset;              /* where its field is in struct settings */
    const char *const *choices; /* the words that read_choice accepts, ending in NULL */
    unsigned least, most;       /* for read_number */
    item_reader *read_item;
    bool needs_restart;
};

/* The text that a key was last given, before it is parsed. */
struct assignment {
    struct buffer text;
    const char *file; /* NULL for an override or a default */
    unsigned line;
    bool is_override;
};

extern const struct key keys[];
extern const size_t key_count;

/* Finds a key by its name in any letter case. Returns NULL if there is none. */
const struct key *key_find(struct span name);

/* The key that `name` is probably a mistyping of, or NULL. */
const struct key *key_suggest(struct span name);

#endif
