/*
 * Holds standard input so that it can be read more than once: in memory, or in a temporary file if
 * it is large. A failure to read it back is remembered, and held_message_close reports it. Start
 * from {0}.
 */
#ifndef CLI_FILTER_HELD_MESSAGE_H
#define CLI_FILTER_HELD_MESSAGE_H

#include <stdio.h>

#include "base/error.h"
#include "base/span.h"

struct held_message {
    FILE *stream;
    bool failed;
    char memory[1 << 20];
    char piece[1 << 16];
};

/* Reads all of standard input. On failure there is nothing to close. */
bool held_message_read(struct held_message *message, struct error *error);

/*
 * Gives the next piece, which is valid until the next call. With `by_line`, a piece stops at a line
 * end. Returns false at the end of the message.
 */
bool held_message_next(struct held_message *message, bool by_line, struct span *piece);

void held_message_rewind(struct held_message *message);

/* False if any of it could not be read back. */
bool held_message_close(struct held_message *message, struct error *error);

#endif
