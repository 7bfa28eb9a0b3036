#include "attachment/kind.h"

#include "attachment/bytes.h"
#include "result/limits.h"

/* The smallest QR code has 21 modules on each side, and a module needs a pixel. */
enum { SMALLEST_QR_CODE = 21 };

static enum attachment_kind image_of_size(enum attachment_kind kind, uint32_t width,
                                          uint32_t height)
{
    return width >= SMALLEST_QR_CODE && height >= SMALLEST_QR_CODE ? kind : ATTACHMENT_NONE;
}

static enum attachment_kind refine_png(struct span head)
{
    return image_of_size(ATTACHMENT_PNG, big_endian_at(head, 16, 4), big_endian_at(head, 20, 4));
}

static enum attachment_kind refine_gif(struct span head)
{
    return image_of_size(ATTACHMENT_OTHER_IMAGE, little_endian_at(head, 6, 2),
                         little_endian_at(head, 8, 2));
}

/* The size is in the frame header. A photo has so much metadata that this lies beyond the head. */
static enum attachment_kind refine_jpeg(struct span head)
{
    enum { BASELINE_FRAME = 0xc0, PROGRESSIVE_FRAME = 0xc2, FRAME_HEADER_SIZE = 9 };
    struct span segment = span_skip(head, 2);
    while (segment.len >= FRAME_HEADER_SIZE && span_at(segment, 0) == 0xff) {
        int marker = span_at(segment, 1);
        if (marker >= BASELINE_FRAME && marker <= PROGRESSIVE_FRAME)
            return image_of_size(ATTACHMENT_JPEG, big_endian_at(segment, 7, 2),
                                 big_endian_at(segment, 5, 2));
        segment = span_skip(segment, 2 + big_endian_at(segment, 2, 2));
    }
    return ATTACHMENT_JPEG;
}

/* Text can start with "BM" too, so the size of the second header must be a real one. */
static enum attachment_kind refine_bmp(struct span head)
{
    uint32_t header_size = little_endian_at(head, 14, 4);
    bool is_bitmap = head.len > 26 && header_size >= 12 && header_size <= 124;
    return is_bitmap ? ATTACHMENT_OTHER_IMAGE : ATTACHMENT_NONE;
}

/* The name of the first member is only a hint. The helper decides from all of the members. */
static enum attachment_kind refine_zip(struct span head)
{
    static const char *const office_names[] = {
        "[Content_Types].xml", "_rels/", "docProps/", "word/", "xl/", "ppt/", "mimetype",
    };
    for (size_t i = 0; i < COUNT_OF(office_names); i++)
        if (span_starts(span_skip(head, 30), office_names[i]))
            return ATTACHMENT_OFFICE_ZIP;
    return ATTACHMENT_ZIP;
}

static enum attachment_kind refine_xml(struct span head)
{
    bool is_office =
        span_has_text(head, "<?mso-application") || span_has_text(head, "<office:document ");
    return is_office ? ATTACHMENT_OFFICE_XML : ATTACHMENT_NONE;
}

/* Takes the tag and length of a BER element. Returns the length, or SIZE_MAX if it is open. */
static size_t enter_element(struct cursor *ber)
{
    cursor_take(ber, 1);
    uint32_t first = cursor_number(ber, 1);
    if (first <= 0x80)
        return first == 0x80 ? SIZE_MAX : first;
    return big_endian_at(cursor_take(ber, first - 0x80), 0, first - 0x80);
}

static struct span take_element(struct cursor *ber)
{
    return cursor_take(ber, enter_element(ber));
}

/*
 * Most signed mail has a detached signature, which is signed data without content (RFC 5652, 5.2).
 * Telling them apart here spares that mail a job in the sandbox.
 */
