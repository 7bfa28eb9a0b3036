#include "pitch/tokens.h"

#include "names/host.h"

enum { MAX_LABELS = 5, MAX_AMOUNT = 1000000000 };

static bool is_label_byte(int c)
{
    return is_word_byte(c) || c == '-';
}

static bool is_no_digit(int c)
{
    return !ascii_is_digit(c);
}

static bool is_letter_byte(int c)
{
    return is_word_byte(c) && !ascii_is_digit(c);
}

static bool is_address_byte(int c)
{
    return is_label_byte(c) || c == '.' || c == '_' || c == '+' || c == '@';
}

static bool is_url_byte(int c)
{
    return c > ' ' && c != '<' && c != '>' && c != '"' && c != ')' && c != ']';
}

static bool is_dot_padding(int c)
{
    return c == ' ' || c == '(' || c == ')' || c == '[' || c == ']' || c == '{' || c == '}';
}

static struct span take_while(struct span *rest, bool (*test)(int))
{
    struct span taken = span_first(*rest, span_count(*rest, test));
    *rest = span_skip(*rest, taken.len);
    return taken;
}

static bool take_phrase_of(struct span *rest, unsigned classes)
{
    struct span after = *rest;
    const struct phrase *phrase = words_take_phrase(&after);
    if (!phrase || !(phrase->classes & classes))
        return false;
    *rest = after;
    return true;
}

/* Takes ".", ". ", "[.]", " (dot) " and the like. It is a dot only if a listed name results. */
static bool take_dot(struct span *rest)
{
    enum { MAX_PADDING = 3 };
    size_t before = span_count(span_first(*rest, MAX_PADDING), is_dot_padding);
    struct span after = span_skip(*rest, before);
    /* "dot com" is a phrase of its own, so the word is cut out before it is looked up. */
    struct span word = span_first(after, span_count(after, ascii_is_alpha));
    size_t length = word.len;
    if (span_starts(after, "."))
        length = 1;
    else if (before == 0 || !take_phrase_of(&word, WORD_DOT))
        return false;
    after = span_skip(after, length);
    if (before > 0)
        after = span_skip(after, span_count(span_first(after, MAX_PADDING), is_dot_padding));
    else
        span_take(&after, " ");
    if (!is_word_byte(span_at(after, 0)))
        return false;
    *rest = after;
    return true;
}

/* True for the ".au" that makes example.com another name, but not for "example.com.Thanks". */
static bool starts_with_country(struct span rest)
{
    return span_take(&rest, ".") && span_count(rest, is_word_byte) == 2;
}

/* Takes the longest listed name that `rest` starts with, and returns its entry or NULL. */
static void *take_listed_name(struct span *rest, const struct table *names)
{
    char key[2 * HOST_SIZE];
    size_t len = 0;
    void *found = NULL;
    struct span text = *rest;
    span_take(&text, "www.");
    for (size_t labels = 0; labels < MAX_LABELS; labels++) {
        size_t label = span_count(span_first(text, sizeof key), is_label_byte);
        if (len + label >= sizeof key)
            break;
        memcpy(key + len, text.ptr, label);
        /* A hyphen after the suffix is a dash in the sentence, unless the suffix is an A-label. */
        size_t last = span_starts(text, "xn--") ? label : span_count(text, is_word_byte);
        void *entry = labels ? table_find(names, span_make(key, len + last)) : NULL;
        if (entry && !starts_with_country(span_skip(text, last))) {
            found = entry;
            *rest = span_skip(text, last);
        }
        text = span_skip(text, label);
        if (!take_dot(&text))
            break;
        len += label;
        key[len++] = '.';
    }
    return found;
}

/* Takes a number such as 950, 1.250,00, 12 500 or 3.2k, and returns its whole units. */
static uint64_t take_amount(struct span *rest)
{
    uint64_t amount = 0;
    uint64_t thousandths = 0;
    span_to_number(take_while(rest, ascii_is_digit), MAX_AMOUNT, &amount);
    while (rest->len && span_has(span_of(".,' "), rest->ptr[0]) && amount < MAX_AMOUNT) {
        struct span after = span_skip(*rest, 1);
        struct span digits = take_while(&after, ascii_is_digit);
        uint64_t group = 0;
        if (!span_to_number(digits, 999, &group) || (rest->ptr[0] == ' ' && digits.len != 3))
            break;
        if (digits.len == 3)
            amount = amount * 1000 + group;
        else
            thousandths = group * (digits.len == 1 ? 100 : 10);
        *rest = after;
    }
    if (span_at(*rest, 0) != 'k' || is_word_byte(span_at(*rest, 1)))
        return amount;
    *rest = span_skip(*rest, 1);
    return amount * 1000 + thousandths;
}

/* A currency may touch its number, as in "EUR500", so its letters are cut out for the lookup. */
static bool take_currency(struct span *rest)
{
    size_t length = span_starts(*rest, "$") ? 1 : span_count(*rest, is_letter_byte);
    struct span word = span_first(*rest, length);
    if (!take_phrase_of(&word, WORD_CURRENCY))
        return false;
    *rest = span_skip(*rest, length);
    return true;
}

