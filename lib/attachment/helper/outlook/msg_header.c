#include "attachment/helper/outlook/msg_header.h"

#include <time.h>

#include "base/text.h"
#include "mail/fields.h"

void msg_add_quoted(struct buffer *out, struct span text)
{
    buffer_add_byte(out, '"');
    while (text.len) {
        size_t plain = span_find_any(text, "\"\\");
        text_add_safe(out, span_first(text, plain));
        if (plain < text.len)
            buffer_printf(out, "\\%c", span_at(text, plain));
        text = span_skip(text, plain + 1);
    }
    buffer_add_byte(out, '"');
}

/* Outlook does not keep the body as it was sent, so the fields that describe it are left out. */
static bool is_kept(struct span line)
{
    return span_has(line, ':') && !span_starts_nocase(line, "Content-") &&
           !span_starts_nocase(line, "MIME-Version");
}

static void add_transport_headers(struct buffer *out, struct span header)
{
    bool is_keeping = false;
    for (header = span_trim(header); header.len;) {
        struct span line = span_cut(&header, '\n');
        if (!span_trim(line).len)
            break;
        if (!ascii_is_space(span_at(line, 0)))
            is_keeping = is_kept(line);
        if (!is_keeping)
            continue;
        buffer_add(out, span_first(line, span_find(line, '\r')));
        buffer_add_text(out, "\r\n");
    }
}

static void add_field(struct buffer *out, const char *name, struct span value)
{
    if (!value.len)
        return;
    buffer_printf(out, "%s: ", name);
    text_add_safe(out, value);
    buffer_add_text(out, "\r\n");
}

struct mailbox_properties {
    enum property name, smtp_address, address;
};

/* Inside Exchange, the ordinary address is an X.500 name. False if there is no mail address. */
static bool add_mailbox(struct buffer *out, const char *before, struct msg_object *object,
                        struct mailbox_properties ids)
{
    enum property id =
        span_has(msg_string(object, ids.smtp_address), '@') ? ids.smtp_address : ids.address;
    if (!span_has(msg_string(object, id), '@'))
        return false;
    buffer_add_text(out, before);
    msg_add_quoted(out, msg_string(object, ids.name));
    buffer_add_text(out, " <");
    text_add_safe(out, msg_string(object, id));
    buffer_add_byte(out, '>');
    return true;
}

static void add_from(struct buffer *out, struct msg_object *message)
{
    const struct mailbox_properties author = {PROPERTY_AUTHOR_NAME, PROPERTY_AUTHOR_SMTP_ADDRESS,
                                              PROPERTY_AUTHOR_ADDRESS};
    const struct mailbox_properties sender = {PROPERTY_SENDER_NAME, PROPERTY_SENDER_SMTP_ADDRESS,
                                              PROPERTY_SENDER_ADDRESS};
    if (add_mailbox(out, "From: ", message, author) || add_mailbox(out, "From: ", message, sender))
        buffer_add_text(out, "\r\n");
}

static void add_recipients(struct buffer *out, struct msg_object *message, const char *field,
                           uint64_t type)
{
    enum { TYPE_BITS = 0xf };
    const struct mailbox_properties ids = {PROPERTY_DISPLAY_NAME, PROPERTY_SMTP_ADDRESS,
                                           PROPERTY_ADDRESS};
    bool has_any = false;
    const char *name = NULL;
    for (int i = 0; (name = storage_entry(message->storage, i)); i++) {
        if (!span_starts_nocase(span_of(name), "__recip_version1.0_"))
            continue;
        struct storage storage = storage_open_child(message->storage, name);
        struct msg_object recipient = msg_object_open(storage, message->codepage);
        if ((msg_number(&recipient, PROPERTY_RECIPIENT_TYPE, TYPE_INTEGER) & TYPE_BITS) == type)
            has_any |= add_mailbox(out, has_any ? ",\r\n " : field, &recipient, ids);
        msg_object_close(&recipient);
        storage_close(storage);
    }
    if (has_any)
        buffer_add_text(out, "\r\n");
}

/* Windows counts time in steps of 100 ns from the year 1601. */
static void add_date(struct buffer *out, const struct msg_object *message)
{
    const int64_t steps_per_second = 10000000, seconds_before_1970 = 11644473600;
    uint64_t steps = msg_number(message, PROPERTY_SUBMIT_TIME, TYPE_TIME);
    if (!steps)
        steps = msg_number(message, PROPERTY_DELIVERY_TIME, TYPE_TIME);
    time_t seconds = (time_t)((int64_t)(steps / steps_per_second) - seconds_before_1970);
    struct tm utc;
    char date[64];
    if (seconds > 0 && gmtime_r(&seconds, &utc) &&
        strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S +0000", &utc))
        add_field(out, "Date", span_of(date));
}

void msg_add_header(struct buffer *out, struct msg_object *message)
{
    enum { RECIPIENT_TO = 1, RECIPIENT_CC = 2 };
    size_t start = out->len;
    add_transport_headers(out, msg_string(message, PROPERTY_TRANSPORT_HEADERS));
    if (!fields_include(span_skip(buffer_span(out), start), " from "))
        add_from(out, message);
    if (!fields_include(span_skip(buffer_span(out), start), " to ")) {
        add_recipients(out, message, "To: ", RECIPIENT_TO);
        add_recipients(out, message, "Cc: ", RECIPIENT_CC);
    }
    if (!fields_include(span_skip(buffer_span(out), start), " subject "))
        add_field(out, "Subject", msg_string(message, PROPERTY_SUBJECT));
    if (!fields_include(span_skip(buffer_span(out), start), " date "))
        add_date(out, message);
    if (!fields_include(span_skip(buffer_span(out), start), " message-id "))
        add_field(out, "Message-ID", msg_string(message, PROPERTY_MESSAGE_ID));
}
