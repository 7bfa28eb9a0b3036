#include "attachment/helper/office/xls.h"

#include "attachment/bytes.h"
#include "attachment/helper/codepage.h"
#include "attachment/helper/office/moniker.h"
#include "result/limits.h"

enum record {
    FORMULA = 0x0006,
    END_OF_SHEET = 0x000a,
    PASSWORD = 0x002f,
    CONTINUE = 0x003c,
    SHARED_STRINGS = 0x00fc,
    TEXT_OBJECT = 0x01b6,
    LABEL = 0x0204,
    FORMULA_RESULT = 0x0207,
    START_OF_SHEET = 0x0809,
};

enum { STRING_IS_WIDE = 1, STRING_HAS_PHONETICS = 4, STRING_HAS_RUNS = 8 };

struct workbook {
    struct reading *reading;
    struct cursor stream; /* what follows the current record */
    struct cursor record; /* what is left of it */
    struct buffer string;
};

static uint32_t next_record(struct workbook *book)
{
    uint32_t type = cursor_number(&book->stream, 2);
    book->record.rest = cursor_take(&book->stream, cursor_number(&book->stream, 2));
    return type;
}

/* A record holds about 8 KB, and goes on in CONTINUE records. False if there is no more of it. */
static bool has_more(struct workbook *book)
{
    while (!book->record.rest.len && little_endian_at(book->stream.rest, 0, 2) == CONTINUE)
        next_record(book);
    return book->record.rest.len > 0;
}

static void skip_bytes(struct workbook *book, size_t count)
{
    while (count && has_more(book))
        count -= cursor_take(&book->record, span_first(book->record.rest, count).len).len;
}

/* A string may continue in the next record, which then starts with a new flag for its width. */
static void add_characters(struct workbook *book, size_t count, uint32_t flags)
{
    while (count) {
        if (!book->record.rest.len) {
            has_more(book);
            flags = cursor_number(&book->record, 1);
        }
        size_t width = flags & STRING_IS_WIDE ? 2 : 1;
        struct span bytes = span_first(book->record.rest, count * width);
        if (bytes.len < width) {
            book->record.overran = true;
            return;
        }
        codepage_decode(&book->string, width == 2 ? CODEPAGE_UTF16 : CODEPAGE_LATIN1, bytes);
        cursor_take(&book->record, bytes.len);
        count -= bytes.len / width;
    }
}

static void report_string(struct workbook *book)
{
    reading_line(book->reading, buffer_span(&book->string));
    buffer_clear(&book->string);
}

static void read_string(struct workbook *book)
{
    enum { RUN_SIZE = 4 };
    uint32_t count = cursor_number(&book->record, 2);
    uint32_t flags = cursor_number(&book->record, 1);
    size_t runs = flags & STRING_HAS_RUNS ? cursor_number(&book->record, 2) : 0;
    size_t phonetics = flags & STRING_HAS_PHONETICS ? cursor_number(&book->record, 4) : 0;
    add_characters(book, count, flags);
    skip_bytes(book, runs * RUN_SIZE + phonetics);
    report_string(book);
}

static void read_shared_strings(struct workbook *book)
{
    cursor_take(&book->record, 4); /* how many cells use them */
    for (uint32_t count = cursor_number(&book->record, 4); count && has_more(book); count--)
        read_string(book);
}

/* This is a comment or a text box. Its characters start in the next record. */
static void read_text_object(struct workbook *book)
{
    enum { COUNT_OFFSET = 10 };
    uint32_t count = little_endian_at(book->record.rest, COUNT_OFFSET, 2);
    book->record.rest = span_of("");
    add_characters(book, count, 0);
    report_string(book);
}

enum { TOKEN_CONCATENATE = 0x08, TOKEN_STRING = 0x17, TOKEN_ATTRIBUTE = 0x19 };