static bool take_price(struct span *rest, uint64_t *amount)
{
    struct span text = *rest;
    enum { LONGEST_CURRENCY = 8 };
    /* Most words have no number after them, and need not be looked up here. */
    struct span start = span_first(text, LONGEST_CURRENCY);
    if (span_count(start, is_no_digit) == start.len)
        return false;
    bool has_currency = take_currency(&text);
    span_take(&text, " ");
    if (!ascii_is_digit(span_at(text, 0)))
        return false;
    *amount = take_amount(&text);
    has_currency |= span_take(&text, ",-");
    struct span after = text;
    span_take(&after, " ");
    if (take_currency(&after) && !ascii_is_digit(span_at(after, 0)))
        text = after;
    else if (!has_currency)
        return false;
    *rest = text;
    return true;
}

static bool has_path(struct span rest)
{
    return span_take(&rest, "/") && is_word_byte(span_at(rest, 0));
}

static bool is_dotted_name(struct span run)
{
    size_t dot = span_find(run, '.');
    return dot > 1 && span_count(span_skip(run, dot + 1), is_word_byte) > 1;
}

/* Takes a phrase, a word, or a name that is not listed. `run` is what could be such a name. */
static struct token take_word(struct span *rest, struct span run)
{
    struct span after = *rest;
    const struct phrase *phrase = words_take_phrase(&after);
    if (span_ends_nocase(run, "."))
        run.len--;
    /* The start of a name is no phrase, as "domain" would be in domain.example. */
    if (is_dotted_name(run) && rest->len - after.len < run.len) {
        *rest = span_skip(*rest, run.len);
        return (struct token){.kind = TOKEN_OTHER_NAME};
    }
    bool is_number = !phrase && ascii_is_digit(span_at(*rest, 0));
    *rest = phrase ? after : span_skip(*rest, 1);
    take_while(rest, is_word_byte);
    return (struct token){.kind = is_number ? TOKEN_NUMBER : TOKEN_WORD, .phrase = phrase};
}

static struct token take_token(struct span *rest, const struct table *names)
{
    bool is_url = span_take(rest, "https://") || span_take(rest, "http://");
    struct span run = span_first(*rest, span_count(span_first(*rest, HOST_SIZE), is_address_byte));
    bool is_more_than_a_name =
        span_has(run, '@') || (is_dotted_name(run) && has_path(span_skip(*rest, run.len)));
    void *name = is_more_than_a_name ? NULL : take_listed_name(rest, names);
    if (name)
        return (struct token){.kind = is_url ? TOKEN_HOME_PAGE : TOKEN_NAME, .name = name};
    if (is_url || is_more_than_a_name) {
        take_while(rest, is_url_byte);
        return (struct token){.kind = TOKEN_ADDRESS};
    }
    uint64_t amount = 0;
    if (take_price(rest, &amount))
        return (struct token){.kind = TOKEN_PRICE, .amount = amount};
    return take_word(rest, run);
}

/* Takes the spaces and punctuation before the next token, but not the dot of "the .com". */
static enum gap take_gap(struct span *rest, int before)
{
    enum gap gap = GAP_SPACE;
    for (; rest->len; before = span_at(*rest, 0), *rest = span_skip(*rest, 1)) {
        int c = span_at(*rest, 0);
        bool starts_suffix = c == '.' && (before == ' ' || before == '\n' || before == '(') &&
                             ascii_is_alpha(span_at(*rest, 1));
        if (is_word_byte(c) || c == '$' || starts_suffix)
            break;
        if (c == '\n')
            gap = GAP_LINE;
        else if (gap == GAP_SPACE && (c == '.' || c == '!' || c == '?'))
            gap = GAP_SENTENCE;
    }
    return gap;
}

/* Mail programs write a link as "example.com <https://example.com>". */
static bool repeats_as_link(const struct token *previous, const struct token *token)
{
    return previous->kind == TOKEN_NAME && token->gap == GAP_SPACE &&
           token->kind == TOKEN_HOME_PAGE && token->name == previous->name;
}

void tokens_read(struct buffer *tokens, struct span text, const struct table *names)
{
    struct token previous = {0};
    bool is_aside = false;
    take_gap(&text, '\n');
    for (enum gap gap = GAP_LINE; text.len;) {
        struct token token = take_token(&text, names);
        token.gap = gap;
        /* In "example.com (kits were $600)" the price is that of something else. */
        if (is_aside && token.kind == TOKEN_PRICE && previous.kind == TOKEN_WORD)
            token.kind = TOKEN_NUMBER;
        struct span between = text;
        gap = take_gap(&text, 0);
        between.len -= text.len;
        is_aside =
            span_has(between, '(') || (is_aside && gap != GAP_LINE && !span_has(between, ')'));
        if (!repeats_as_link(&previous, &token))
            buffer_add(tokens, span_make(&token, sizeof token));
        previous = token;
    }
}
