/*
 * Tells the names under which strangers share a domain. The Public Suffix List knows many, and
 * hosting.c has well-known ones that it lacks. Thread-safe. Nothing here can fail.
 */
#ifndef NAMES_HOSTING_H
#define NAMES_HOSTING_H

#include "names/suffix.h"

enum hosting {
    HOSTING_NONE,
    HOSTING_SHARED, /* a public suffix or a shared host itself: co.uk, github.io, sharepoint.com */
    HOSTING_TENANT, /* under a shared host: acme.github.io, acme.sharepoint.com */
};

/* The name is as host_parse gives it. */
enum hosting hosting_of(const struct suffix_list *suffixes, const char *name);

#endif
