#include "sandbox/helper/reply.h"

#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

#include "sandbox/helper/job.h"
#include "sandbox/protocol.h"
#include "sandbox/sandbox.h"

static char batch[sizeof(struct record_head) + SANDBOX_RECORD_BYTES];
static size_t batch_len;

void helper_flush(void)
{
    for (struct span rest = span_make(batch, batch_len); rest.len;) {
        ssize_t written = write(STDOUT_FILENO, rest.ptr, rest.len);
        if (written < 0)
            _exit(EXIT_FAILURE);
        rest = span_skip(rest, (size_t)written);
    }
    batch_len = 0;
}

static void add_record(unsigned type, struct span data)
{
    struct record_head head = {(uint16_t)type, (uint16_t)data.len};
    if (batch_len + sizeof head + data.len > sizeof batch)
        helper_flush();
    memcpy(batch + batch_len, &head, sizeof head);
    memcpy(batch + batch_len + sizeof head, data.ptr, data.len);
    batch_len += sizeof head + data.len;
}

void helper_reply(unsigned type, struct span data)
{
    assert(type < END_OF_REPLY);
    data = span_make(data.ptr, data.len);
    do {
        add_record(type, span_first(data, SANDBOX_RECORD_BYTES));
        data = span_skip(data, SANDBOX_RECORD_BYTES);
    } while (data.len);
}

void reply_end(void)
{
    add_record(END_OF_REPLY, span_of(""));
    helper_flush();
}
