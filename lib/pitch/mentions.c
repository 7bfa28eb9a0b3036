#include "pitch/mentions.h"

#include <stdlib.h>

#include "mail/encoding/encoded_words.h"
#include "names/host.h"
#include "pitch/fold.h"
#include "pitch/sentence.h"

/* Distances, in tokens. */
enum { NEAR = 70, OPENING = 150 };

/* Lengths of folded text, in bytes. A part is short if it is little more than its rows of names. */
enum { SHORT_PART = 2500, ROW = 160 };

/* Further occurrences of a name in one part add nothing but work. */
enum { MAX_OCCURRENCES = 8 };

/* A name is looked for in A-labels and in Unicode, and in URLs also without its suffix. */
enum { SPELLINGS = 3, LEAST_STEM = 5 };

/* One spelling of a listed name, in the table that the tokens point into. */
struct spelling {
    struct table_entry entry;
    struct mentions *mentions;
    struct in_part {
        size_t occurrences;
        size_t times_named;
        bool is_alone;
        bool is_whole_line;
    } in_part;
};

struct reader {
    const struct excerpt *excerpt;
    struct spelling *spellings;
    size_t spelling_count;
    struct table names;
    struct buffer folded; /* the current part */
    struct buffer tokens;
    struct cues subject;
    struct cues opening; /* of all parts */
    struct topic topic;
    bool has_long_part;
};

static void observe(struct tokens tokens, size_t at)
{
    struct spelling *spelling = tokens.items[at].name;
    struct in_part *in_part = &spelling->in_part;
    struct mentions *mentions = spelling->mentions;
    if (in_part->times_named == MAX_OCCURRENCES)
        return;
    struct usage usage = sentence_read(tokens, at);
    /* A URL is a link and no mention, unless the text says that it is on offer. */
    if (tokens.items[at].kind == TOKEN_HOME_PAGE && !usage.is_offered)
        return;
    if (in_part->occurrences++ < MAX_OCCURRENCES)
        cues_collect(&mentions->near, tokens, at > NEAR ? at - NEAR : 0, at + NEAR);
    if (usage.is_site)
        return;
    in_part->times_named++;
    in_part->is_alone |= usage.is_alone;
    in_part->is_whole_line |= usage.is_whole_line;
    mentions->is_in_list |= usage.is_row;
    mentions->is_prominent |= usage.is_row && (usage.is_alone || usage.price > 0);
    mentions->is_offered |= usage.is_offered;
    mentions->is_on_sale |= usage.is_on_sale;
    mentions->is_called_yours |= usage.is_called_yours;
    mentions->is_above_signature |= !usage.is_signature;
    if (usage.price > mentions->price_beside)
        mentions->price_beside = usage.price;
}

/* Bit i is set if block i of the text has a name's first label in it, or lies next to one. */
static uint64_t blocks_near_names(const struct reader *reader, struct span text, size_t block)
{
    uint64_t blocks = 0;
    for (size_t i = 0; i < reader->spelling_count; i++) {
        struct span name = reader->spellings[i].entry.key;
        struct span stem = span_cut(&name, '.');
        for (size_t at = 0; name.len && at < text.len; at = (at / block + 1) * block) {
            const char *found = memmem(text.ptr + at, text.len - at, stem.ptr, stem.len);
            if (!found)
                break;
            at = (size_t)(found - text.ptr);
            blocks |= UINT64_C(1) << at / block;
        }
    }
    return blocks | blocks << 1 | blocks >> 1;
}

/* Cutting text into tokens is slow, so only the opening and the text around names are cut. */
static void read_tokens(struct reader *reader, struct span text)
{
    enum { BLOCKS = 64, LEAST_BLOCK = 512, OPENING_BLOCKS = 0x3 };
    size_t block = text.len < (size_t)BLOCKS * LEAST_BLOCK ? LEAST_BLOCK : text.len / BLOCKS + 1;
    uint64_t wanted = blocks_near_names(reader, text, block) | OPENING_BLOCKS;
    buffer_clear(&reader->tokens);
    for (size_t start = 0; wanted;) {
        for (; !(wanted & 1); wanted >>= 1)
            start += block;
        size_t end = start;
        for (; wanted & 1; wanted >>= 1)
            end += block;
        struct span run = span_skip(span_first(text, end), start);
        /* The end of a word that the cut went through might be another word. */
        run = span_skip(run, start > 0 ? span_count(run, is_word_byte) : 0);
        tokens_read(&reader->tokens, run, &reader->names);
        start = end;
    }
}

