#include "extract/html/tokenizer.h"

#include <assert.h>

/* A state is called with at least one byte. It takes some bytes, or moves to another state. */
static html_state in_text, after_less_than, in_tag_name, before_attribute, in_attribute_name,
    after_attribute_name, before_value, in_value, in_reference, in_declaration, in_comment,
    in_bogus_comment, in_cdata, in_raw_text, in_raw_end_tag, in_script;

static bool take_simple_tag(struct html_tokenizer *tokenizer, struct span *rest);

enum { ENDS_TAG_NAME = 1, ENDS_ATTRIBUTE_NAME = 2, ENDS_BARE_VALUE = 4 };
enum { ENDS_NAME = ENDS_TAG_NAME | ENDS_ATTRIBUTE_NAME, ENDS_ALL = ENDS_NAME | ENDS_BARE_VALUE };

/* A search of the table of entities takes about as long as this many steps. */
enum { STEPS_OF_SEARCH = 6 };

static const uint8_t endings[256] = {
    [' '] = ENDS_ALL,  ['\t'] = ENDS_ALL,           ['\n'] = ENDS_ALL,
    ['\f'] = ENDS_ALL, ['\r'] = ENDS_ALL,           ['>'] = ENDS_ALL,
    ['/'] = ENDS_NAME, ['='] = ENDS_ATTRIBUTE_NAME, ['&'] = ENDS_BARE_VALUE,
};

static inline scan_matches ends_text(scan_bytes c)
{
    return (c == '<') | (c == '&') | (c == '\0');
}

static struct span take_until(struct span *rest, uint8_t ending)
{
    size_t len = 0;
    while (len < rest->len && !(endings[(uint8_t)rest->ptr[len]] & ending))
        len++;
    return span_take_first(rest, len);
}

/* Returns -1 if no byte is left. */
static int take_byte(struct span *rest)
{
    return span_at(span_take_first(rest, 1), 0);
}

static bool take_if(struct span *rest, char byte)
{
    return span_take_first(rest, span_at(*rest, 0) == byte).len;
}

static bool skip_blanks(struct span *rest)
{
    while (rest->len && ascii_is_space(rest->ptr[0]))
        span_take_first(rest, 1);
    return rest->len > 0;
}

static void emit_text(struct html_tokenizer *tokenizer, struct span text)
{
    if (text.len)
        tokenizer->handler->text(tokenizer->context, text);
}

static void begin_reference(struct html_tokenizer *tokenizer)
{
    html_reference_begin(&tokenizer->reference, tokenizer->state == in_value);
    tokenizer->after_reference = tokenizer->state;
    tokenizer->state = in_reference;
}

static void in_reference(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (!html_reference_take(&tokenizer->reference, rest))
        return;
    tokenizer->steps += tokenizer->reference.searches * STEPS_OF_SEARCH;
    struct span text = span_make(tokenizer->reference.text, tokenizer->reference.len);
    tokenizer->state = tokenizer->after_reference;
    if (tokenizer->state == in_value)
        tokenizer->handler->value(tokenizer->context, text);
    else
        emit_text(tokenizer, text);
}

/* Browsers drop a NUL in text, and so does this. */
static void in_text(struct html_tokenizer *tokenizer, struct span *rest)
{
    emit_text(tokenizer, span_take_first(rest, scan_find(*rest, ends_text)));
    int c = take_byte(rest);
    if (c == '&') {
        begin_reference(tokenizer);
    } else if (c == '<' && !take_simple_tag(tokenizer, rest)) {
        tokenizer->is_end_tag = false;
        tokenizer->state = after_less_than;
    }
}

static void after_less_than(struct html_tokenizer *tokenizer, struct span *rest)
{
    char c = rest->ptr[0];
    if (ascii_is_alpha(c)) {
        tokenizer->tag = (struct html_name){0};
        tokenizer->state = in_tag_name;
    } else if (tokenizer->is_end_tag || c == '?') {
        tokenizer->state = in_bogus_comment;
    } else if (take_if(rest, '/')) {
        tokenizer->is_end_tag = true;
    } else if (take_if(rest, '!')) {
        tokenizer->matched = 0;
        tokenizer->state = in_declaration;
    } else {
        emit_text(tokenizer, span_of("<"));
        tokenizer->state = in_text;
    }
}

