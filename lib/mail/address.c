#include "mail/address.h"

#include "mail/encoding/encoded_words.h"
#include "mail/syntax.h"

enum { TOKEN_END = -1, TOKEN_WORD = 256, TOKEN_QUOTED };

struct token {
    int kind; /* one of the above, or a special character */
    struct span text;
};

/* A quote or comment that is never closed is read as plain text, so that it hides no address. */
struct lexer {
    struct span rest;
    bool endless_quote;
    bool endless_comment;
};

struct parser {
    address_visitor *visit;
    void *context;
    size_t count;
    struct buffer address; /* the local part, then the domain */
    size_t domain_at;
    bool in_domain;
    bool after_word;
};

static inline bool is_word_character(int c)
{
    return ascii_is_alnum(c) ||
           (c > ' ' && c != '@' && c != '.' && c != '<' && c != '>' && c != ',' && c != ';' &&
            c != ':' && c != '"' && c != '(' && c != ')' && c != '[' && c != ']');
}

static struct token take_token(struct lexer *lexer, int kind, size_t len)
{
    return (struct token){kind, span_take_first(&lexer->rest, len)};
}

static struct token next_token(struct lexer *lexer)
{
    while (lexer->rest.len) {
        int c = span_at(lexer->rest, 0);
        size_t len = 0;
        if (is_word_character(c))
            return take_token(lexer, TOKEN_WORD, span_count(lexer->rest, is_word_character));
        if (c == '"' && !lexer->endless_quote) {
            len = syntax_quoted_length(lexer->rest);
            if (len)
                return take_token(lexer, TOKEN_QUOTED, len);
            lexer->endless_quote = true;
        } else if (c == '(' && !lexer->endless_comment) {
            len = syntax_comment_length(lexer->rest);
            lexer->endless_comment = len == 0;
        } else if (c > ' ' && c != '"' && c != '(' && c != ')') {
            return take_token(lexer, c, 1);
        }
        lexer->rest = span_skip(lexer->rest, len ? len : 1);
    }
    return take_token(lexer, TOKEN_END, 0);
}

static void forget_address(struct parser *parser)
{
    buffer_clear(&parser->address);
    parser->in_domain = parser->after_word = false;
}

static void end_address(struct parser *parser)
{
    struct span address = buffer_span(&parser->address);
    if (parser->in_domain && parser->domain_at < address.len) {
        struct span domain = span_skip(address, parser->domain_at);
        /* Outlook puts single quotes around addresses. */
        domain = span_cut(&domain, '\'');
        parser->visit(parser->context, span_first(address, parser->domain_at), domain);
        parser->count++;
    }
    forget_address(parser);
}

static void add_token(struct parser *parser, struct token token)
{
    bool is_word = token.kind == TOKEN_WORD || token.kind == TOKEN_QUOTED;
    if (is_word && parser->after_word)
        end_address(parser);
    parser->after_word = is_word;
    if (token.kind == TOKEN_QUOTED) {
        syntax_add_unquoted(&parser->address, span_make(token.text.ptr + 1, token.text.len - 2));
    } else if (is_word || token.kind == '.') {
        buffer_add(&parser->address, token.text);
    } else if (token.kind == '@') {
        parser->in_domain = true;
        parser->domain_at = parser->address.len;
    } else if ((token.kind == ',' || token.kind == ':') && parser->domain_at == 0) {
        forget_address(parser); /* a hop of a route */
    } else {
        end_address(parser);
    }
}

/*
 * Takes one mailbox or group name. A first pass, with `parser` NULL, only finds out whether the
 * address stands in angle brackets.
 */
static bool take_mailbox(struct lexer *lexer, struct parser *parser, bool has_brackets)
{
    bool in_brackets = false;
    for (;;) {
        /* A comma in an encoded display name separates nothing. */
        struct span ahead = span_skip(lexer->rest, span_count(lexer->rest, ascii_is_space));
        size_t encoded = in_brackets || !span_starts(ahead, "=") ? 0 : words_length(ahead);
        if (encoded && span_at(ahead, encoded) != '@') {
            lexer->rest = span_skip(ahead, encoded);
            continue;
        }
        struct token token = next_token(lexer);
        if (token.kind == TOKEN_END || (!in_brackets && (token.kind == ',' || token.kind == ';')))
            return false;
        if (token.kind == '@' && in_brackets && !parser)
            return true;
        if (parser && (in_brackets || !has_brackets))
            add_token(parser, token);
        if (token.kind == '<' || token.kind == '>')
            in_brackets = token.kind == '<';
    }
}

size_t address_list_read(struct span list, address_visitor *visit, void *context, unsigned *limits)
{
    struct parser parser = {.visit = visit, .context = context};
    struct lexer lexer = {.rest = list};
    while (lexer.rest.len) {
        struct lexer scout = lexer;
        take_mailbox(&lexer, &parser, take_mailbox(&scout, NULL, false));
        end_address(&parser);
    }
    note_and_free(limits, &parser.address);
    return parser.count;
}
