/*
 * Reads files that admins write by hand: lines with `#` comments, and items between commas or white
 * space. Only reading can fail, on a file that is unreadable or is not text.
 */
#ifndef BASE_LIST_FILE_H
#define BASE_LIST_FILE_H

#include "base/error.h"
#include "base/span.h"

enum { CONFIG_LINE_MAX = 1 << 20 };

/* The trimmed line, up to a `#` that starts it or follows white space. */
struct span line_without_comment(struct span line);

/* The text without a pair of quotes around it. */
struct span without_quotes(struct span text);

bool separates_items(int c);

/* Takes the next item off `rest`. False when none is left. */
bool list_next_item(struct span *rest, struct span *item);

/* Returning false stops the reading. */
typedef bool line_reader(void *context, struct span line, unsigned number, struct error *error);

/* Hands over each line of a file ("-" is standard input). An error gains "PATH:LINE" in front. */
bool read_lines(const char *path, line_reader *reader, void *context, struct error *error);

/* As read_lines, and calls `on_pause`, unless it is NULL, before it waits for a pipe's writer. */
bool read_lines_with_pauses(const char *path, line_reader *reader, void (*on_pause)(void *context),
                            void *context, struct error *error);

#endif
