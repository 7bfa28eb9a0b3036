#include "attachment/reply.h"

#include "attachment/protocol.h"
#include "result/roles.h"

/* Each record counts this many bytes more, so that a flood of empty ones reaches the limit too. */
enum { RECORD_OVERHEAD = 16, ITEM_OVERHEAD = 4096 };

static struct stream *open_content(struct reply *reply, enum attachment_content content,
                                   struct span name)
{
    const struct attachment_handler *handler = &reply->attachments->handler;
    return handler->open(handler->context, content, name);
}

static bool begin_item(struct reply *reply, enum attachment_content content, struct span name)
{
    if (reply->is_in_item)
        return false;
    reply->attachments->reply_bytes += ITEM_OVERHEAD;
    reply->is_in_item = true;
    reply->item = open_content(reply, content, name);
    return true;
}

/* False for a record that the protocol does not allow here. */
static bool follow_record(struct reply *reply, unsigned type, struct span data)
{
    struct attachments *attachments = reply->attachments;
    switch (type) {
    case RECORD_TEXT:
        if (!reply->has_text)
            reply->text = open_content(reply, reply->text_content, span_of(""));
        reply->has_text = true;
        stream_write(reply->text, data);
        return true;
    case RECORD_LINK:
    case RECORD_IMAGE:
        attachments->handler.url(attachments->handler.context, data,
                                 type == RECORD_LINK ? ROLE_LINK : ROLE_IMAGE);
        return true;
    case RECORD_HTML:
        return begin_item(reply, ATTACHED_HTML, span_of(""));
    case RECORD_FILE:
        return begin_item(reply, ATTACHED_FILE, data);
    case RECORD_MESSAGE:
        return begin_item(reply, ATTACHED_MESSAGE, span_of(""));
    case RECORD_PDF:
        return begin_item(reply, ATTACHED_PDF, span_of(""));
    case RECORD_DATA:
        stream_write(reply->item, data);
        return reply->is_in_item;
    case RECORD_END:
        stream_close(&reply->item);
        reply->is_in_item = false;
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
