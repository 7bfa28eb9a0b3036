/*
 * The parsers of settings' values, one for each type. A parser stores the value in its field, or
 * returns false with an error that says what would be valid. The caller adds the key and the place,
 * and reports a failed arena.
 */
#ifndef SETTINGS_VALUES_H
#define SETTINGS_VALUES_H

#include "settings/settings.h"

/* A value being read into its field of struct settings. */
struct value {
    struct span text; /* ends in a NUL, and lives as long as the settings */
    void *field;
    const struct key *key;
    struct settings *settings;
    struct arena *arena;
    struct error *error;
    const char *file; /* in a list, the file whose items are being read, or NULL */
    unsigned line;
};

typedef bool value_reader(const struct value *value);

value_reader read_text, read_host_name, read_switch, read_choice, read_number, read_mode,
    read_duration, read_size, read_milter_socket, read_listen_address;

/* These parse lists, and are in lists.c. They hand each item to the key's item_reader. */
value_reader read_list, read_customers;

typedef bool item_reader(const struct value *value, struct span item);

item_reader read_name_server, read_domain, read_brand, read_address, read_network, read_price,
    read_attachment_reader, read_audit_field;

#endif
