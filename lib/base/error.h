/*
 * An error for the user: one line that names the cause, the place and the remedy. A function that
 * fails fills in its caller's struct and returns false or NULL. Nothing is allocated, and a text
 * that is too long is cut.
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

struct error {
    char text[768];
};

/* Both return false, for `return error_set(...)`. Control characters are replaced. */
bool error_set(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts the place in front: "PLACE: cause". */
bool error_prefix(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
