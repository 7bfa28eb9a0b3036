#include "attachment/helper/office/package.h"

#include "attachment/helper/archive.h"
#include "attachment/helper/file.h"
#include "attachment/helper/office/xml.h"
#include "result/limits.h"

static bool is_manifest(struct span name)
{
    return span_is_nocase(name, "META-INF/manifest.xml");
}

static bool marks_document(struct span name)
{
    return span_is_nocase(name, "[Content_Types].xml") || is_manifest(name);
}

bool package_is_document(struct span zip)
{
    return zip_has_member(zip, marks_document);
}

/* These say where the links of other parts lead, and whether those parts are encrypted. */
static bool is_index(struct span name)
{
    return span_ends_nocase(name, ".rels") || is_manifest(name);
}

/* The producer adds these for its own use, and a reader never sees them. */
static bool is_housekeeping(struct span name)
{
    return span_is(name, "mimetype") || span_is(name, "manifest.rdf") ||
           span_starts(name, "Thumbnails/thumbnail.") || span_starts(name, "docProps/thumbnail.");
}

static struct xml_part part_named(struct document *document, struct span path)
{
    size_t slash = span_find_last(path, '/');
    return (struct xml_part){.document = document,
                             .name = slash < path.len ? span_skip(path, slash + 1) : path};
}

/* A sheet can be far larger than a member that is loaded whole. */
static void stream_part(struct document *document, struct members *members)
{
    struct xml_part part = part_named(document, members->name);
    struct span block;
    while (members_next_block(members, &block) && xml_part_write(&part, block))
        continue;
    xml_part_close(&part);
}

/* Returns false if the XML is in no dialect of ours. */
static bool read_part(struct document *document, struct span name, struct span xml)
{
    struct xml_part part = part_named(document, name);
    xml_part_write(&part, xml);
    xml_part_close(&part);
    return part.dialect;
}

static bool starts_like_xml(struct span content)
{
    span_take(&content, "\xef\xbb\xbf");
    return span_starts(content, "<?xml") || span_starts(content, "<w:");
}

/* This is a picture, an embedded file, or a part of the document under an unusual name. */
static void read_other_member(struct document *document, struct members *members)
{
    struct buffer buffer = {0};
    members_load(members, &buffer);
    struct span content = buffer_span(&buffer);
    bool may_be_part = starts_like_xml(content) && !span_ends_nocase(members->name, ".svg");
    if (!may_be_part || !read_part(document, members->name, content))
        file_read(document->reading, members->name, content);
    reading_release(document->reading, &buffer);
}

static void read_indexes(struct document *document, struct span zip)
{
    struct members members = members_open(document->reading, zip);
    while (members_next(&members))
        if (is_index(members.name))
            stream_part(document, &members);
    members_close(&members);
}

static void read_contents(struct document *document, struct span zip)
{
    struct members members = members_open(document->reading, zip);
    while (members_next(&members)) {
        /* Excel's .vml parts only draw the boxes of comments, and are often malformed. */
        if (is_index(members.name) || is_housekeeping(members.name) ||
            span_ends_nocase(members.name, ".vml"))
            continue;
        if (span_ends_nocase(members.name, ".xml"))
            stream_part(document, &members);
        else
            read_other_member(document, &members);
    }
    members_close(&members);
}

/* Without a body that we know, it is some other format: .xlsb, Visio or XPS, for example. */
static void finish_document(struct document *document)
{
    if (document->is_encrypted)
        reading_unread(document->reading, UNREAD_ENCRYPTED);
    else if (!document->has_body && !document->reading->is_incomplete)
        reading_unread(document->reading, UNREAD_DOCUMENT);
    table_free(&document->hyperlinks);
    arena_free(&document->arena);
}

void package_read(struct reading *reading, struct span zip)
{
    struct document document = {.reading = reading};
    size_t members_left = reading->members_left;
    read_indexes(&document, zip);
    reading->members_left = members_left; /* The second walk counts the same members. */
    if (!document.is_encrypted)
        read_contents(&document, zip);
    finish_document(&document);
}

void package_read_flat(struct reading *reading, struct span xml)
{
    struct document document = {.reading = reading};
    read_part(&document, span_of(""), xml);
    finish_document(&document);
}
