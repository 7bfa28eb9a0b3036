/* The types of settings' values. */
#ifndef SETTINGS_VALUES_H
#define SETTINGS_VALUES_H

#include "settings/settings.h"

/* A value being read into its field of struct settings. */
struct value {
    struct span text; /* terminated, and in the arena */
    void *field;
    const char *const *choices; /* for read_choice; NULL ends them */
    struct arena *arena;
    struct error *error;
};

typedef bool value_reader(const struct value *value);

value_reader read_text, read_host_name, read_switch, read_choice, read_lookup_count, read_mode,
    read_duration, read_size, read_milter_socket, read_listen_address;

/* In lists.c. */
value_reader read_name_servers, read_domains, read_networks, read_prices, read_attachment_readers;

#endif
