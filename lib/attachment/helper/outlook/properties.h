/* The numbers of the MAPI properties and types that .msg and TNEF files share (MS-OXPROPS). */
#ifndef ATTACHMENT_HELPER_OUTLOOK_PROPERTIES_H
#define ATTACHMENT_HELPER_OUTLOOK_PROPERTIES_H

#include "base/span.h"

enum property {
    PROPERTY_SUBJECT = 0x0037,
    PROPERTY_SUBMIT_TIME = 0x0039,
    PROPERTY_AUTHOR_NAME = 0x0042,
    PROPERTY_AUTHOR_ADDRESS = 0x0065,
    PROPERTY_TRANSPORT_HEADERS = 0x007d,
    PROPERTY_RECIPIENT_TYPE = 0x0c15,
    PROPERTY_SENDER_NAME = 0x0c1a,
    PROPERTY_SENDER_ADDRESS = 0x0c1f,
    PROPERTY_DELIVERY_TIME = 0x0e06,
    PROPERTY_BODY = 0x1000,
    PROPERTY_COMPRESSED_RTF = 0x1009,
    PROPERTY_HTML = 0x1013,
    PROPERTY_MESSAGE_ID = 0x1035,
    PROPERTY_DISPLAY_NAME = 0x3001,
    PROPERTY_ADDRESS = 0x3003,
    PROPERTY_ATTACHMENT_DATA = 0x3701,
    PROPERTY_SHORT_FILE_NAME = 0x3704,
    PROPERTY_FILE_NAME = 0x3707,
    PROPERTY_ATTACHMENT_PATH = 0x370d,
    PROPERTY_MEDIA_TYPE = 0x370e,
    PROPERTY_SMTP_ADDRESS = 0x39fe,
    PROPERTY_HTML_CODEPAGE = 0x3fde,
    PROPERTY_CODEPAGE = 0x3ffd,
    PROPERTY_SENDER_SMTP_ADDRESS = 0x5d01,
    PROPERTY_AUTHOR_SMTP_ADDRESS = 0x5d02,
};

enum property_type {
    TYPE_INTEGER = 0x0003,
    TYPE_OBJECT = 0x000d,
    TYPE_STRING = 0x001e, /* in the message's code page */
    TYPE_UTF16 = 0x001f,
    TYPE_TIME = 0x0040,
    TYPE_BINARY = 0x0102,
    TYPE_MULTIPLE = 0x1000, /* a bit that makes any type a list */
};

/* True if an attachment of this PROPERTY_MEDIA_TYPE holds MIME with its header. */
static inline bool media_type_is_message(struct span type)
{
    return span_starts_nocase(type, "message/rfc822") || span_starts_nocase(type, "multipart/");
}

#endif