/* Adds bytes to a name, and returns true once the name has ended. */
static inline bool take_name(struct html_name *name, struct span *rest, uint8_t ending)
{
    struct span text = *rest;
    size_t len = name->len;
    size_t at = 0;
    for (; at < text.len && !(endings[(uint8_t)text.ptr[at]] & ending); at++) {
        char c = text.ptr[at];
        if (c == ':') {
            *name = (struct html_name){.has_prefix = true};
            len = 0;
        } else if (len < sizeof name->text) {
            /* Setting this bit lowers a letter, and cannot turn any other byte into a letter. */
            name->text[len++] = (char)(c < ' ' ? '?' : c | 0x20);
        }
    }
    name->len = len;
    span_take_first(rest, at);
    return at < text.len;
}

static inline scan_matches is_not_plain_in_name(scan_bytes c)
{
    return scan_is_not_alnum(c) & (c != '-');
}

/*
 * A short cut for take_name, when the whole name is there and is short and plain. Otherwise it
 * takes nothing and returns false.
 */
static inline bool take_whole_name(struct html_name *name, struct span *rest, uint8_t ending)
{
    static const scan_bytes lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    static_assert(sizeof name->text == sizeof lanes, "a name is one vector");
    if (rest->len <= sizeof lanes)
        return false;
    scan_bytes bytes = scan_load(rest->ptr);
    size_t len = scan_first(is_not_plain_in_name(bytes));
    if (len == 0 || !(endings[(uint8_t)rest->ptr[len]] & ending))
        return false;
    bytes = (bytes | 0x20) & (scan_bytes)((scan_matches)lanes < (int8_t)len);
    memcpy(name->text, &bytes, sizeof bytes);
    name->len = len;
    name->has_prefix = false;
    span_take_first(rest, len);
    return true;
}

static void emit_tag(struct html_tokenizer *tokenizer)
{
    tokenizer->handler->tag(tokenizer->context, &tokenizer->tag, tokenizer->is_end_tag);
    tokenizer->is_self_closing = false;
    tokenizer->state = before_attribute;
}

static void in_tag_name(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (take_name(&tokenizer->tag, rest, ENDS_TAG_NAME))
        emit_tag(tokenizer);
}

static void end_tag(struct html_tokenizer *tokenizer)
{
    tokenizer->content =
        tokenizer->handler->tag_end(tokenizer->context, tokenizer->is_self_closing);
    tokenizer->recent = (struct recent){0};
    tokenizer->script = SCRIPT_PLAIN;
    tokenizer->state = tokenizer->content == HTML_MARKUP   ? in_text
                       : tokenizer->content == HTML_SCRIPT ? in_script
                                                           : in_raw_text;
}

static void emit_attribute(struct html_tokenizer *tokenizer)
{
    tokenizer->wants_value =
        !tokenizer->is_end_tag &&
        tokenizer->handler->attribute(tokenizer->context, &tokenizer->attribute);
    tokenizer->state = after_attribute_name;
}

static inline scan_matches is_double_quote(scan_bytes c)
{
    return c == '"';
}

/* Returns the length of `="value"` or `=value` at the start of the text, or 0 unless it is all
 * there. */
static inline size_t simple_value_length(struct span text)
{
    if (text.len < 2 || text.ptr[0] != '=')
        return 0;
    size_t len = 2;
    if (text.ptr[1] == '"') {
        len += scan_find((struct span){text.ptr + len, text.len - len}, is_double_quote);
        return len < text.len ? len + 1 : 0;
    }
    if (text.ptr[1] == '\'' || (endings[(uint8_t)text.ptr[1]] & ENDS_BARE_VALUE))
        return 0;
    while (len < text.len && !(endings[(uint8_t)text.ptr[len]] & ENDS_BARE_VALUE))
        len++;
    return len < text.len && text.ptr[len] != '&' ? len : 0;
}

/*
 * A short cut through the states of a tag's attributes, for those that are written in the usual way
 * and whose values nobody wants. It leaves the state right for whatever stops it.
 */
static void take_simple_attributes(struct html_tokenizer *tokenizer, struct span *rest)
{
    while (span_at(*rest, 0) == ' ') {
        span_take_first(rest, 1);
        if (!take_whole_name(&tokenizer->attribute, rest, ENDS_ATTRIBUTE_NAME))
            return;
        tokenizer->steps++;
        emit_attribute(tokenizer);
        size_t len = tokenizer->wants_value ? 0 : simple_value_length(*rest);
        if (len == 0)
            return;
        span_take_first(rest, len);
        tokenizer->state = before_attribute;
    }
    if (take_if(rest, '>'))
        end_tag(tokenizer);
}

