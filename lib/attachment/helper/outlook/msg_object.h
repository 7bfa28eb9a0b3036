/*
 * Gives the properties of one object in a .msg file (MS-OXMSG): a message, a recipient or an
 * attachment. A property that is missing reads as empty or 0.
 */
#ifndef ATTACHMENT_HELPER_OUTLOOK_MSG_OBJECT_H
#define ATTACHMENT_HELPER_OUTLOOK_MSG_OBJECT_H

#include "attachment/helper/office/storage.h"
#include "attachment/helper/outlook/properties.h"

#define MSG_PROPERTY_TABLE "__properties_version1.0"

struct msg_object {
    struct storage storage;
    struct buffer table; /* the properties of fixed size */
    unsigned codepage;   /* of its 8-bit strings */
    struct buffer value; /* the last one that was asked for */
};

/* `codepage` is that of the message around it, if any. The caller still owns the storage. */
struct msg_object msg_object_open(struct storage storage, unsigned codepage);
void msg_object_close(struct msg_object *object);

uint64_t msg_number(const struct msg_object *object, enum property id, enum property_type type);

/* Both results last until the next call for the same object. A string is in UTF-8. */
struct span msg_binary(struct msg_object *object, enum property id);
struct span msg_string(struct msg_object *object, enum property id);

#endif
