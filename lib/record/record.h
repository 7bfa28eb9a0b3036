/*
 * Parses one `_for-sale` TXT record (RFC 10023, section 2). A record that breaks the grammar is no
 * error: its faults are noted and its value is dropped. Reading fails only when memory runs out.
 */
#ifndef RECORD_RECORD_H
#define RECORD_RECORD_H

#include "base/buffer.h"
#include "record/fault.h"

#define VERSION_TAG "v=FORSALE1;"

enum tag { TAG_NONE, TAG_FCOD, TAG_FTXT, TAG_FURI, TAG_FVAL };

/* Start from {0}. One struct can be reused for many records. */
struct record {
    struct buffer text;  /* the character-strings, joined */
    struct buffer value; /* the value, made safe for headers and JSON */
    enum tag tag;        /* TAG_NONE if there is no value, or it was dropped or withheld */
    unsigned faults;     /* a set, with the bit 1 << fault for each */
};

/* True if this TXT RDATA starts with the version tag. */
bool record_has_version(struct span rdata);

/* Reads TXT RDATA. False when out of memory. */
bool record_read(struct record *record, struct span rdata);

/* The flags that the record's faults raise. */
unsigned record_flags(const struct record *record);

const char *tag_name(enum tag tag);

void record_free(struct record *record);

#endif
