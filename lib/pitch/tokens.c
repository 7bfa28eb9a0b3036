#include "pitch/tokens.h"

#include "names/host.h"

enum { MAX_LABELS = 5, MAX_AMOUNT = 1000000000 };

/* A word is known by its first letters, which serves as its stem in any language. */
enum { STEM_LETTERS = 5 };

/* A smaller amount is a fee for registration or the price of goods, and seldom that of a name. */
enum { LEAST_PRICE = 50 };

static bool is_label_byte(int c)
{
    return is_word_byte(c) || c == '-';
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

/* Takes ".", ". ", "[.]", " (dot) " and the like. It is a dot only if a listed name results. */
static bool take_dot(struct span *rest)
{
    enum { MAX_PADDING = 3 };
    size_t before = span_count(span_first(*rest, MAX_PADDING), is_dot_padding);
    struct span after = span_skip(*rest, before);
    struct span word = span_first(after, span_count(after, ascii_is_alpha));
    size_t length = word.len;
    if (span_starts(after, "."))
        length = 1;
    else if (before == 0 || word_class_of(word) != WORD_DOT)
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
    /* The table also has each name's first label, so that an ordinary word costs one look. */
    if (!table_find(names,
                    span_first(text, span_count(span_first(text, HOST_SIZE), is_label_byte))))
        return NULL;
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
    span_to_number(span_take_while(rest, ascii_is_digit), MAX_AMOUNT, &amount);
    while (rest->len && span_has(span_of(".,' "), rest->ptr[0]) && amount < MAX_AMOUNT) {
        struct span after = span_skip(*rest, 1);
        struct span digits = span_take_while(&after, ascii_is_digit);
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
    if (!span_is(word, "$") && word_class_of(word) != WORD_CURRENCY)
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
    if (span_find_if(start, ascii_is_digit) == start.len)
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

static bool is_dotted_name(struct span run)
{
    size_t dot = span_find(run, '.');
    return dot > 0 && span_count(span_skip(run, dot + 1), is_letter_byte) > 1;
}

static struct span stem_of(struct span word)
{
    size_t len = 0;
    for (size_t letters = 0; len < word.len; len++)
        if ((word.ptr[len] & 0xc0) != 0x80 && letters++ == STEM_LETTERS)
            break;
    return span_first(word, len);
}

static struct token placeholder(enum token_kind kind, const char *text, void *name)
{
    return (struct token){.kind = kind, .text = span_of(text), .name = name};
}

static struct token take_token(struct span *rest, const struct table *names)
{
    bool is_url = span_take(rest, "https://") || span_take(rest, "http://");
    struct span run = span_first(*rest, span_count(span_first(*rest, HOST_SIZE), is_address_byte));
    struct span after = span_skip(*rest, run.len);
    bool is_name = is_dotted_name(run);
    if (!is_url && span_has(run, '@')) {
        *rest = span_skip(*rest, run.len - span_ends_nocase(run, "."));
        return placeholder(TOKEN_ADDRESS, "<address>", NULL);
    }
    void *name = take_listed_name(rest, names);
    if (is_url || (is_name && span_take(&after, "/") && is_word_byte(span_at(after, 0)))) {
        span_take_while(rest, is_url_byte);
        return placeholder(TOKEN_LINK, "<link>", name);
    }
    if (name || is_name) {
        *rest = span_skip(*rest, name ? 0 : run.len - span_ends_nocase(run, "."));
        return placeholder(TOKEN_NAME, "<other>", name);
    }
    uint64_t amount = 0;
    if (take_price(rest, &amount)) {
        struct token price =
            placeholder(TOKEN_PRICE, amount < LEAST_PRICE ? "<fee>" : "<price>", NULL);
        price.amount = amount < LEAST_PRICE  ? 0
                       : amount < MAX_AMOUNT ? (uint32_t)amount
                                             : MAX_AMOUNT;
        return price;
    }
    if (ascii_is_digit(span_at(*rest, 0))) {
        take_amount(rest);
        span_take_while(rest, is_word_byte);
        return placeholder(TOKEN_WORD, "<number>", NULL);
    }
    /* The first byte may also be a currency sign, or the dot of "the .com". */
    struct span word = span_take_first(rest, 1 + span_count(span_skip(*rest, 1), is_word_byte));
    enum word_class class = word.ptr[0] == '.' ? WORD_DOMAIN : word_class_of(word);
    return (struct token){.text = stem_of(word), .class = class};
}

/* Takes what stands before the next word, and returns its most telling mark, or a space. */
static const char *take_punctuation(struct span *rest)
{
    static const char *const marks[] = {"?", ".", ":", "\"", ",", " "};
    size_t best = COUNT_OF(marks) - 1;
    for (int before = 0; rest->len; before = span_at(*rest, 0), *rest = span_skip(*rest, 1)) {
        int c = span_at(*rest, 0);
        bool starts_suffix = c == '.' && before == ' ' && ascii_is_alpha(span_at(*rest, 1));
        if (is_word_byte(c) || c == '$' || starts_suffix)
            break;
        for (size_t i = 0; c != ' ' && i < best; i++)
            best = (c == '!' ? '.' : c) == *marks[i] ? i : best;
    }
    return marks[best];
}

static void add(struct buffer *tokens, struct token token, bool is_quoted)
{
    token.is_quoted = is_quoted;
    buffer_add(tokens, span_make(&token, sizeof token));
}

/* Returns true for a line such as "From: ...", "... wrote:" or "-- Original message --". */
static bool read_line(struct buffer *tokens, struct span line, const struct table *names,
                      bool is_quoted)
{
    bool starts_quote = false, is_rule = span_starts(line, "--");
    const void *previous = NULL;
    take_punctuation(&line);
    for (bool is_first = true; line.len; is_first = false) {
        struct token token = take_token(&line, names);
        /* Mail programs write a link as "example.com <https://example.com>". */
        if (token.kind != TOKEN_LINK || !token.name || token.name != previous)
            add(tokens, token, is_quoted);
        previous = token.name;
        const char *mark = take_punctuation(&line);
        starts_quote |=
            token.class == WORD_QUOTE && (is_rule || (*mark == ':' && (is_first || line.len == 0)));
        bool is_stop = *mark == '.' || *mark == '?';
        if (!is_stop && *mark != ' ' && (line.len || *mark != ','))
            add(tokens, placeholder(TOKEN_MARK, mark, NULL), is_quoted);
        if (is_stop || line.len == 0)
            add(tokens,
                (struct token){.kind = TOKEN_STOP,
                               .text = span_of(*mark == '?' ? "?" : "."),
                               .ends_line = line.len == 0},
                is_quoted);
    }
    return starts_quote;
}

void tokens_read(struct buffer *tokens, struct span text, const struct table *names)
{
    bool is_rest_quoted = false;
    for (bool is_first = true; text.len; is_first = false) {
        struct span line = span_cut(&text, '\n');
        /* Mail from a contact form starts with "From:" and quotes nobody. */
        bool is_form = is_first && ascii_is_alpha(span_at(line, 0)) && !span_ends_nocase(line, ":");
        /* Where quoted lines are marked, the author's own may follow them. */
        size_t start = tokens->len;
        if (!read_line(tokens, line, names, is_rest_quoted || span_starts(line, ">")) || is_form)
            continue;
        is_rest_quoted |= !span_starts(line, ">") && !span_starts(text, ">");
        /* A mail program wrote the line that introduces the quotation. */
        for (size_t at = start; at < tokens->len; at += sizeof(struct token))
            ((struct token *)(tokens->data + at))->is_quoted = true;
    }
}