/* Sellers write BlueWidgets.com. This reads the text as it was sent, since folding loses that. */
static void note_capitals(struct reader *reader, struct span text)
{
    for (size_t dot = span_find(text, '.'); dot < text.len; dot = span_find(text, '.')) {
        char stem[LABEL_MAX];
        size_t len = 0;
        bool has_inner_capital = false;
        for (; len < dot && len < sizeof stem && ascii_is_alnum(text.ptr[dot - 1 - len]); len++) {
            const char *letter = text.ptr + dot - 1 - len;
            stem[sizeof stem - 1 - len] = ascii_lower(*letter);
            has_inner_capital |= ascii_is_lower(letter[0]) && ascii_is_upper(letter[1]);
        }
        struct span key = span_make(stem + sizeof stem - len, len);
        struct spelling *spelling = has_inner_capital ? table_find(&reader->names, key) : NULL;
        if (spelling)
            spelling->mentions->has_capitals = true;
        text = span_skip(text, dot + 1);
    }
}

/* The tokens are valid until the next part is read. */
static struct tokens read_part(struct reader *reader, struct span text, enum passage_kind kind)
{
    buffer_clear(&reader->folded);
    note_capitals(reader, text);
    fold_text(&reader->folded, text, kind);
    read_tokens(reader, buffer_span(&reader->folded));
    struct tokens tokens = tokens_in(&reader->tokens);
    for (size_t i = 0; i < reader->spelling_count; i++)
        reader->spellings[i].in_part = (struct in_part){0};
    for (size_t i = 0; i < tokens.count; i++)
        if (tokens.items[i].kind == TOKEN_NAME || tokens.items[i].kind == TOKEN_HOME_PAGE)
            observe(tokens, i);
    return tokens;
}

static void read_subject(struct reader *reader)
{
    struct quota quota = {.limits = reader->excerpt->limits};
    struct buffer subject = {0};
    words_add_decoded(&subject, buffer_span(&reader->excerpt->fields[KEPT_SUBJECT]), &quota);
    /* As in HTML, a line feed in a field is only white space. */
    struct tokens tokens = read_part(reader, buffer_span(&subject), PASSAGE_HTML);
    note_and_free(quota.limits, &subject);
    cues_collect(&reader->subject, tokens, 0, OPENING);
    for (size_t i = 0; i < reader->spelling_count; i++) {
        const struct spelling *spelling = &reader->spellings[i];
        spelling->mentions->in_subject |= spelling->in_part.times_named > 0;
        spelling->mentions->is_whole_subject |= spelling->in_part.is_whole_line;
    }
    if (tokens.count == 0)
        return;
    reader->topic.is_relayed = token_is(tokens.items, WORD_RELAYED);
    reader->topic.is_forward = token_is(tokens.items, WORD_FORWARD);
    reader->topic.is_service =
        cues_count(&reader->subject, WORD_SERVICE) > 0 || token_is(tokens.items, WORD_DESK);
}

/* True if a line starts with ">", or with words such as "Original message" or "Subject". */
static bool quotes_message(struct span folded, struct tokens tokens)
{
    for (size_t i = 0; i < tokens.count; i++)
        if (tokens.items[i].gap == GAP_LINE && token_is(&tokens.items[i], WORD_QUOTE))
            return true;
    return span_starts(folded, ">") || span_find_text(folded, "\n>") < folded.len;
}

static void read_body_part(struct reader *reader, const struct passage *passage)
{
    struct tokens tokens = read_part(reader, buffer_span(&passage->text), passage->kind);
    cues_collect(&reader->opening, tokens, 0, OPENING);
    reader->topic.quotes_message |= quotes_message(buffer_span(&reader->folded), tokens);
    size_t rows = 0;
    for (size_t i = 0; i < reader->spelling_count; i++)
        rows += reader->spellings[i].in_part.is_alone;
    bool is_short = reader->folded.len <= SHORT_PART + rows * ROW;
    reader->has_long_part |= !is_short;
    for (size_t i = 0; i < reader->spelling_count; i++) {
        const struct in_part *in_part = &reader->spellings[i].in_part;
        struct mentions *mentions = reader->spellings[i].mentions;
        if (in_part->times_named > mentions->times_named)
            mentions->times_named = in_part->times_named;
        mentions->is_alone |= in_part->is_alone;
        mentions->is_in_list |= in_part->is_alone && rows > 1;
        mentions->is_prominent |= in_part->occurrences > 0 && is_short;
    }
}

