#include "attachment/reply.h"

#include "result/roles.h"

/* Each record counts this many bytes more, so that a flood of empty ones reaches the limit too. */
enum { RECORD_OVERHEAD = 16, ITEM_OVERHEAD = 4096 };

/* False for a record that the protocol does not allow. */
static bool follow_record(struct reply *reply, unsigned type, struct span data)
{
    struct attachments *attachments = reply->attachments;
    const struct attachment_handler *handler = &attachments->handler;
    if (type != RECORD_DATA)
        stream_close(&reply->item);
    switch (type) {
    case RECORD_PAGES:
    case RECORD_TEXT:
        if (!reply->has_text)
            reply->text = handler->open(handler->context, type, span_of(""));
        reply->has_text = true;
        stream_write(reply->text, data);
        return true;
    case RECORD_LINK:
    case RECORD_IMAGE:
        handler->url(handler->context, data, type == RECORD_LINK ? ROLE_LINK : ROLE_IMAGE);
        return true;
    case RECORD_HTML:
    case RECORD_FILE:
    case RECORD_MESSAGE:
    case RECORD_PDF:
        attachments->reply_bytes += ITEM_OVERHEAD;
        reply->item =
            handler->open(handler->context, type, type == RECORD_FILE ? data : span_of(""));
        return true;
    case RECORD_DATA:
        stream_write(reply->item, data);
        return true;
    case RECORD_UNREAD:
        if (data.len != 1 || span_at(data, 0) >> UNREAD_COUNT)
            return false;
        reply->unread |= (unsigned)span_at(data, 0);
        *attachments->unread |= reply->unread;
        return true;
    case RECORD_INCOMPLETE:
        *attachments->limits |= LIMIT_ATTACHMENT;
        return true;
    default:
        return false;
    }
}

bool reply_read_record(void *context, unsigned type, struct span data)
{
    struct reply *reply = context;
    struct attachments *attachments = reply->attachments;
    attachments->reply_bytes += RECORD_OVERHEAD + data.len;
    if (attachments->reply_bytes > MAX_ATTACHMENT_REPLY || !follow_record(reply, type, data)) {
        *attachments->limits |= LIMIT_ATTACHMENT;
        return false;
    }
    /* When a bomb of text uses up the budget of work, the attachment is the cause. */
    if (*attachments->limits & LIMIT_WORK)
        *attachments->limits |= LIMIT_ATTACHMENT;
    return !(*attachments->limits & LIMITS_THAT_END_READING);
}

void reply_finish(struct reply *reply)
{
    stream_close(&reply->item);
    stream_close(&reply->text);
}
