/*
 * Parses one XML part of a document with expat, and passes its elements to the reader of its
 * dialect. Prefixes are the producer's choice, so names are compared without them. A part that is
 * malformed, nested too deeply, or declares entities makes the reading incomplete.
 */
#ifndef ATTACHMENT_HELPER_OFFICE_XML_H
#define ATTACHMENT_HELPER_OFFICE_XML_H

#include "attachment/helper/reading.h"
#include "base/arena.h"
#include "base/table.h"

/* What the parts of one document share. Start from {.reading = ...}. */
struct document {
    struct reading *reading;
    bool has_body;           /* a part was the main one of a format that we read */
    bool is_encrypted;       /* according to its manifest */
    struct table hyperlinks; /* their URLs, by the part and the ID that refer to them */
    struct arena arena;      /* holds the entries of that table */
};

/* Start from {.document = ..., .name = ...}. */
struct xml_part {
    struct document *document;
    struct span name; /* without its folder */

    struct XML_ParserStruct *parser;
    const struct xml_dialect *dialect; /* NULL before the root element, or if that is unknown */
    bool is_done;                      /* the rest of the part is of no interest */
    unsigned depth;                    /* how many elements are open inside the root */

    /* For the dialect. */
    struct buffer content;     /* the text of the current element */
    struct buffer instruction; /* of the current field */
    unsigned text_depth;       /* how many open elements make characters count as text */
    bool is_hidden;            /* the current characters are not shown */
    bool is_moved_away;        /* they are the old copy of text that a tracked change moved */
    bool is_string_cell;       /* the value of the current cell is text */
    bool is_in_run_properties;
    bool is_run_anchor; /* the current link ends with its run */
};

/* `attributes` holds names and values in turn, and ends in NULL. */
struct xml_dialect {
    /* Returns false if a part with this root element is not worth reading. */
    bool (*begin)(struct xml_part *part, const char *root);
    void (*start)(struct xml_part *part, const char *name, const char **attributes);
    void (*end)(struct xml_part *part, const char *name);
    void (*characters)(struct xml_part *part, struct span text);
};

extern const struct xml_dialect ooxml_dialect, opendocument_dialect;

/* Takes the next bytes of the part. Returns false once it wants no more. */
bool xml_part_write(struct xml_part *part, struct span bytes);

/* Ends the part and frees what it holds. */
void xml_part_close(struct xml_part *part);

/* The value of the attribute that has this name after its prefix, or the empty span. */
struct span xml_attribute(const char **attributes, const char *name);

#endif
