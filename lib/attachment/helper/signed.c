#include "attachment/helper/signed.h"

#include <openssl/cms.h>
#include <openssl/pem.h>

#include "attachment/helper/file.h"
#include "attachment/kind.h"

/* Mail signs a MIME entity, but a .p7m file may hold any file, such as an invoice. */
static bool is_mime_entity(struct span content)
{
    enum attachment_kind kind = attachment_kind_of(content);
    if (kind != ATTACHMENT_NONE && kind != ATTACHMENT_PDF)
        return false;
    for (struct span rest = content; rest.len;) {
        struct span line = span_cut(&rest, '\n');
        if (span_starts_nocase(line, "Content-"))
            return true;
        bool is_continuation = span_starts(line, " ") || span_starts(line, "\t");
        if (!is_continuation && !span_has(line, ':'))
            break;
    }
    return false;
}

/* The armour does not say whether what it holds is signed or encrypted. */
static void read_armoured(struct reading *reading, struct span pem)
{
    BIO *input = BIO_new_mem_buf(pem.ptr, (int)pem.len);
    char *label = NULL, *fields = NULL;
    unsigned char *der = NULL;
    long len = 0;
    if (input && PEM_read_bio(input, &label, &fields, &der, &len))
        file_read(reading, span_of(""), span_make(der, (size_t)len));
    else
        reading_incomplete(reading);
    OPENSSL_free(label);
    OPENSSL_free(fields);
    OPENSSL_free(der);
    BIO_free(input);
}

static void read_der(struct reading *reading, struct span content)
{
    const unsigned char *der = (const unsigned char *)content.ptr;
    CMS_ContentInfo *cms = d2i_CMS_ContentInfo(NULL, &der, (long)content.len);
    ASN1_OCTET_STRING **octets = cms ? CMS_get0_content(cms) : NULL;
    if (!octets) {
        reading_incomplete(reading);
    } else if (*octets) {
        struct span inner =
            span_make(ASN1_STRING_get0_data(*octets), (size_t)ASN1_STRING_length(*octets));
        if (is_mime_entity(inner))
            reading_item(RECORD_MESSAGE, span_of(""), inner);
        else
            file_read(reading, span_of(""), inner);
    }
    CMS_ContentInfo_free(cms);
}

void signed_read(struct reading *reading, struct span content)
{
    if (span_starts(content, "-----BEGIN"))
        read_armoured(reading, content);
    else
        read_der(reading, content);
}
