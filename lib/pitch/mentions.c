#include "pitch/mentions.h"

#include <stdlib.h>

#include "base/text.h"
#include "mail/encoding/words.h"
#include "names/host.h"
#include "pitch/fold.h"
#include "pitch/tokens.h"

/* Distances and lengths, in tokens. */
enum {
    BESIDE = 6,
    SENTENCE = 25,
    NEAR = 70,
    OPENING = 150,
    SHORT_PART = 400,
    TOKENS_FOR_EACH_NAME = 25, /* in a part that consists largely of names */
    WORDS_ON_A_ROW = 2,
};

enum { NAMES_IN_A_LIST = 3 };

/* Less than this is a fee for registration or the price of goods, and not that of a name. */
enum { LEAST_PRICE = 25 };

enum { CUE_CLASSES = WORD_OFFER | WORD_DEAL | WORD_DOMAIN | WORD_TRADE | WORD_SERVICE };

/* One spelling of a listed name, in the table that the tokens point into. */
struct spelling {
    struct table_entry entry;
    struct mentions *mentions;
    size_t times_named; /* in the current part */
    bool is_alone;      /* in the current part */
};

struct reader {
    const struct excerpt *excerpt;
    struct spelling *spellings;
    size_t spelling_count;
    struct table names;
    struct buffer folded;
    struct buffer token_bytes;
    const struct token *tokens; /* of the current part */
    size_t token_count;
    struct cues subject;
    struct cues opening; /* of all parts */
};

size_t cues_count(const struct cues *cues, unsigned classes)
{
    size_t count = 0;
    for (size_t i = 0; i < cues->count; i++)
        count += (cues->phrases[i]->classes & classes) != 0;
    return count;
}

/* No class needs to be counted further than a few, so none can crowd out another. */
static void add_phrase(struct cues *cues, const struct phrase *phrase)
{
    enum { ENOUGH = 4 };
    for (size_t i = 0; i < cues->count; i++)
        if (cues->phrases[i] == phrase)
            return;
    if (cues->count < MAX_CUES && cues_count(cues, phrase->classes & CUE_CLASSES) < ENOUGH)
        cues->phrases[cues->count++] = phrase;
}

static void add_cues(struct cues *cues, const struct cues *more)
{
    for (size_t i = 0; i < more->count; i++)
        add_phrase(cues, more->phrases[i]);
    cues->has_price |= more->has_price;
}

static bool is_price(const struct token *token)
{
    return token->kind == TOKEN_PRICE && token->amount >= LEAST_PRICE;
}

static void collect_cues(struct cues *cues, const struct reader *reader, size_t start, size_t end)
{
    for (size_t i = start; i < end && i < reader->token_count; i++) {
        if (token_is(&reader->tokens[i], CUE_CLASSES))
            add_phrase(cues, reader->tokens[i].phrase);
        cues->has_price |= is_price(&reader->tokens[i]);
    }
}

/* The tokens from `start` up to `end`, which is not included. */
struct range {
    size_t start;
    size_t end;
};

/* The sentence or the line that a token stands in, as far as it is within reach. */
static struct range range_around(const struct reader *reader, size_t at, enum gap boundary)
{
    struct range range = {at, at + 1};
    while (range.start > 0 && at - range.start < SENTENCE &&
           reader->tokens[range.start].gap < boundary)
        range.start--;
    while (range.end < reader->token_count && range.end - at < SENTENCE &&
           reader->tokens[range.end].gap < boundary)
        range.end++;
    return range;
}

/* True if the first word of any weight, going one way from the name, is in one of the classes. */
static bool is_said_of(const struct reader *reader, size_t at, int step, unsigned classes)
{
    struct range sentence = range_around(reader, at, GAP_SENTENCE);
    for (size_t distance = 1; distance <= BESIDE; distance++) {
        at += (size_t)step;
        if (at < sentence.start || at >= sentence.end)
            break;
        const struct token *token = &reader->tokens[at];
        if (token_is(token, classes))
            return true;
        unsigned passed = classes == WORD_YOURS ? WORD_DOMAIN : WORD_DOMAIN | WORD_FILLER;
        if (token->kind != TOKEN_NAME && !token_is(token, passed))
            break;
    }
    return false;
}