/* How many bytes follow a token of a formula, or -1 for a rare token whose size varies. */
static int operand_size(uint32_t token)
{
    static const signed char constants[] = {-1, 3, -1, -1, 1, 1, 2, 8}; /* from 0x18 */
    static const signed char references[] = {
        7,  2,  3,  4,  4,  8,  6,  6,  6,  2, 4, 8,  4, 8,  -1, -1,
        -1, -1, -1, -1, -1, -1, -1, -1, -1, 6, 6, 10, 6, 10, -1, -1,
    };
    if (token >= 0x20)
        return references[token % 0x20]; /* the higher bits give only the class of the value */
    return token >= 0x18 ? constants[token - 0x18] : token >= 0x03 ? 0 : -1;
}

static bool calls_hyperlink(uint32_t token, struct span operand)
{
    enum { TOKEN_CALL = 0x02, FUNCTION_HYPERLINK = 359 };
    return token >= 0x20 && token % 0x20 == TOKEN_CALL &&
           little_endian_at(operand, 1, 2) == FUNCTION_HYPERLINK;
}

/*
 * A formula is in postfix order, so "a" & "b" is two strings and then the operator. The strings go
 * into `book->string`, one on each line. Returns true if the formula calls HYPERLINK.
 */
static bool collect_strings(struct workbook *book, struct cursor tokens)
{
    bool has_hyperlink = false, follows_string = false;
    while (tokens.rest.len) {
        uint32_t token = cursor_number(&tokens, 1);
        if (token == TOKEN_STRING) {
            size_t count = cursor_number(&tokens, 1);
            bool is_wide = cursor_number(&tokens, 1) & STRING_IS_WIDE;
            struct span bytes = cursor_take(&tokens, is_wide ? 2 * count : count);
            if (book->string.len &&
                !(follows_string && span_at(tokens.rest, 0) == TOKEN_CONCATENATE))
                buffer_add_byte(&book->string, '\n');
            codepage_decode(&book->string, is_wide ? CODEPAGE_UTF16 : CODEPAGE_LATIN1, bytes);
            follows_string = true;
            continue;
        }
        int size = operand_size(token);
        if (size < 0)
            break;
        has_hyperlink |= calls_hyperlink(token, cursor_take(&tokens, (size_t)size));
        follows_string &= token == TOKEN_CONCATENATE || token == TOKEN_ATTRIBUTE;
    }
    return has_hyperlink;
}

static void read_formula(struct workbook *book)
{
    cursor_take(&book->record, 20); /* the cell, its last value, and flags */
    struct cursor tokens = {.rest = cursor_take(&book->record, cursor_number(&book->record, 2))};
    if (collect_strings(book, tokens)) {
        struct span strings = buffer_span(&book->string);
        reading_url(book->reading, RECORD_LINK, span_cut(&strings, '\n'));
    }
    report_string(book);
}

static void read_record(struct workbook *book, uint32_t type)
{
    if (type == LABEL)
        cursor_take(&book->record, 6); /* the cell */
    if (type == LABEL || type == FORMULA_RESULT)
        read_string(book);
    else if (type == SHARED_STRINGS)
        read_shared_strings(book);
    else if (type == TEXT_OBJECT)
        read_text_object(book);
    else if (type == FORMULA)
        read_formula(book);
}

void xls_read(struct reading *reading, struct span workbook)
{
    enum { HEADER_SIZE = 4, VERSION_EXCEL_97 = 0x0600 };
    if (little_endian_at(workbook, HEADER_SIZE, 2) != VERSION_EXCEL_97) {
        reading_unread(reading, UNREAD_DOCUMENT);
        return;
    }
    struct workbook book = {.reading = reading, .stream.rest = workbook};
    size_t open_sheets = 0;
    /* After the last sheet, the stream may be padded with anything. */
    while (book.stream.rest.len &&
           (open_sheets || little_endian_at(book.stream.rest, 0, 2) == START_OF_SHEET)) {
        uint32_t type = next_record(&book);
        if (type == PASSWORD) {
            reading_unread(reading, UNREAD_ENCRYPTED);
            reading_release(reading, &book.string);
            return;
        }
        open_sheets += type == START_OF_SHEET;
        open_sheets -= type == END_OF_SHEET;
        read_record(&book, type);
    }
    if (open_sheets || book.stream.overran || book.record.overran)
        reading_incomplete(reading);
    reading_release(reading, &book.string);
    monikers_read(reading, workbook);
}
