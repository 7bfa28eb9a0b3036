/*
 * Loads the settings (docs/settings.md) from their defaults, a file and overrides. A bad key or
 * value fails the whole load, with an error that names its place. Once loaded the settings never
 * change, so any thread may read them. Text that is not set is empty, never NULL. To add a setting,
 * give it a field here and a row in keys.c.
 */
#ifndef SETTINGS_SETTINGS_H
#define SETTINGS_SETTINGS_H

#include "attachment/kind.h"
#include "base/buffer.h"
#include "base/error.h"
#include "base/table.h"
#include "dns/options.h"
#include "record/price.h"

#define DEFAULT_SETTINGS_FILE SYSCONFDIR "/forsale-milter/forsale-milter.conf"
#define DEFAULT_SOCKET_FOLDER "/run/forsale-milter"

/* Where settings come from: defaults, then the file, then the overrides. */
struct settings_source {
    const char *file;       /* NULL reads DEFAULT_SETTINGS_FILE if it exists */
    const char **overrides; /* each "key=value" */
    size_t override_count;
};

/* A socket to listen on. */
struct endpoint {
    int family;       /* AF_UNIX, AF_INET, AF_INET6, or AF_UNSPEC if not set */
    const char *name; /* the path or the host; an empty host is every address */
    uint16_t port;
    const char *text; /* the setting's value, for messages */
};

struct list_item {
    struct table_entry entry;
    struct list_item *next;
    const char *file; /* the list file that the item came from, or NULL */
    unsigned line;
    union {
        struct {
            const char *domain;        /* or an address, as address_key gives it */
            struct customer *customer; /* in recipient_brands */
        };
        struct ip_network network;
        struct price price;
    };
};

struct list {
    struct list_item *first;
    struct table domains; /* in a list of domains, the items by name */
};

struct customer {
    struct list brands;   /* without the table */
    struct brands *index; /* made and freed by the engine, if there are many */
};

enum status_policy { STATUS_ALWAYS, STATUS_WHEN_FOUND };
enum audit_field { AUDIT_SUBJECT = 1 << 0, AUDIT_FROM = 1 << 1, AUDIT_CLIENT = 1 << 2 };
enum log_target { LOG_TO_STDERR, LOG_TO_SYSLOG };

struct settings {
    struct endpoint socket;
    unsigned socket_mode;
    const char *socket_group;
    const char *user;
    const char *hostname;
    struct dns_options dns;
    unsigned max_lookups;
    bool subdomains;
    unsigned read_attachments; /* a set of enum attachment_readers */
    const char *public_suffix_list;
    struct list ignore_domains;
    struct list trusted_networks;
    struct list internal_networks;
    bool skip_authenticated;
    enum status_policy add_status;
    bool header_text;
    bool dkim;
    bool solicit;
    struct list protected_domains;
    struct list lookalike_exceptions;
    struct list recipient_brands;
    struct list allow_senders;
    struct list skip_recipients;
    struct list low_price;
    bool pitch;
    unsigned pitch_threshold;
    const char *pitch_model;
    const char *audit_log;
    bool audit_all;
    unsigned audit_fields; /* a set of enum audit_field */
    enum log_target log;
    struct endpoint metrics_listen;

    struct assignment *assignments; /* for each key, the text that it was given, and where */
    struct buffer warnings;         /* what was passed over or is in doubt; each ends in a NUL */
    size_t warning_count;
    struct arena arena;
};

/* NULL on failure, with an error that names the file and line or the option. */
struct settings *settings_load(const struct settings_source *source, struct error *error);
void settings_free(struct settings *settings);

/* Adds every setting as a line that settings_load reads back. */
void settings_print(const struct settings *settings, struct buffer *out);

/* Puts the key and the place where it was set before an error about its value. Returns false. */
bool settings_blame(const struct settings *settings, const char *key, struct error *error);

/* Keeps a warning about the key's value, with the place where it was set. Only while loading. */
void settings_warn(struct settings *settings, const char *key, struct error warning);

/* Hands over each warning, as one safe line. */
void settings_tell_warnings(const struct settings *settings, void (*tell)(const char *warning));

/* True if the name is at or under one of `ignore_domains`. */
bool settings_ignore(const struct settings *settings, const char *name);

/* True if the client is in `trusted_networks`. */
bool settings_trust(const struct settings *settings, const struct ip_address *client);

/* True if the client is in `internal_networks`. */
bool settings_is_internal(const struct settings *settings, const struct ip_address *client);

#endif
