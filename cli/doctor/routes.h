/*
 * Finds the routes on which Postfix passes mail on over SMTP, and tells those to the site's own
 * servers from those to outsiders. postmap answers every question about a table. What it cannot
 * list is named in `unchecked`.
 */
#ifndef CLI_DOCTOR_ROUTES_H
#define CLI_DOCTOR_ROUTES_H

#include "cli/doctor/postfix.h"

struct route {
    struct route *next;
    bool is_inbound;
    const char *value;            /* TRANSPORT[:NEXTHOP] */
    const struct service *client; /* the smtp service that it names */
    const struct service *owner;  /* the service whose parameter chooses the route */
    const char *parameter;
    const char *key; /* NULL if the parameter is the route itself, and not a list of tables */
};

struct routes {
    struct route *first;
    const char *unchecked; /* a list of tables and files, which may be empty */
};

struct routes routes_find(const struct postfix *postfix);

/* True if the client also carries the site's own mail, and so must leave our headers on. */
bool carries_inbound_mail(struct routes routes, const struct service *client);

enum header_fate { HEADERS_KEPT, HEADERS_RENAMED, HEADERS_DROPPED };

/* Returns what a list of header_checks tables does to our headers. */
enum header_fate header_fate(const struct postfix *postfix, const char *tables);

#endif