static bool is_detached_signature(struct cursor *ber)
{
    enum { CONTENT_TAG = 0xa0 };
    enter_element(ber); /* the content of ContentInfo */
    enter_element(ber); /* SignedData */
    take_element(ber);  /* version */
    take_element(ber);  /* digestAlgorithms */
    size_t size = enter_element(ber);
    struct cursor encapsulated = {.rest = span_first(ber->rest, size)};
    take_element(&encapsulated); /* eContentType */
    return !ber->overran && span_at(encapsulated.rest, 0) != CONTENT_TAG;
}

static enum attachment_kind refine_cms(struct span head)
{
#define PKCS "\x2a\x86\x48\x86\xf7\x0d\x01"
    struct cursor ber = {.rest = head};
    enter_element(&ber);
    struct span type = take_element(&ber);
    if (span_is(type, PKCS "\x07\x02"))
        return is_detached_signature(&ber) ? ATTACHMENT_NONE : ATTACHMENT_SIGNED;
    /* Enveloped, encrypted, and authenticated enveloped data. */
    if (span_is(type, PKCS "\x07\x03") || span_is(type, PKCS "\x07\x06") ||
        span_is(type, PKCS "\x09\x10\x01\x17"))
        return ATTACHMENT_ENCRYPTED;
    bool is_compressed = span_is(type, PKCS "\x09\x10\x01\x09");
    return is_compressed ? ATTACHMENT_OTHER_DOCUMENT : ATTACHMENT_NONE;
#undef PKCS
}

/* A binary OpenPGP message starts with a packet that holds its session key (RFC 4880, 5.1, 5.3). */
static bool is_binary_openpgp(struct span head)
{
    enum { LAST_ALGORITHM = 28, LAST_KEY_DERIVATION = 4 };
    int tag = span_at(head, 0);
    bool has_long_length = tag == 0x85 || (tag == 0xc1 && span_at(head, 1) >= 192);
    struct span body = span_skip(head, has_long_length ? 3 : 2);
    if (body.len < 10)
        return false;
    if (tag == 0x84 || tag == 0x85 || tag == 0xc1)
        return span_at(body, 0) == 3 && span_at(body, 9) <= LAST_ALGORITHM;
    return (tag == 0x8c || tag == 0xc3) && span_at(body, 0) == 4 &&
           span_at(body, 2) <= LAST_KEY_DERIVATION;
}

struct signature {
    const char *bytes;
    unsigned short size;
    unsigned short offset;
    enum attachment_kind kind;
    enum attachment_kind (*refine)(struct span head); /* decides in place of `kind` */
};

#define AT(offset, bytes) bytes, sizeof(bytes) - 1, offset

