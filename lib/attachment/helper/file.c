#include "attachment/helper/file.h"

#include "attachment/helper/archive.h"
#include "attachment/helper/gzip.h"
#include "attachment/helper/office/compound.h"
#include "attachment/helper/office/package.h"
#include "attachment/helper/office/rtf.h"
#include "attachment/helper/outlook/tnef.h"
#include "attachment/helper/signed.h"
#include "attachment/kind.h"
#include "result/limits.h"

static void read_zip(struct reading *reading, struct span zip)
{
    bool is_document = package_is_document(zip);
    if (!(reading->readers & (is_document ? READ_DOCUMENTS : READ_ARCHIVES)))
        reading_unread(reading, is_document ? UNREAD_DOCUMENT : UNREAD_ARCHIVE);
    else if (is_document)
        package_read(reading, zip);
    else
        archive_read_members(reading, zip);
}

typedef void file_reader(struct reading *reading, struct span content);

static file_reader *reader_of(enum attachment_kind kind)
{
    switch (kind) {
    case ATTACHMENT_OFFICE_ZIP:
    case ATTACHMENT_ZIP:
        return read_zip;
    case ATTACHMENT_OFFICE_XML:
        return package_read_flat;
    case ATTACHMENT_COMPOUND:
        return compound_read;
    case ATTACHMENT_RTF:
        return rtf_read;
    case ATTACHMENT_TNEF:
        return tnef_read;
    case ATTACHMENT_SIGNED:
        return signed_read;
    case ATTACHMENT_7Z:
    case ATTACHMENT_TAR:
        return archive_read_members;
    case ATTACHMENT_GZIP:
        return gzip_read;
    default:
        return NULL;
    }
}

/*
 * True for a name that one of the daemon's own readers handles. Such a file goes to the daemon
 * whatever its first bytes are, because the program that opens it shows what it can.
 */
static bool is_named_for_daemon(struct span name)
{
    static const char *const endings[] = {".txt", ".csv", ".htm", ".html", ".shtml", ".xhtml",
                                          ".svg", ".mht", ".eml", ".ics",  ".pdf"};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (span_ends_nocase(name, endings[i]))
            return true;
    return false;
}

/*
 * Passes a file to the daemon. Once the limit on decompression is reached, only its start is
 * passed, or it would use up the daemon's budget of work and hide the parts after it.
 */
static void hand_over(const struct reading *reading, struct span name, struct span content)
{
    enum { START_OF_BOMB = 256 << 10 };
    if (content.len)
        reading_item(RECORD_FILE, name,
                     reading->bytes_left ? content : span_first(content, START_OF_BOMB));
}

void file_read(struct reading *reading, struct span name, struct span content)
{
    enum attachment_kind kind = attachment_kind_of(content);
    unsigned unread = attachment_unread_of(kind);
    bool is_on = attachment_readers_of(kind) & reading->readers;
    file_reader *read = reader_of(kind);
    /* The daemon reads the links of a PDF even when it does not ask for its text. */
    if (!unread || kind == ATTACHMENT_PDF || (is_on && !read) || is_named_for_daemon(name)) {
        hand_over(reading, name, content);
    } else if (!is_on) {
        reading_unread(reading, unread);
    } else if (reading->depth >= MAX_ATTACHMENT_DEPTH) {
        reading_incomplete(reading);
    } else {
        /* If this file makes a library crash, what came before it is not lost. */
        reading_break(reading);
        reading_flush(reading);
        reading->depth++;
        read(reading, content);
        reading->depth--;
        reading_end_anchor(reading);
        reading_break(reading);
    }
}
