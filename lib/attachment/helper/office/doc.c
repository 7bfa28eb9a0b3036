#include "attachment/helper/office/doc.h"

#include "attachment/bytes.h"
#include "attachment/helper/codepage.h"
#include "attachment/helper/office/field.h"
#include "attachment/helper/office/moniker.h"
#include "result/limits.h"

/* Offsets and values in the file information block, with which the main stream starts. */
enum {
    FIB_VERSION = 0x02,
    FIB_FLAGS = 0x0a,
    FIB_PIECES_OFFSET = 0x1a2,
    FIB_PIECES_SIZE = 0x1a6,
    VERSION_WORD_97 = 0xc0,
    FLAG_ENCRYPTED = 0x0100,
    FLAG_SECOND_TABLE = 0x0200,
};

/* The control characters in the text that are not breaks. */
enum {
    OBJECT_ANCHOR = 0x01,
    FIELD_BEGIN = 0x13,
    FIELD_SEPARATOR = 0x14,
    FIELD_END = 0x15,
    NO_BREAK_HYPHEN = 0x1e,
    OPTIONAL_HYPHEN = 0x1f,
};

const char *doc_table_name(struct span main_stream)
{
    return little_endian_at(main_stream, FIB_FLAGS, 2) & FLAG_SECOND_TABLE ? "1Table" : "0Table";
}

/* The piece table follows some blocks of formatting. It is empty if it cannot be found. */
static struct span find_piece_table(struct doc_streams streams)
{
    enum { FORMATTING_BLOCK = 1, PIECE_TABLE = 2 };
    struct span all =
        span_skip(streams.table, little_endian_at(streams.main, FIB_PIECES_OFFSET, 4));
    struct cursor cursor = {span_first(all, little_endian_at(streams.main, FIB_PIECES_SIZE, 4)),
                            false};
    uint32_t type = 0;
    while ((type = cursor_number(&cursor, 1)) == FORMATTING_BLOCK)
        cursor_take(&cursor, cursor_number(&cursor, 2));
    struct span table = cursor_take(&cursor, cursor_number(&cursor, 4));
    return type == PIECE_TABLE && !cursor.overran ? table : span_of("");
}

/*
 * The table lists the character position at which each piece starts, the end of the last, and then
 * where each piece is stored. Returns false if it is damaged.
 */
static bool join_pieces(struct reading *reading, struct doc_streams streams, struct buffer *text)
{
    enum { POSITION_SIZE = 4, DESCRIPTOR_SIZE = 8, EIGHT_BIT = 1 << 30 };
    struct span table = find_piece_table(streams);
    size_t count = table.len / (POSITION_SIZE + DESCRIPTOR_SIZE);
    struct span descriptors = span_skip(table, (count + 1) * POSITION_SIZE);
    for (size_t i = 0; i < count; i++) {
        uint32_t characters = little_endian_at(table, (i + 1) * POSITION_SIZE, 4) -
                              little_endian_at(table, i * POSITION_SIZE, 4);
        uint32_t place = little_endian_at(descriptors, i * DESCRIPTOR_SIZE + 2, 4);
        bool is_8_bit = place & EIGHT_BIT;
        struct cursor cursor = {
            .rest = span_skip(streams.main, is_8_bit ? (place - EIGHT_BIT) / 2 : place)};
        struct span piece = cursor_take(&cursor, (size_t)characters * (is_8_bit ? 1 : 2));
        /* Pieces can overlap, so a small file could otherwise yield any amount of text. */
        if (!reading_count_bytes(reading, piece.len))
            return false;
        codepage_decode(text, is_8_bit ? CODEPAGE_WESTERN : CODEPAGE_UTF16, piece);
        if (cursor.overran)
            return false;
    }
    return count > 0;
}

static bool is_printing(int c)
{
    return c >= ' ';
}

static void read_text(struct reading *reading, struct span text)
{
    struct buffer instruction = {0};
    bool is_in_instruction = false;
    while (text.len) {
        struct span run = span_first(text, span_count(text, is_printing));
        int control = span_at(text, run.len);
        text = span_skip(text, run.len + 1);
        if (is_in_instruction)
            buffer_add(&instruction, run);
        else
            reading_text(reading, run);
        if (control >= FIELD_BEGIN && control <= FIELD_END) {
            field_read(reading, buffer_span(&instruction));
            buffer_clear(&instruction);
            is_in_instruction = control == FIELD_BEGIN;
            if (control == FIELD_END)
                reading_end_anchor(reading);
        } else if (control == NO_BREAK_HYPHEN) {
            reading_text(reading, span_of("-"));
        } else if (control != OPTIONAL_HYPHEN && control != OBJECT_ANCHOR) {
            reading_break(reading);
        }
    }
    reading_release(reading, &instruction);
}

void doc_read(struct reading *reading, struct doc_streams streams)
{
    if (little_endian_at(streams.main, FIB_FLAGS, 2) & FLAG_ENCRYPTED) {
        reading_unread(reading, UNREAD_ENCRYPTED);
        return;
    }
    if (little_endian_at(streams.main, FIB_VERSION, 2) < VERSION_WORD_97) {
        reading_unread(reading, UNREAD_DOCUMENT);
        return;
    }
    struct buffer text = {0};
    if (!join_pieces(reading, streams, &text))
        reading_incomplete(reading);
    read_text(reading, buffer_span(&text));
    reading_release(reading, &text);
    monikers_read(reading, streams.table);
    monikers_read(reading, streams.data);
}
