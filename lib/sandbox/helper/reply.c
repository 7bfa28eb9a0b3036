/* Writes a job's records to standard output. If nobody reads them any more, the worker exits. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sandbox/helper/job.h"
#include "sandbox/protocol.h"
#include "sandbox/sandbox.h"

void helper_flush(void)
{
    if (fflush(stdout) != 0)
        _exit(EXIT_FAILURE);
}

void helper_reply(unsigned type, struct span data)
{
    do {
        struct span piece = span_take_first(&data, SANDBOX_RECORD_BYTES);
        struct record_head head = {(uint16_t)type, (uint16_t)piece.len};
        if (!fwrite(&head, sizeof head, 1, stdout) ||
            (piece.len && !fwrite(piece.ptr, piece.len, 1, stdout)))
            _exit(EXIT_FAILURE);
    } while (data.len);
}