static const struct signature signatures[] = {
    {AT(0, "PK\3\4"), .refine = refine_zip},
    {AT(0, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), .kind = ATTACHMENT_COMPOUND},
    {AT(0, "{\\rt"), .kind = ATTACHMENT_RTF}, /* Word does not insist on the "f" */
    {AT(0, "\x78\x9f\x3e\x22"), .kind = ATTACHMENT_TNEF},
    {AT(0, "bplist0"), .kind = ATTACHMENT_PLIST},
    {AT(0, "7z\xbc\xaf\x27\x1c"), .kind = ATTACHMENT_7Z},
    {AT(0, "\x1f\x8b\x08"), .kind = ATTACHMENT_GZIP},
    {AT(257, "ustar\0"), .kind = ATTACHMENT_TAR},
    {AT(257, "ustar  \0"), .kind = ATTACHMENT_TAR},
    {AT(0, "\x89PNG\r\n\x1a\n"), .refine = refine_png},
    {AT(0, "\xff\xd8\xff"), .refine = refine_jpeg},
    {AT(0, "<?xml"), .refine = refine_xml},
    {AT(0, "\xef\xbb\xbf<?xml"), .refine = refine_xml},
    {AT(0, "\x30"), .refine = refine_cms},
    {AT(0, "-----BEGIN PKCS7-----"), .kind = ATTACHMENT_SIGNED},
    {AT(0, "-----BEGIN CMS-----"), .kind = ATTACHMENT_SIGNED},

    {AT(0, "\xe4\x52\x5c\x7b\x8c\xd8\xa7\x4d"), .kind = ATTACHMENT_OTHER_DOCUMENT}, /* OneNote */
    {AT(0, "ITSF\3\0\0\0"), .kind = ATTACHMENT_OTHER_DOCUMENT},                     /* CHM */
    {AT(0, "L\0\0\0\1\x14\2\0"), .kind = ATTACHMENT_OTHER_DOCUMENT}, /* a Windows shortcut */
    {AT(0, "%!PS"), .kind = ATTACHMENT_OTHER_DOCUMENT},
    {AT(0, "\xffWPC"), .kind = ATTACHMENT_OTHER_DOCUMENT},  /* WordPerfect */
    {AT(0, "AT&TFORM"), .kind = ATTACHMENT_OTHER_DOCUMENT}, /* DjVu */

    {AT(0, "Rar!\x1a\x07"), .kind = ATTACHMENT_OTHER_ARCHIVE},
    {AT(0, "\xfd\x37zXZ\0"), .kind = ATTACHMENT_OTHER_ARCHIVE},
    {AT(4, "1AY&SY"), .kind = ATTACHMENT_OTHER_ARCHIVE},           /* bzip2 */
    {AT(0, "\x28\xb5\x2f\xfd"), .kind = ATTACHMENT_OTHER_ARCHIVE}, /* Zstandard */
    {AT(0, "\x04\x22\x4d\x18"), .kind = ATTACHMENT_OTHER_ARCHIVE}, /* LZ4 */
    {AT(0, "LZIP\1"), .kind = ATTACHMENT_OTHER_ARCHIVE},
    {AT(0, "\x1f\x9d"), .kind = ATTACHMENT_OTHER_ARCHIVE},     /* compress */
    {AT(0, "MSCF\0\0\0\0"), .kind = ATTACHMENT_OTHER_ARCHIVE}, /* a cabinet */
    {AT(0, "\x60\xea"), .kind = ATTACHMENT_OTHER_ARCHIVE},     /* ARJ */
    {AT(7, "**ACE**"), .kind = ATTACHMENT_OTHER_ARCHIVE},
    {AT(2, "-lh5-"), .kind = ATTACHMENT_OTHER_ARCHIVE},
    {AT(0, "!BDN"), .kind = ATTACHMENT_OTHER_ARCHIVE},     /* an Outlook mailbox */
    {AT(0, "vhdxfile"), .kind = ATTACHMENT_OTHER_ARCHIVE}, /* virtual disks */
    {AT(0, "conectix\0"), .kind = ATTACHMENT_OTHER_ARCHIVE},

    {AT(0, "GIF87a"), .refine = refine_gif},
    {AT(0, "GIF89a"), .refine = refine_gif},
    {AT(0, "BM"), .refine = refine_bmp},
    {AT(8, "WEBPVP8"), .kind = ATTACHMENT_OTHER_IMAGE},
    {AT(0, "II*\0"), .kind = ATTACHMENT_OTHER_IMAGE}, /* TIFF */
    {AT(0, "MM\0*"), .kind = ATTACHMENT_OTHER_IMAGE},
    {AT(4, "ftyphei"), .kind = ATTACHMENT_OTHER_IMAGE},
    {AT(4, "ftypmif1"), .kind = ATTACHMENT_OTHER_IMAGE},
    {AT(4, "ftypavif"), .kind = ATTACHMENT_OTHER_IMAGE},

    {AT(0, "-----BEGIN PGP MESSAGE-----"), .kind = ATTACHMENT_ENCRYPTED},
    {AT(0, "age-encryption.org/v1\n"), .kind = ATTACHMENT_ENCRYPTED},
    {AT(0, "\x76\xe8\x04\x60\xc4\x11\xe3\x86"), .kind = ATTACHMENT_ENCRYPTED}, /* .rpmsg */
};

