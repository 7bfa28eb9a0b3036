#include "attachment/helper/office/rtf.h"

#include <assert.h>
#include <stdlib.h>

#include "attachment/helper/codepage.h"
#include "attachment/helper/file.h"
#include "attachment/helper/office/field.h"
#include "attachment/helper/office/native.h"
#include "attachment/helper/office/rtf_lexer.h"
#include "attachment/helper/office/rtf_words.h"
#include "attachment/kind.h"

enum { MAX_GROUP_DEPTH = 1000, MAX_FONTS = 1024 };

/* The state that a group inherits, and that its closing brace restores. */
struct group {
    enum rtf_destination destination;
    unsigned font;
    unsigned fallback_length; /* how many characters repeat each \u for older readers */
    bool is_hidden;
    bool is_rtf_only; /* its text is not part of the HTML that the RTF was made from */
    /* These two are not inherited. */
    bool is_field;
    bool stands_apart; /* from the text around it, as a footnote or a text box does */
};

struct rtf {
    struct reading *reading;
    struct group groups[MAX_GROUP_DEPTH];
    struct group *group;
    bool is_optional; /* the last token was \* */
    unsigned fallback_left;
    unsigned codepage;
    uint16_t font_codepages[MAX_FONTS];
    bool is_from_html;

    /* Text is collected here before it is decoded, so that no multi-byte character is split. */
    struct buffer encoded;
    unsigned its_codepage;
    struct buffer decoded;

    struct buffer argument; /* a field's instruction, or a URL */
    struct buffer data;     /* a picture or an object */
    int high_digit;         /* the first digit of a hex pair in that data, or 0 */
    struct buffer html;
};

static bool is_in_html(const struct rtf *rtf)
{
    const struct group *group = rtf->group;
    return group->destination == TO_HTML ||
           (group->destination == TO_TEXT && rtf->is_from_html && !group->is_rtf_only);
}

static void deliver(struct rtf *rtf, struct span text)
{
    enum rtf_destination destination = rtf->group->destination;
    if (is_in_html(rtf))
        buffer_add(&rtf->html, text);
    if (destination == TO_TEXT && rtf->group->is_hidden)
        reading_hidden_text(rtf->reading, text);
    else if (destination == TO_TEXT)
        reading_text(rtf->reading, text);
    else if (destination == TO_FIELD || destination == TO_LINK || destination == TO_TEMPLATE)
        buffer_add(&rtf->argument, text);
}

static void flush_text(struct rtf *rtf)
{
    if (!rtf->encoded.len)
        return;
    codepage_decode(&rtf->decoded, rtf->its_codepage, buffer_span(&rtf->encoded));
    deliver(rtf, buffer_span(&rtf->decoded));
    buffer_clear(&rtf->encoded);
    buffer_clear(&rtf->decoded);
}

static void add_encoded(struct rtf *rtf, unsigned codepage, struct span bytes)
{
    if (bytes.len && codepage != rtf->its_codepage) {
        flush_text(rtf);
        rtf->its_codepage = codepage;
    }
    buffer_add(&rtf->encoded, bytes);
}

static void add_utf16(struct rtf *rtf, uint32_t unit)
{
    add_encoded(rtf, CODEPAGE_UTF16, span_make((uint8_t[]){unit & 0xff, unit >> 8 & 0xff}, 2));
}

static bool is_in_data(const struct rtf *rtf)
{
    return rtf->group->destination == TO_PICTURE || rtf->group->destination == TO_OBJECT;
}

static void add_hex_data(struct rtf *rtf, struct span digits)
{
    for (size_t i = 0; i < digits.len; i++) {
        int c = span_at(digits, i);
        if (ascii_hex_value(c) < 0)
            continue;
        if (rtf->high_digit)
            buffer_add_byte(&rtf->data, ascii_hex_pair(rtf->high_digit, c));
        rtf->high_digit = rtf->high_digit ? 0 : c;
    }
}

static void add_text(struct rtf *rtf, struct span bytes)
{
    size_t fallback = span_first(bytes, rtf->fallback_left).len;
    rtf->fallback_left -= (unsigned)fallback;
    bytes = span_skip(bytes, fallback);
    unsigned font_codepage = rtf->font_codepages[rtf->group->font];
    if (is_in_data(rtf))
        add_hex_data(rtf, bytes);
    else if (rtf->group->destination != TO_NOWHERE)
        add_encoded(rtf, font_codepage ? font_codepage : rtf->codepage, bytes);
}

static void add_break(struct rtf *rtf)
{
    if (rtf->group->destination == TO_TEXT)
        reading_break(rtf->reading);
    if (is_in_html(rtf))
        buffer_add_byte(&rtf->html, '\n');
}

/* Reads what was collected for a destination, once the file has left it. */
static void finish_destination(struct rtf *rtf, enum rtf_destination destination)
{
    struct span argument = buffer_span(&rtf->argument), data = buffer_span(&rtf->data);
    switch (destination) {
    case TO_FIELD:
        field_read(rtf->reading, argument);
        buffer_clear(&rtf->argument);
        break;
    case TO_LINK:
    case TO_TEMPLATE:
        reading_url(rtf->reading, destination == TO_LINK ? RECORD_LINK : RECORD_IMAGE, argument);
        buffer_clear(&rtf->argument);
        break;
    case TO_PICTURE:
    case TO_OBJECT:
        if (destination == TO_OBJECT)
            native_read_object(rtf->reading, data);
        else if (attachment_kind_of(data) != ATTACHMENT_NONE)
            file_read(rtf->reading, span_of(""), data);
        buffer_clear(&rtf->data);
        rtf->high_digit = 0;
        break;
    default:
        break;
    }
}