/* A short cut from after a '<' through the states of a tag. False if it is not a usual one. */
static bool take_simple_tag(struct html_tokenizer *tokenizer, struct span *rest)
{
    bool is_end_tag = span_at(*rest, 0) == '/';
    struct span inside = span_skip(*rest, is_end_tag);
    if (!ascii_is_alpha(span_at(inside, 0)) ||
        !take_whole_name(&tokenizer->tag, &inside, ENDS_TAG_NAME))
        return false;
    *rest = inside;
    tokenizer->is_end_tag = is_end_tag;
    tokenizer->steps++;
    emit_tag(tokenizer);
    take_simple_attributes(tokenizer, rest);
    return true;
}

static void before_attribute(struct html_tokenizer *tokenizer, struct span *rest)
{
    for (; rest->len && (rest->ptr[0] == '/' || ascii_is_space(rest->ptr[0]));
         span_take_first(rest, 1))
        tokenizer->is_self_closing = rest->ptr[0] == '/';
    if (rest->len == 0)
        return;
    if (take_if(rest, '>')) {
        end_tag(tokenizer);
        return;
    }
    tokenizer->is_self_closing = false;
    tokenizer->attribute = (struct html_name){0};
    if (take_if(rest, '='))
        tokenizer->attribute.text[tokenizer->attribute.len++] = '=';
    tokenizer->state = in_attribute_name;
}

static void in_attribute_name(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (take_name(&tokenizer->attribute, rest, ENDS_ATTRIBUTE_NAME))
        emit_attribute(tokenizer);
}

static void end_value(struct html_tokenizer *tokenizer)
{
    if (tokenizer->wants_value)
        tokenizer->handler->value_end(tokenizer->context);
    tokenizer->state = before_attribute;
}

static void after_attribute_name(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (!skip_blanks(rest))
        return;
    if (take_if(rest, '='))
        tokenizer->state = before_value;
    else
        end_value(tokenizer);
}

static void before_value(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (!skip_blanks(rest))
        return;
    bool is_quoted = rest->ptr[0] == '"' || rest->ptr[0] == '\'';
    tokenizer->quote = (char)(is_quoted ? take_byte(rest) : '\0');
    tokenizer->state = in_value;
}

static struct span take_quoted(const struct html_tokenizer *tokenizer, struct span *rest)
{
    /* Looking only so far for the quote keeps a long value full of references linear. */
    enum { LOOKAHEAD = 256 };
    struct span ahead = span_first(*rest, tokenizer->wants_value ? LOOKAHEAD : rest->len);
    ahead.len = span_find(ahead, tokenizer->quote);
    return span_take_first(rest, tokenizer->wants_value ? span_find(ahead, '&') : ahead.len);
}

static void in_value(struct html_tokenizer *tokenizer, struct span *rest)
{
    struct span piece =
        tokenizer->quote ? take_quoted(tokenizer, rest) : take_until(rest, ENDS_BARE_VALUE);
    if (tokenizer->wants_value && piece.len)
        tokenizer->handler->value(tokenizer->context, piece);
    if (take_if(rest, '&')) {
        if (tokenizer->wants_value)
            begin_reference(tokenizer);
    } else if (rest->len && (!tokenizer->quote || rest->ptr[0] == tokenizer->quote)) {
        span_take_first(rest, tokenizer->quote ? 1 : 0);
        end_value(tokenizer);
        take_simple_attributes(tokenizer, rest);
    }
}

/* A doctype ends where a bogus comment does, so it needs no states of its own. */
static void in_declaration(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (tokenizer->matched == 0)
        tokenizer->quote = rest->ptr[0];
    const char *keyword = tokenizer->quote == '[' && tokenizer->allows_cdata ? "[CDATA[" : "--";
    if (rest->ptr[0] != keyword[tokenizer->matched]) {
        tokenizer->state = in_bogus_comment;
        return;
    }
    span_take_first(rest, 1);
    if (keyword[++tokenizer->matched] == '\0') {
        tokenizer->state = keyword[0] == '-' ? in_comment : in_cdata;
        tokenizer->recent = (struct recent){0};
        tokenizer->matched = 0;
    }
}

/* `matched` counts the comment's bytes, because "<!-->" and "<!--->" are whole comments too. */
static void in_comment(struct html_tokenizer *tokenizer, struct span *rest)
{
    struct span inside = span_first(*rest, span_find(*rest, '>'));
    recent_add(&tokenizer->recent, inside);
    tokenizer->matched += inside.len;
    bool is_abrupt =
        tokenizer->matched == 0 || (tokenizer->matched == 1 && recent_is(tokenizer->recent, "-"));
    bool is_over =
        is_abrupt || recent_is(tokenizer->recent, "--") || recent_is(tokenizer->recent, "--!");
    struct span piece = span_take_first(rest, inside.len + 1);
    tokenizer->handler->comment(tokenizer->context, piece);
    if (piece.len == inside.len)
        return;
    recent_add(&tokenizer->recent, span_of(">"));
    if (is_over) {
        tokenizer->handler->comment_end(tokenizer->context);
        tokenizer->state = in_text;
    }
}