static bool stands_alone(const struct reader *reader, size_t at)
{
    struct range line = range_around(reader, at, GAP_LINE);
    size_t words = 0;
    for (size_t i = line.start; i < line.end; i++)
        words += reader->tokens[i].kind == TOKEN_WORD &&
                 !token_is(&reader->tokens[i], WORD_OFFER | WORD_DEAL | WORD_DOMAIN);
    return words <= WORDS_ON_A_ROW;
}

static void observe_sentence(struct mentions *mentions, const struct reader *reader, size_t at)
{
    struct range sentence = range_around(reader, at, GAP_SENTENCE);
    /* A price often has a short sentence or a cell of its own, right after the name. */
    size_t end = sentence.end > at + BESIDE ? sentence.end : at + BESIDE;
    for (size_t i = sentence.start; i < end && i < reader->token_count; i++) {
        const struct token *token = &reader->tokens[i];
        mentions->shares_sentence_with_offer |= i < sentence.end && token_is(token, WORD_OFFER);
        if (!is_price(token))
            continue;
        mentions->has_price_beside = true;
        mentions->has_listed_price |= token->amount >= mentions->listed_price / 2 &&
                                      token->amount <= mentions->listed_price * 2;
    }
}

static void observe(const struct reader *reader, size_t at)
{
    const struct token *token = &reader->tokens[at];
    struct spelling *spelling = token->name;
    struct mentions *mentions = spelling->mentions;
    if (token->gap == GAP_SPACE && token_is(token - 1, WORD_PLACE))
        return;
    bool is_offered =
        is_said_of(reader, at, -1, WORD_OFFER) || is_said_of(reader, at, 1, WORD_OFFER);
    /* A URL is a place to go to, unless the text says that it is on offer. */
    if (token->kind == TOKEN_HOME_PAGE && !is_offered)
        return;
    spelling->times_named++;
    spelling->is_alone |= stands_alone(reader, at);
    mentions->is_offered |= is_offered;
    mentions->is_called_yours |= is_said_of(reader, at, -1, WORD_YOURS);
    observe_sentence(mentions, reader, at);
    collect_cues(&mentions->near, reader, at > NEAR ? at - NEAR : 0, at + NEAR);
}

/* Leaves the part's tokens in the reader, and what holds for this part only in the spellings. */
static void read_part(struct reader *reader, struct span text, enum passage_kind kind)
{
    buffer_clear(&reader->folded);
    buffer_clear(&reader->token_bytes);
    fold_text(&reader->folded, text, kind);
    tokens_read(&reader->token_bytes, buffer_span(&reader->folded), &reader->names);
    reader->tokens = (const struct token *)reader->token_bytes.data;
    reader->token_count = reader->token_bytes.len / sizeof(struct token);
    for (size_t i = 0; i < reader->spelling_count; i++) {
        reader->spellings[i].times_named = 0;
        reader->spellings[i].is_alone = false;
    }
    for (size_t i = 0; i < reader->token_count; i++)
        if (reader->tokens[i].kind == TOKEN_NAME || reader->tokens[i].kind == TOKEN_HOME_PAGE)
            observe(reader, i);
}

static bool read_subject(struct reader *reader)
{
    struct quota quota = {.limits = reader->excerpt->limits};
    struct buffer subject = {0};
    words_add_decoded(&subject, buffer_span(&reader->excerpt->fields[KEPT_SUBJECT]), &quota);
    /* As in HTML, a line feed in a field is only white space. */
    read_part(reader, buffer_span(&subject), PASSAGE_HTML);
    note_and_free(quota.limits, &subject);
    collect_cues(&reader->subject, reader, 0, OPENING);
    for (size_t i = 0; i < reader->spelling_count; i++) {
        const struct spelling *spelling = &reader->spellings[i];
        spelling->mentions->in_subject |= spelling->times_named > 0;
        spelling->mentions->is_alone |= spelling->is_alone;
    }
    return reader->token_count > 0 && token_is(reader->tokens, WORD_RELAYED);
}

