#include "attachment/helper/archive.h"

#include <archive.h>
#include <archive_entry.h>

#include "attachment/bytes.h"
#include "attachment/helper/file.h"
#include "attachment/kind.h"
#include "result/limits.h"

static bool is_zip(enum attachment_kind kind)
{
    return kind == ATTACHMENT_ZIP || kind == ATTACHMENT_OFFICE_ZIP;
}

static struct archive *open_archive(struct span content)
{
    struct archive *archive = archive_read_new();
    if (!archive)
        return NULL;
    enum attachment_kind kind = attachment_kind_of(content);
    if (is_zip(kind))
        archive_read_support_format_zip(archive);
    else if (kind == ATTACHMENT_7Z)
        archive_read_support_format_7zip(archive);
    else
        archive_read_support_format_tar(archive);
    if (archive_read_open_memory(archive, content.ptr, content.len) == ARCHIVE_OK)
        return archive;
    archive_read_free(archive);
    return NULL;
}

/* libarchive reads a zip file that was cut between two members without complaint. */
static bool is_cut_zip(struct span content)
{
    enum { END_RECORD = 22, MAX_END_RECORD = END_RECORD + UINT16_MAX };
    struct span end =
        span_skip(content, content.len > MAX_END_RECORD ? content.len - MAX_END_RECORD : 0);
    return is_zip(attachment_kind_of(content)) && span_find_text(end, "PK\5\6") == end.len;
}

struct members members_open(struct reading *reading, struct span content)
{
    struct members members = {.reading = reading, .archive = open_archive(content)};
    if (!members.archive || is_cut_zip(content))
        reading_incomplete(reading);
    return members;
}

void members_close(struct members *members)
{
    archive_read_free(members->archive);
    members->archive = NULL;
}

/* A warning means that a name or a date was odd. The member itself can be read. */
static bool has_entry(int status)
{
    return status == ARCHIVE_OK || status == ARCHIVE_WARN;
}

bool members_next(struct members *members)
{
    struct reading *reading = members->reading;
    struct archive_entry *entry = NULL;
    while (members->archive) {
        int status = archive_read_next_header(members->archive, &entry);
        if (status == ARCHIVE_EOF)
            return false;
        if (!has_entry(status)) {
            /* A 7z file can encrypt its list of members too. */
            if (archive_format(members->archive) == ARCHIVE_FORMAT_7ZIP &&
                archive_read_has_encrypted_entries(members->archive) > 0)
                reading_unread(reading, UNREAD_ENCRYPTED);
            else
                reading_incomplete(reading);
            return false;
        }
        /* With no bytes left, even passing over a member could mean decompressing it. */
        if (!reading_count_member(reading) || !reading_count_bytes(reading, 1))
            return false;
        members->name = span_of(archive_entry_pathname(entry));
        if (archive_entry_is_encrypted(entry))
            reading_unread(reading, UNREAD_ENCRYPTED);
        else if (archive_entry_filetype(entry) != AE_IFDIR)
            return true;
    }
    return false;
}

/* libarchive has no code for this. Deflate64, which Windows and 7-Zip write, is such a method. */
static bool has_unsupported_method(struct archive *archive)
{
    return span_starts(span_of(archive_error_string(archive)), "Unsupported ZIP compression");
}

bool members_next_block(struct members *members, struct span *block)
{
    const void *bytes = NULL;
    size_t len = 0;
    la_int64_t offset = 0;
    int status = archive_read_data_block(members->archive, &bytes, &len, &offset);
    *block = span_make(bytes, len);
    if (status == ARCHIVE_FAILED && has_unsupported_method(members->archive))
        reading_unread(members->reading, UNREAD_ARCHIVE);
    else if (status != ARCHIVE_OK && status != ARCHIVE_EOF)
        reading_incomplete(members->reading);
    /* A wrong checksum is a warning that comes with the last block, which is worth reading. */
    bool has_block = status == ARCHIVE_OK || (status == ARCHIVE_WARN && block->len);
    return has_block && reading_count_bytes(members->reading, len);
}

void members_load(struct members *members, struct buffer *content)
{
    for (struct span block; !content->failed && members_next_block(members, &block);) {
        buffer_fill(content, &block, MAX_ATTACHMENT_SIZE);
        if (block.len) {
            reading_incomplete(members->reading);
            return;
        }
    }
}

bool zip_has_member(struct span zip, bool (*test)(struct span name))
{
    struct archive *archive = open_archive(zip);
    struct archive_entry *entry = NULL;
    bool is_found = false;
    while (archive && !is_found && has_entry(archive_read_next_header(archive, &entry)))
        is_found = test(span_of(archive_entry_pathname(entry)));
    archive_read_free(archive);
    return is_found;
}

/* macOS adds such a member for each file. It notes, unseen, where the file was downloaded from. */
static bool is_apple_double(struct span content)
{
    return span_has_at(content, 0, SPAN_LITERAL("\0\5\x16\7\0\2\0\0Mac OS X"));
}

void archive_read_members(struct reading *reading, struct span content)
{
    struct members members = members_open(reading, content);
    struct buffer member = {0};
    while (members_next(&members)) {
        /* Pages, Numbers and Keynote keep their text in such members. */
        if (span_ends_nocase(members.name, ".iwa")) {
            reading_unread(reading, UNREAD_DOCUMENT);
            continue;
        }
        buffer_clear(&member);
        members_load(&members, &member);
        if (!is_apple_double(buffer_span(&member)))
            file_read(reading, members.name, buffer_span(&member));
    }
    reading_release(reading, &member);
    members_close(&members);
}