/* Dashboards carry names in their URLs too, but seldom beside "buy", "auction" or "domain". */
static bool speaks_of_selling(struct span page)
{
    unsigned classes = 0;
    for (; page.len; page = span_skip(page, span_count(page, is_word_byte) + 1)) {
        const struct phrase *phrase = words_take_phrase(&page);
        classes |= phrase ? phrase->classes : 0;
    }
    return (classes & (WORDS_OF_SELLING | WORDS_OF_DOMAINS)) &&
           !(classes & (WORD_SERVICE | WORD_DESK));
}

/* Looks for a listed name as a whole path segment or query value of another site's URL. */
static void read_page(struct reader *reader, struct span page)
{
    char host[HOST_SIZE];
    struct span rest = page;
    span_copy(span_cut(&rest, ' '), host, sizeof host);
    /* A web application shows its customers their own domains. */
    if (span_starts(page, "app."))
        return;
    while (rest.len) {
        /* A click tracker carries a whole URL, whose host is only where the link leads. */
        bool is_authority = span_take(&rest, "https://") || span_take(&rest, "http://");
        struct span piece = span_first(rest, span_find_any(rest, "/?&=#"));
        rest = span_skip(rest, piece.len + 1);
        struct spelling *spelling = is_authority ? NULL : table_find(&reader->names, piece);
        struct mentions *mentions = spelling ? spelling->mentions : NULL;
        /* Without its suffix the name may be any word, unless the text has named it in full. */
        if (mentions && !mentions->is_on_marketplace && !host_is_within(host, mentions->name) &&
            (span_has(piece, '.') || mentions->times_named > 0))
            mentions->is_on_marketplace = speaks_of_selling(page);
    }
}

static void read_pages(struct reader *reader, const struct passage *passage)
{
    buffer_clear(&reader->folded);
    fold_text(&reader->folded, buffer_span(&passage->text), PASSAGE_PAGES);
    for (struct span pages = buffer_span(&reader->folded); pages.len;)
        read_page(reader, span_cut(&pages, '\n'));
}

static void read_passages(struct reader *reader)
{
    const struct passage *first = reader->excerpt->passages;
    const struct passage *end = first + reader->excerpt->passage_count;
    for (const struct passage *passage = first; passage < end; passage++)
        if (passage->is_enclosed)
            reader->topic.quotes_message = true;
        else if (passage->kind != PASSAGE_PAGES)
            read_body_part(reader, passage);
    for (const struct passage *passage = first; passage < end; passage++)
        if (passage->kind == PASSAGE_PAGES)
            read_pages(reader, passage);
}

static void add_spelling(struct reader *reader, struct mentions *mentions, struct span text)
{
    if (table_find(&reader->names, text))
        return;
    struct spelling *spelling = &reader->spellings[reader->spelling_count];
    spelling->mentions = mentions;
    if (table_add(&reader->names, &spelling->entry, text))
        reader->spelling_count++;
    else
        *reader->excerpt->limits |= LIMIT_MEMORY;
}

/* Exact spellings go first, since müller.de and muller.de fold alike and both may be listed. */
static void add_spellings(struct reader *reader, struct mentions *mentions, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_spelling(reader, &mentions[i], span_of(mentions[i].name));
    for (size_t i = 0; i < count; i++) {
        struct span name = mentions[i].folded;
        add_spelling(reader, &mentions[i], name);
        if (span_find(name, '.') >= LEAST_STEM)
            add_spelling(reader, &mentions[i], span_cut(&name, '.'));
    }
}

struct topic mentions_read(struct mentions *mentions, size_t count, const struct excerpt *excerpt)
{
    struct reader reader = {.excerpt = excerpt,
                            .spellings = calloc(SPELLINGS * count, sizeof *reader.spellings)};
    if (!reader.spellings) {
        *excerpt->limits |= LIMIT_MEMORY;
        return (struct topic){0};
    }
    add_spellings(&reader, mentions, count);
    read_subject(&reader);
    read_passages(&reader);
    for (struct mentions *name = mentions; name < mentions + count; name++) {
        name->is_prominent |= name->in_subject && !reader.has_long_part;
        cues_add(&name->near, &reader.subject);
        /*
         * A name in the Subject, a table or a link has no sentence around it, so the opening words
         * of each part count as near it.
         */
        if (name->in_subject || name->is_alone || name->is_on_marketplace)
            cues_add(&name->near, &reader.opening);
    }
    note_and_free(excerpt->limits, &reader.folded);
    note_and_free(excerpt->limits, &reader.tokens);
    table_free(&reader.names);
    free(reader.spellings);
    return reader.topic;
}
