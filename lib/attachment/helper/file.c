#include "attachment/helper/file.h"

#include "attachment/helper/archive.h"
#include "attachment/helper/gzip.h"
#include "attachment/helper/office/compound.h"
#include "attachment/helper/office/package.h"
#include "attachment/helper/office/rtf.h"
#include "attachment/helper/outlook/tnef.h"
#include "attachment/helper/plist.h"
#include "attachment/helper/signed.h"
#include "attachment/kind.h"
#include "base/word_list.h"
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

static file_reader *const readers[ATTACHMENT_BLANK + 1] = {
    [ATTACHMENT_OFFICE_ZIP] = read_zip,
    [ATTACHMENT_ZIP] = read_zip,
    [ATTACHMENT_OFFICE_XML] = package_read_flat,
    [ATTACHMENT_COMPOUND] = compound_read,
    [ATTACHMENT_RTF] = rtf_read,
    [ATTACHMENT_TNEF] = tnef_read,
    [ATTACHMENT_PLIST] = plist_read,
    [ATTACHMENT_SIGNED] = signed_read,
    [ATTACHMENT_7Z] = archive_read_members,
    [ATTACHMENT_TAR] = archive_read_members,
    [ATTACHMENT_GZIP] = gzip_read,
};

/*
 * True for a name that one of the daemon's own readers handles. Such a file goes to the daemon
 * whatever its first bytes are, because the program that opens it shows what it can.
 */
static bool is_named_for_daemon(struct span name)
{
    return word_list_has(" txt csv htm html shtml xhtml svg mht eml ics pdf ",
                         span_skip(name, span_find_last(name, '.') + 1));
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
    file_reader *read = readers[kind];
    /* The caller reads a PDF's links in any case, and `scan --attached` wants a .msg whole. */
    bool is_wanted = kind == ATTACHMENT_PDF || (!is_on && span_ends_nocase(name, ".msg"));
    if (!unread || is_wanted || (is_on && !read) || is_named_for_daemon(name)) {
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