/* Font numbers beyond the table share its last entry. */
static unsigned font_index(int32_t number)
{
    return number >= 0 && number < MAX_FONTS ? (unsigned)number : MAX_FONTS - 1;
}

static void change_state(struct rtf *rtf, const struct rtf_word *word, struct rtf_token token)
{
    struct group *group = rtf->group;
    bool is_on = !token.has_number || token.number != 0;
    switch (word->action) {
    case WORD_DESTINATION:
        group->stands_apart = word->value == TO_TEXT;
        if (group->stands_apart)
            reading_break(rtf->reading);
        group->destination = word->value;
        break;
    case WORD_BREAK:
        add_break(rtf);
        break;
    case WORD_FALLBACK_LENGTH:
        group->fallback_length = token.number > 0 ? (unsigned)token.number : 0;
        break;
    case WORD_CODEPAGE:
        rtf->codepage = (unsigned)token.number;
        break;
    case WORD_FONT:
        group->font = font_index(token.number);
        break;
    case WORD_FONT_CHARSET:
        rtf->font_codepages[group->font] = (uint16_t)rtf_codepage_of_charset(token.number);
        break;
    case WORD_HIDDEN:
    case WORD_PLAIN:
        group->is_hidden = word->action == WORD_HIDDEN && is_on;
        break;
    case WORD_FIELD:
        group->is_field = true;
        break;
    case WORD_FROM_HTML:
        rtf->is_from_html = is_on;
        break;
    case WORD_RTF_ONLY:
        group->is_rtf_only = is_on;
        break;
    default:
        break;
    }
}

static void read_word(struct rtf *rtf, struct rtf_token token)
{
    const struct rtf_word *word = rtf_find_word(token.text);
    bool is_skipped = rtf->is_optional && !(word && word->action == WORD_DESTINATION);
    rtf->is_optional = word && word->action == WORD_OPTIONAL;
    rtf->fallback_left = 0;
    if (is_skipped) {
        flush_text(rtf);
        rtf->group->destination = TO_NOWHERE;
    } else if (word && word->action == WORD_CHARACTER) {
        add_utf16(rtf, word->value);
    } else if (word && word->action == WORD_UNICODE) {
        add_utf16(rtf, (uint32_t)token.number);
        rtf->fallback_left = rtf->group->fallback_length;
    } else if (word) {
        /* Some producers repeat \uc between the halves of a surrogate pair. */
        if (word->action != WORD_FALLBACK_LENGTH)
            flush_text(rtf);
        change_state(rtf, word, token);
    }
}

static void open_group(struct rtf *rtf)
{
    assert(rtf->group + 1 < rtf->groups + MAX_GROUP_DEPTH);
    rtf->group[1] = rtf->group[0];
    rtf->group++;
    rtf->group->is_field = rtf->group->stands_apart = false;
}

static void close_group(struct rtf *rtf)
{
    assert(rtf->group > rtf->groups);
    const struct group *closed = rtf->group--;
    if (closed->destination != rtf->group->destination)
        finish_destination(rtf, closed->destination);
    if (closed->is_field)
        reading_end_anchor(rtf->reading);
    if (closed->stands_apart)
        reading_break(rtf->reading);
}

/* False if groups nest too deeply. */
static bool read_brace(struct rtf *rtf, bool is_opening)
{
    flush_text(rtf);
    rtf->fallback_left = 0;
    rtf->is_optional = false;
    if (is_opening && rtf->group + 1 == rtf->groups + MAX_GROUP_DEPTH)
        return false;
    if (is_opening)
        open_group(rtf);
    else if (rtf->group > rtf->groups)
        close_group(rtf);
    return true;
}

/* Text after the last brace is read too, since some programs show it. */
static void read_tokens(struct rtf *rtf, struct span rest)
{
    while (rest.len) {
        struct rtf_token token = rtf_take_token(&rest);
        if (token.type == RTF_WORD)
            read_word(rtf, token);
        else if (token.type == RTF_TEXT)
            add_text(rtf, token.text);
        else if (token.type == RTF_BYTE)
            add_text(rtf, span_make(&(uint8_t){(uint8_t)token.number}, 1));
        else if (token.type == RTF_BINARY)
            buffer_add(&rtf->data, span_first(token.text, is_in_data(rtf) ? token.text.len : 0));
        else if (!read_brace(rtf, token.type == RTF_OPEN))
            return;
    }
}

void rtf_read(struct reading *reading, struct span content)
{
    struct rtf *rtf = calloc(1, sizeof *rtf);
    if (!rtf) {
        reading_incomplete(reading);
        return;
    }
    rtf->reading = reading;
    rtf->codepage = CODEPAGE_WESTERN;
    rtf->group = rtf->groups;
    rtf->group->fallback_length = 1;
    read_tokens(rtf, content);
    flush_text(rtf);
    if (rtf->group > rtf->groups)
        reading_incomplete(reading);
    while (rtf->group > rtf->groups)
        close_group(rtf);
    if (rtf->html.len)
        reading_item(RECORD_HTML, span_of(""), buffer_span(&rtf->html));
    struct buffer *buffers[] = {&rtf->encoded, &rtf->decoded, &rtf->argument, &rtf->data,
                                &rtf->html};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        reading_release(reading, buffers[i]);
    free(rtf);
}