static bool is_nul(int c)
{
    return c == 0;
}

struct span attachment_from_pdf_header(struct span head)
{
    struct span start = span_first(head, ATTACHMENT_HEAD_SIZE + strlen("%PDF-"));
    size_t at = span_find_text(start, "%PDF-");
    return at < start.len ? span_skip(head, at) : span_of("");
}

enum attachment_kind attachment_kind_of(struct span head)
{
    size_t pdf_len = attachment_from_pdf_header(head).len;
    if (pdf_len && pdf_len == head.len)
        return ATTACHMENT_PDF;
    head = span_first(head, ATTACHMENT_HEAD_SIZE);
    for (const struct signature *it = signatures; it < signatures + COUNT_OF(signatures); it++) {
        if (span_at(head, it->offset) != (uint8_t)it->bytes[0] ||
            !span_has_at(head, it->offset, span_make(it->bytes, it->size)))
            continue;
        enum attachment_kind kind = it->refine ? it->refine(head) : it->kind;
        if (kind != ATTACHMENT_NONE)
            return kind;
    }
    /* Unpackers find a zip file from its end, and so accept other bytes before it. */
    if (span_has_text(head, "PK\3\4"))
        return ATTACHMENT_ZIP;
    if (is_binary_openpgp(head))
        return ATTACHMENT_ENCRYPTED;
    if (pdf_len)
        return ATTACHMENT_PDF;
    return span_count(head, is_nul) == ATTACHMENT_HEAD_SIZE ? ATTACHMENT_BLANK : ATTACHMENT_NONE;
}

static const struct {
    unsigned readers;
    unsigned unread;
} traits[] = {
    [ATTACHMENT_OFFICE_ZIP] = {READ_DOCUMENTS | READ_ARCHIVES, UNREAD_DOCUMENT},
    [ATTACHMENT_OFFICE_XML] = {READ_DOCUMENTS, UNREAD_DOCUMENT},
    [ATTACHMENT_COMPOUND] = {READ_DOCUMENTS, UNREAD_DOCUMENT},
    [ATTACHMENT_RTF] = {READ_DOCUMENTS, UNREAD_DOCUMENT},
    [ATTACHMENT_TNEF] = {READ_DOCUMENTS, UNREAD_DOCUMENT},
    [ATTACHMENT_PLIST] = {READ_DOCUMENTS, UNREAD_DOCUMENT},
    [ATTACHMENT_SIGNED] = {READ_DOCUMENTS, UNREAD_DOCUMENT},
    [ATTACHMENT_ZIP] = {READ_DOCUMENTS | READ_ARCHIVES, UNREAD_ARCHIVE},
    [ATTACHMENT_7Z] = {READ_ARCHIVES, UNREAD_ARCHIVE},
    [ATTACHMENT_GZIP] = {READ_ARCHIVES, UNREAD_ARCHIVE},
    [ATTACHMENT_TAR] = {READ_ARCHIVES, UNREAD_ARCHIVE},
    [ATTACHMENT_PDF] = {READ_PDF_TEXT, UNREAD_DOCUMENT},
    [ATTACHMENT_PNG] = {READ_QR, UNREAD_IMAGE},
    [ATTACHMENT_JPEG] = {READ_QR, UNREAD_IMAGE},
    [ATTACHMENT_OTHER_DOCUMENT] = {0, UNREAD_DOCUMENT},
    [ATTACHMENT_OTHER_ARCHIVE] = {0, UNREAD_ARCHIVE},
    [ATTACHMENT_OTHER_IMAGE] = {0, UNREAD_IMAGE},
    [ATTACHMENT_ENCRYPTED] = {0, UNREAD_ENCRYPTED},
    [ATTACHMENT_BLANK] = {0, 0},
};

unsigned attachment_readers_of(enum attachment_kind kind)
{
    return traits[kind].readers;
}

unsigned attachment_unread_of(enum attachment_kind kind)
{
    return traits[kind].unread;
}
