/*
 * Builds the strings of doctor and setup, and splits lists into words. A string lives until the
 * command exits, so none is freed. When memory runs out, this prints an error and exits.
 */
#ifndef CLI_DOCTOR_STRINGS_H
#define CLI_DOCTOR_STRINGS_H

#include "base/buffer.h"

/* Returns zeroed memory that lives as long as the strings do. */
void *doctor_alloc(size_t size);

const char *string_of(struct span text);
const char *string_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns a copy of the buffer's text, and frees the buffer. */
const char *string_from_buffer(struct buffer *buffer);

/* Appends an item to a list, which may be empty. */
const char *string_join(const char *list, const char *separator, const char *item);

/* Returns the text as one word of a shell command, in quotes if it needs them. */
const char *shell_word(const char *text);

/*
 * Takes the next item off one of Postfix's lists, or returns NULL at its end. Commas and white
 * space separate items, except inside braces.
 */
const char *next_item(struct span *list);

bool has_item(const char *list, const char *item);

/* Finds the line "name = value" among the lines, and returns the value, or NULL. */
const char *value_in(const char *lines, const char *name);

#endif
