#include "cli/filter/held_message.h"

#include <errno.h>

static bool overflow_to_file(struct held_message *message, size_t len)
{
    message->stream = tmpfile();
    if (!message->stream)
        return false;
    for (; len > 0; len = fread(message->memory, 1, sizeof message->memory, stdin))
        if (fwrite(message->memory, 1, len, message->stream) != len)
            return false;
    return fflush(message->stream) == 0 && fseek(message->stream, 0, SEEK_SET) == 0;
}

bool held_message_read(struct held_message *message, struct error *error)
{
    size_t len = fread(message->memory, 1, sizeof message->memory, stdin);
    bool is_held = len == sizeof message->memory
                       ? overflow_to_file(message, len)
                       : (message->stream = fmemopen(message->memory, len, "r")) != NULL;
    if (is_held && !ferror(stdin))
        return true;
    error_set(error, "cannot %s: %s; nothing was written",
              is_held ? "read standard input" : "hold the message in /tmp", strerror(errno));
    if (message->stream)
        fclose(message->stream);
    return false;
}

bool held_message_next(struct held_message *message, bool by_line, struct span *piece)
{
    size_t len = by_line ? 0 : fread(message->piece, 1, sizeof message->piece, message->stream);
    for (int byte = 0; by_line && byte != '\n' && len < sizeof message->piece;) {
        byte = getc(message->stream);
        if (byte == EOF)
            break;
        message->piece[len++] = (char)byte;
    }
    message->failed |= ferror(message->stream) != 0;
    *piece = span_make(message->piece, len);
    return len > 0;
}

void held_message_rewind(struct held_message *message)
{
    message->failed |= fseek(message->stream, 0, SEEK_SET) != 0;
}

bool held_message_close(struct held_message *message, struct error *error)
{
    fclose(message->stream);
    return !message->failed ||
           error_set(error, "cannot read the message back from /tmp; the output is incomplete");
}
