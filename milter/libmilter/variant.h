/*
 * The daemon is built with one of two folders below this one (scripts/mk/libmilter.mk), and both
 * implement this header. overrides/ replaces four of libc's functions to make libmilter faster and
 * sturdier. plain/ replaces none of them. docs/architecture.md compares the two.
 */
#ifndef MILTER_LIBMILTER_VARIANT_H
#define MILTER_LIBMILTER_VARIANT_H

#include "base/error.h"

/* Starts what the variant needs beside libmilter's loop. Call after listener_open. */
bool variant_start(struct error *error);

#endif
