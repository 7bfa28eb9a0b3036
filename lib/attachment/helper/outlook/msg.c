#include "attachment/helper/outlook/msg.h"

#include <openssl/evp.h>

#include "attachment/helper/codepage.h"
#include "attachment/helper/file.h"
#include "attachment/helper/office/compound.h"
#include "attachment/helper/outlook/compressed_rtf.h"
#include "attachment/helper/outlook/msg_header.h"

/* The storage in an attachment that holds a message or an OLE object. */
#define ATTACHED_OBJECT "__substg1.0_3701000D"

struct conversion {
    struct reading *reading;
    bool includes_files; /* otherwise they are read at once, and left out of the message */
    struct buffer mail;
};

bool msg_is_message(struct storage root)
{
    return storage_has(root, MSG_PROPERTY_TABLE);
}

/* Each message has a boundary of its own. Bodies are in base64, and so cannot contain one. */
static void add_boundary(struct conversion *conversion, const struct msg_object *message,
                         const char *before, const char *after)
{
    buffer_printf(&conversion->mail, "%s=_outlook_%u_=%s\r\n", before, message->storage.depth,
                  after);
}

static void add_base64(struct buffer *out, struct span bytes)
{
    enum { BYTES_PER_LINE = 57, CHARACTERS_PER_LINE = 76 };
    for (; bytes.len && buffer_reserve(out, 2 * (size_t)CHARACTERS_PER_LINE);
         bytes = span_skip(bytes, BYTES_PER_LINE)) {
        struct span line = span_first(bytes, BYTES_PER_LINE);
        out->len += (size_t)EVP_EncodeBlock((uint8_t *)out->data + out->len,
                                            (const uint8_t *)line.ptr, (int)line.len);
        buffer_add_text(out, "\r\n");
    }
}

static void add_part(struct conversion *conversion, const struct msg_object *message,
                     const char *type, struct span name, struct span content)
{
    if (!content.len)
        return;
    add_boundary(conversion, message, "--", "");
    buffer_printf(&conversion->mail, "Content-Type: %s", type);
    if (name.len) {
        buffer_add_text(&conversion->mail, "; name=");
        msg_add_quoted(&conversion->mail, name);
    }
    buffer_add_text(&conversion->mail, "\r\nContent-Transfer-Encoding: base64\r\n\r\n");
    add_base64(&conversion->mail, content);
}

static void add_text(struct conversion *conversion, const struct msg_object *message,
                     struct span text)
{
    add_part(conversion, message, "text/plain; charset=utf-8", span_of(""), text);
}

static void add_file(struct conversion *conversion, const struct msg_object *message,
                     struct span name, struct span content)
{
    if (conversion->includes_files)
        add_part(conversion, message, "application/octet-stream", name, content);
    else
        file_read(conversion->reading, name, content);
}

static void add_bodies(struct conversion *conversion, struct msg_object *message)
{
    add_text(conversion, message, msg_string(message, PROPERTY_BODY));

    struct buffer body = {0};
    uint64_t codepage = msg_number(message, PROPERTY_HTML_CODEPAGE, TYPE_INTEGER);
    buffer_add(&body, msg_string(message, PROPERTY_HTML));
    codepage_decode(&body, codepage ? (unsigned)codepage : message->codepage,
                    msg_binary(message, PROPERTY_HTML));
    add_part(conversion, message, "text/html; charset=utf-8", span_of(""), buffer_span(&body));

    buffer_clear(&body);
    struct span compressed = msg_binary(message, PROPERTY_COMPRESSED_RTF);
    if (compressed.len)
        compressed_rtf_expand(conversion->reading, compressed, &body);
    add_file(conversion, message, span_of("body.rtf"), buffer_span(&body));
    reading_release(conversion->reading, &body);
}

static void add_attached_file(struct conversion *conversion, const struct msg_object *message,
                              struct msg_object *attachment)
{
    struct buffer name = {0};
    buffer_add(&name, msg_string(attachment, PROPERTY_FILE_NAME));
    if (!name.len)
        buffer_add(&name, msg_string(attachment, PROPERTY_SHORT_FILE_NAME));
    bool is_message = media_type_is_message(msg_string(attachment, PROPERTY_MEDIA_TYPE));
    struct span content = msg_binary(attachment, PROPERTY_ATTACHMENT_DATA);
    if (!content.len) /* A file that is kept in the cloud has a URL in place of content. */
        add_text(conversion, message, msg_string(attachment, PROPERTY_ATTACHMENT_PATH));
    else if (is_message)
        add_part(conversion, message, "message/rfc822", span_of(""), content);
    else
        add_file(conversion, message, buffer_span(&name), content);
    reading_release(conversion->reading, &name);
}

static void add_message(struct conversion *conversion, struct storage storage, unsigned codepage);

static void add_attachment(struct conversion *conversion, const struct msg_object *message,
                           struct storage storage)
{
    struct storage inner = storage_open_child(storage, ATTACHED_OBJECT);
    if (!inner.folder) {
        struct msg_object attachment = msg_object_open(storage, message->codepage);
        add_attached_file(conversion, message, &attachment);
        msg_object_close(&attachment);
    } else if (msg_is_message(inner)) {
        add_boundary(conversion, message, "--", "");
        buffer_add_text(&conversion->mail, "Content-Type: message/rfc822\r\n\r\n");
        add_message(conversion, inner, message->codepage);
    } else if (conversion->includes_files) {
        struct buffer object = {0};
        storage_save(inner, &object);
        add_file(conversion, message, span_of(""), buffer_span(&object));
        reading_release(conversion->reading, &object);
    } else {
        compound_read_storage(inner);
    }
    storage_close(inner);
}

static void add_message(struct conversion *conversion, struct storage storage, unsigned codepage)
{
    struct msg_object message = msg_object_open(storage, codepage);
    msg_add_header(&conversion->mail, &message);
    add_boundary(conversion, &message,
                 "MIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=\"", "\"\r\n");
    add_bodies(conversion, &message);
    const char *name = NULL;
    for (int i = 0; (name = storage_entry(storage, i)); i++) {
        if (!span_starts_nocase(span_of(name), "__attach_version1.0_"))
            continue;
        struct storage attachment = storage_open_child(storage, name);
        add_attachment(conversion, &message, attachment);
        storage_close(attachment);
    }
    add_boundary(conversion, &message, "--", "--");
    msg_object_close(&message);
}

static void convert(struct storage root, bool includes_files)
{
    struct conversion conversion = {.reading = root.reading, .includes_files = includes_files};
    add_message(&conversion, root, CODEPAGE_WESTERN);
    reading_item(RECORD_MESSAGE, span_of(""), buffer_span(&conversion.mail));
    reading_release(root.reading, &conversion.mail);
}

void msg_read(struct storage root)
{
    convert(root, false);
}

void msg_convert(struct reading *reading, struct span content)
{
    struct storage root = storage_open(reading, content);
    if (msg_is_message(root))
        convert(root, true);
    storage_close(root);
}
