/*
 * Reads a file as people really save it: gzipped or not, with or without a BOM, in UTF-8 or UTF-16.
 * What comes out has no BOM, and UTF-16 has become UTF-8. Other bytes pass unchanged. What was read
 * before a fault, such as gzip data that is cut short, still comes out. One thread at a time.
 */
#ifndef BASE_INPUT_H
#define BASE_INPUT_H

#include "base/error.h"
#include "base/span.h"

struct input;

/* "-" is standard input. NULL on failure, with an error that names the path. */
struct input *input_open(const char *path, struct error *error);

/* The next bytes, valid until the next call. False at the end or on a fault. */
bool input_read(struct input *input, struct span *chunk);

/*
 * The next line without its LF or CRLF, valid until the next call. False at the end or on a fault.
 * Of a line longer than `max` only the first max + 1 bytes come back. Do not mix with input_read.
 */
bool input_read_line(struct input *input, size_t max, struct span *line);

/* Has `on_pause`, unless it is NULL, called whenever a read is about to wait for a pipe's writer.
 */
void input_watch_pauses(struct input *input, void (*on_pause)(void *context), void *context);

/* The open file, which stays the input's own. */
int input_file(const struct input *input);

/* Starts at that byte. Call it before any read, and only for a regular file of plain UTF-8. */
void input_seek(struct input *input, uint64_t offset);

/* What to call `path` in a message: "-" is "standard input". */
const char *input_name(const char *path);

/* How many bytes of the file itself have been read, for progress. */
uint64_t input_offset(const struct input *input);

/* Frees the input. False, with an error that names the path, if reading met a fault. */
bool input_close(struct input *input, struct error *error);

#endif