static void read_body_part(struct reader *reader, const struct passage *passage)
{
    read_part(reader, buffer_span(&passage->text), passage->kind);
    collect_cues(&reader->opening, reader, 0, OPENING);
    size_t rows = 0;
    for (size_t i = 0; i < reader->spelling_count; i++)
        rows += reader->spellings[i].is_alone;
    bool is_compact = reader->token_count <= SHORT_PART + rows * TOKENS_FOR_EACH_NAME;
    for (size_t i = 0; i < reader->spelling_count; i++) {
        const struct spelling *spelling = &reader->spellings[i];
        struct mentions *mentions = spelling->mentions;
        if (spelling->times_named > mentions->times_named)
            mentions->times_named = spelling->times_named;
        mentions->is_alone |= spelling->is_alone;
        mentions->is_in_list |= spelling->is_alone && rows >= NAMES_IN_A_LIST;
        mentions->is_prominent |= spelling->times_named > 0 && is_compact;
    }
}

/*
 * Looks for a listed name as a whole path segment or query value of another site's URL. A click
 * tracker carries a whole URL instead, so the name follows "//" there.
 */
static void read_page(struct reader *reader, struct span page)
{
    char host[HOST_SIZE];
    span_copy(span_cut(&page, ' '), host, sizeof host);
    for (bool is_authority = false; page.len;) {
        struct span piece = span_first(page, span_find_any(page, "/?&=#"));
        struct spelling *spelling = is_authority ? NULL : table_find(&reader->names, piece);
        if (spelling && !host_is_within(host, spelling->mentions->name))
            spelling->mentions->is_in_foreign_url = true;
        is_authority = piece.len == 0 && page.ptr[0] == '/' && page.ptr[-1] == '/';
        page = span_skip(page, piece.len + 1);
    }
}

static void read_pages(struct reader *reader, const struct passage *passage)
{
    buffer_clear(&reader->folded);
    fold_text(&reader->folded, buffer_span(&passage->text), PASSAGE_PAGES);
    for (struct span pages = buffer_span(&reader->folded); pages.len;)
        read_page(reader, span_cut(&pages, '\n'));
}

static void add_spelling(struct reader *reader, struct mentions *mentions, struct span text)
{
    if (table_find(&reader->names, text))
        return;
    struct spelling *spelling = &reader->spellings[reader->spelling_count++];
    spelling->mentions = mentions;
    if (!table_add(&reader->names, &spelling->entry, text))
        *reader->excerpt->limits |= LIMIT_MEMORY;
}

bool mentions_read(struct mentions *mentions, size_t count, const struct excerpt *excerpt)
{
    struct reader reader = {.excerpt = excerpt,
                            .spellings = calloc(2 * count, sizeof *reader.spellings)};
    if (!reader.spellings) {
        *excerpt->limits |= LIMIT_MEMORY;
        return false;
    }
    for (size_t i = 0; i < count; i++)
        add_spelling(&reader, &mentions[i], span_of(mentions[i].name));
    for (size_t i = 0; i < count; i++)
        add_spelling(&reader, &mentions[i], mentions[i].folded);

    bool is_relayed = read_subject(&reader);
    for (size_t i = 0; i < excerpt->passage_count; i++) {
        const struct passage *passage = &excerpt->passages[i];
        if (passage->kind == PASSAGE_PAGES)
            read_pages(&reader, passage);
        else if (!passage->is_enclosed)
            read_body_part(&reader, passage);
    }
    for (struct mentions *name = mentions; name < mentions + count; name++) {
        add_cues(&name->near, &reader.subject);
        /* A name in the Subject, a table or a link is spoken of elsewhere, mostly at the start. */
        if (name->in_subject || name->is_in_list || name->is_in_foreign_url)
            add_cues(&name->near, &reader.opening);
    }

    note_and_free(excerpt->limits, &reader.folded);
    note_and_free(excerpt->limits, &reader.token_bytes);
    table_free(&reader.names);
    free(reader.spellings);
    return is_relayed;
}
