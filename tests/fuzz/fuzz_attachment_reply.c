/* The records of a helper that was taken over. Each is a type, a length and that many bytes. */
#include <assert.h>

#include "attachment/bytes.h"
#include "attachment/reply.h"
#include "result/roles.h"
#include "tests/fuzz/support/cuts.h"

static unsigned limits;

static struct stream *open_content(void *out, enum record_type content, struct span name)
{
    assert(content == RECORD_FILE || name.len == 0);
    return collecting_stream(out, &limits);
}

static void add_url(void *out, struct span url, unsigned role)
{
    assert(role == ROLE_LINK || role == ROLE_IMAGE);
    buffer_add(out, url);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer out = {0};
    unsigned unread = limits = 0;
    struct attachments attachments = {
        .handler = {open_content, add_url, &out}, .limits = &limits, .unread = &unread};
    struct reply reply = {.attachments = &attachments};
    for (struct cursor input = {.rest = span_make(data, size)}; input.rest.len;) {
        unsigned type = cursor_number(&input, 1);
        if (!reply_read_record(&reply, type, cursor_take(&input, cursor_number(&input, 1)))) {
            assert(limits == LIMIT_ATTACHMENT);
            break;
        }
    }
    reply_finish(&reply);
    assert(out.len <= size && unread >> UNREAD_COUNT == 0);
    buffer_free(&out);
    return 0;
}
