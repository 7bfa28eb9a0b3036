/*
 * The parsers of settings' values, one for each type. A parser stores the value in its field, or
 * returns false with an error that says what would be valid. The caller adds the key and the place.
 */
#ifndef SETTINGS_VALUES_H
#define SETTINGS_VALUES_H

#include "settings/settings.h"

/* A value being read into its field of struct settings. */
struct value {
    struct span text; /* ends in a NUL, and lives as long as the settings */
    void *field;
    const char *const *choices; /* the words that read_choice accepts, ending in NULL */
    struct settings *settings;
    const char *key;
    struct arena *arena;
    struct error *error;
};

typedef bool value_reader(const struct value *value);

value_reader read_text, read_host_name, read_switch, read_choice, read_lookup_count, read_score,
    read_mode, read_duration, read_size, read_milter_socket, read_listen_address;

/* These parse lists, and are in lists.c. */
value_reader read_name_servers, read_domains, read_brand_list, read_addresses, read_customers,
    read_networks, read_prices, read_attachment_readers, read_audit_fields;

#endif