static void in_bogus_comment(struct html_tokenizer *tokenizer, struct span *rest)
{
    span_take_first(rest, span_find(*rest, '>'));
    if (take_if(rest, '>'))
        tokenizer->state = in_text;
}

/* `matched` counts the closing brackets that are held back. */
static void in_cdata(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (take_if(rest, ']')) {
        if (tokenizer->matched == 2)
            emit_text(tokenizer, span_of("]"));
        else
            tokenizer->matched++;
    } else if (tokenizer->matched == 2 && take_if(rest, '>')) {
        tokenizer->state = in_text;
    } else {
        emit_text(tokenizer, span_make("]]", tokenizer->matched));
        tokenizer->matched = 0;
        emit_text(tokenizer, span_take_first(rest, span_find(*rest, ']')));
    }
}

static void in_raw_text(struct html_tokenizer *tokenizer, struct span *rest)
{
    if (tokenizer->content == HTML_ESCAPABLE)
        emit_text(tokenizer, span_take_first(rest, scan_find(*rest, ends_text)));
    else
        emit_text(tokenizer,
                  span_take_first(rest, tokenizer->content == HTML_RAW ? span_find(*rest, '<')
                                                                       : rest->len));
    int c = take_byte(rest);
    if (c == '&') {
        begin_reference(tokenizer);
    } else if (c == '<') {
        tokenizer->matched = 1;
        tokenizer->state = in_raw_end_tag;
    }
}

/* `matched` counts the bytes of "</name" that are held back. */
static void in_raw_end_tag(struct html_tokenizer *tokenizer, struct span *rest)
{
    struct span name = span_make(tokenizer->tag.text, tokenizer->tag.len);
    size_t matched = tokenizer->matched;
    assert(matched >= 1 && matched <= strlen("</") + name.len);
    int expected = matched == 1 ? '/' : span_at(name, matched - 2);
    if (expected < 0 && (endings[(uint8_t)rest->ptr[0]] & ENDS_TAG_NAME)) {
        tokenizer->is_end_tag = true;
        emit_tag(tokenizer);
    } else if (expected == (uint8_t)ascii_lower(rest->ptr[0])) {
        span_take_first(rest, 1);
        tokenizer->matched++;
    } else {
        emit_text(tokenizer, span_first(span_of("</"), matched));
        emit_text(tokenizer, span_first(name, matched > 2 ? matched - 2 : 0));
        tokenizer->state = in_raw_text;
    }
}

/* Skips a script. Inside "<!--", a nested "<script>" has to be closed before the script can end. */
static void in_script(struct html_tokenizer *tokenizer, struct span *rest)
{
    for (; rest->len; recent_add(&tokenizer->recent, span_take_first(rest, 1))) {
        char c = rest->ptr[0];
        bool ends_name = endings[(uint8_t)c] & ENDS_TAG_NAME;
        if (ends_name && recent_is(tokenizer->recent, "</script")) {
            if (tokenizer->script != SCRIPT_DOUBLE_ESCAPED) {
                tokenizer->is_end_tag = true;
                emit_tag(tokenizer);
                return;
            }
            tokenizer->script = SCRIPT_ESCAPED;
        } else if (c == '>' && recent_is(tokenizer->recent, "--")) {
            tokenizer->script = SCRIPT_PLAIN;
        } else if (tokenizer->script == SCRIPT_PLAIN) {
            if (c == '-' && recent_is(tokenizer->recent, "<!-"))
                tokenizer->script = SCRIPT_ESCAPED;
        } else if (ends_name && recent_is(tokenizer->recent, "<script")) {
            tokenizer->script = SCRIPT_DOUBLE_ESCAPED;
        }
    }
}

void html_tokenizer_begin(struct html_tokenizer *tokenizer, const struct html_handler *handler,
                          void *context)
{
    *tokenizer = (struct html_tokenizer){.handler = handler, .context = context, .state = in_text};
}

size_t html_tokenizer_write(struct html_tokenizer *tokenizer, struct span text)
{
    for (tokenizer->steps = 0; text.len; tokenizer->steps++)
        tokenizer->state(tokenizer, &text);
    return tokenizer->steps;
}

void html_tokenizer_finish(struct html_tokenizer *tokenizer)
{
    struct span blank = span_of(" ");
    if (tokenizer->state == in_reference)
        in_reference(tokenizer, &blank);
}
