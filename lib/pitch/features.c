#include "pitch/features.h"

#include <math.h>
#include <unistr.h>
#include <xxhash.h>

#include "result/roles.h"

/* Distances, in tokens. */
enum { PAIR = 4, BESIDE = 6, CLAUSE = 14, NEAR = 50, OPENING = 80, LINK_WORDS = 12 };

/* The features of a group share its length, so that a long text says no more than a short one. */
static const struct {
    const char *name;
    float length;
} groups[GROUP_COUNT] = {
    [GROUP_FACT] = {"fact", 1},
    [GROUP_BESIDE] = {"beside", 0.6F},
    [GROUP_SENTENCE] = {"sentence", 0.9F},
    [GROUP_CLAIM] = {"claim", 0.8F},
    [GROUP_SUBJECT] = {"subject", 0.8F},
    [GROUP_TEXT] = {"text", 1.4F},
    [GROUP_GIST] = {"gist", 1.2F},
    [GROUP_PAIR] = {"pair", 1},
    [GROUP_ACT] = {"act", 0.8F},
    [GROUP_QUESTION] = {"question", 0.6F},
    [GROUP_QUOTED] = {"quoted", 0.7F},
    [GROUP_LINK] = {"link", 0.8F},
};

struct reader {
    struct features *features;
    const struct mentions *mentions;
    const struct text *text;
};

/* A run of tokens. `end` is past the last. */
struct range {
    size_t start;
    size_t end;
};

static void add_words(struct features *features, enum feature_group group, const struct span *words,
                      size_t count)
{
    if (features->count == MAX_FEATURES)
        return;
    struct feature *feature = &features->items[features->count];
    size_t len = (size_t)(stpcpy(feature->text, groups[group].name) - feature->text);
    for (const struct span *word = words; word < words + count; len += word++->len) {
        if (len + 1 + word->len >= FEATURE_SIZE)
            return;
        feature->text[len++] = ' ';
        memcpy(feature->text + len, word->ptr, word->len);
    }
    /* The hash has no secret, so that a collision, which drops a feature, is the same each time. */
    uint32_t hash = (uint32_t)XXH3_64bits(feature->text, len) | 1U << 31;
    size_t slot = hash % COUNT_OF(features->seen);
    for (; features->seen[slot]; slot = (slot + 1) % COUNT_OF(features->seen))
        if (features->seen[slot] == hash)
            return;
    features->seen[slot] = hash;
    feature->len = (uint8_t)len;
    feature->group = group;
    features->count++;
}

#define ADD(reader, group, ...)                                                                    \
    add_words((reader)->features, group, (struct span[]){__VA_ARGS__},                             \
              COUNT_OF(((struct span[]){__VA_ARGS__})))

static bool is_person(const struct token *token)
{
    return token->class >= WORD_WE && token->class <= WORD_THEY;
}

/* The name's own tokens are spelled apart from those of other names. */
static struct span word_at(const struct reader *reader, size_t at)
{
    const struct token *token = &reader->text->tokens[at];
    if (!token->name || mentions_of(token) != reader->mentions)
        return token->text;
    return span_of(token->kind == TOKEN_NAME ? "<name>" : "<site>");
}

static bool has_class(const struct token *token)
{
    return token->class != WORD_OTHER && token->class < WORD_CURRENCY;
}

/* A word's class stands for it, if it has one. */
static struct span role_at(const struct reader *reader, size_t at)
{
    const struct token *token = &reader->text->tokens[at];
    return has_class(token) ? span_of(word_class_names[token->class]) : word_at(reader, at);
}

static struct range part_around(const struct text *text, size_t at)
{
    const size_t *start = text->starts;
    while (start[1] <= at)
        start++;
    return (struct range){start[0], start[1]};
}

static struct range within(const struct text *text, size_t at, size_t reach)
{
    struct range part = part_around(text, at);
    return (struct range){at - part.start > reach ? at - reach : part.start,
                          part.end - at > reach ? at + reach + 1 : part.end};
}

/* The sentence or the line that holds a token, with its stop, and no more than CLAUSE each way. */
static struct range unit_around(const struct text *text, size_t at, bool is_line)
{
    struct range most = within(text, at, CLAUSE), unit = {at, at + 1};
    const struct token *tokens = text->tokens;
    while (unit.start > most.start && !(is_line ? tokens[unit.start - 1].ends_line
                                                : tokens[unit.start - 1].kind == TOKEN_STOP))
        unit.start--;
    while (unit.end < most.end &&
           !(is_line ? tokens[unit.end - 1].ends_line : tokens[unit.end - 1].kind == TOKEN_STOP))
        unit.end++;
    return unit;
}

/* Adds each word, each pair, and each word with the last person before it in its sentence. */
static void add_text(const struct reader *reader, enum feature_group group, struct range range)
{
    struct span person = span_of(""), previous = span_of(".");
    for (size_t at = range.start; at < range.end; at++) {
        const struct token *token = &reader->text->tokens[at];
        struct span word = word_at(reader, at);
        ADD(reader, token->is_quoted ? GROUP_QUOTED : group, word);
        if (token->is_quoted)
            continue;
        ADD(reader, group, previous, word);
        if (person.len && token->kind < TOKEN_MARK)
            ADD(reader, group, person, span_of("~"), word);
        if (is_person(token) || token->kind == TOKEN_STOP)
            person = span_of(word_class_names[token->class]);
        previous = word;
    }
}

/*
 * Leaves out the words that have no class. Adds what remains of each sentence alone, in pairs and
 * in threes, and with a "~" in pairs that need not be neighbours. That tells who does what to what.
 */
static void add_outline(const struct reader *reader, enum feature_group group, struct range range)
{
    struct span before[3] = {span_of(".")}; /* the nearest first */
    for (size_t at = range.start; at < range.end; at++) {
        const struct token *token = &reader->text->tokens[at];
        if (token->is_quoted || token->kind == TOKEN_MARK ||
            (token->kind == TOKEN_WORD && !has_class(token)))
            continue;
        struct span role = role_at(reader, at);
        if (span_equal(role, before[0]))
            continue;
        reader->features->reasons |= token->class == WORD_DOMAIN ? REASON_DOMAIN_WORDS : 0;
        ADD(reader, group, role);
        ADD(reader, group, before[0], role);
        if (before[1].len)
            ADD(reader, group, before[1], before[0], role);
        for (size_t i = 0; i < COUNT_OF(before) && before[i].len > 1; i++)
            ADD(reader, group, before[i], span_of("~"), role);
        bool is_stop = token->kind == TOKEN_STOP;
        before[2] = before[1];
        before[1] = is_stop ? span_of("") : before[0];
        before[0] = is_stop ? span_of(".") : role;
    }
}

static bool is_party(const struct reader *reader, size_t at)
{
    return is_person(&reader->text->tokens[at]) || span_is(word_at(reader, at), "<name>");
}

/* Takes the word of trade at `at`, and the nearest party before it, as in "<we> <buy> <yours>". */
static void add_act(const struct reader *reader, struct span party, size_t at, size_t stop)
{
    const struct token *tokens = reader->text->tokens;
    struct span object = span_of("-"), act = role_at(reader, at);
    for (size_t i = stop < at + BESIDE ? stop : at + BESIDE; i > at; i--)
        if (is_party(reader, i) || tokens[i].class == WORD_DOMAIN || tokens[i].kind == TOKEN_PRICE)
            object = role_at(reader, i);
    ADD(reader, GROUP_ACT, party, act);
    ADD(reader, GROUP_ACT, party, act, object);
    ADD(reader, GROUP_ACT, party, act, tokens[stop].text);
    ADD(reader, GROUP_ACT, party, tokens[at].text, object);
}

/* Adds what one of the author's sentences says. `stop` is its last token. */
static void add_statement(const struct reader *reader, size_t start, size_t stop)
{
    const struct token *tokens = reader->text->tokens;
    struct span party = span_of("-");
    for (size_t at = start; at < stop; at++) {
        if (span_is(tokens[stop].text, "?"))
            ADD(reader, GROUP_QUESTION, role_at(reader, at));
        for (size_t i = at + 1; i <= at + PAIR && i <= stop; i++)
            if (has_class(&tokens[at]) || has_class(&tokens[i]))
                ADD(reader, GROUP_PAIR, role_at(reader, at), role_at(reader, i));
        if (tokens[at].class >= WORD_SELL && tokens[at].class <= WORD_AUCTION)
            add_act(reader, party, at, stop);
        if (is_party(reader, at))
            party = role_at(reader, at);
    }
}

static void add_passage(const struct reader *reader, enum feature_group group, struct range range)
{
    add_text(reader, group, range);
    add_outline(reader, GROUP_GIST, range);
    for (size_t at = range.start, start = at; at < range.end; at++) {
        const struct token *token = &reader->text->tokens[at];
        if (token->kind != TOKEN_STOP && at + 1 < range.end)
            continue;
        if (!token->is_quoted)
            add_statement(reader, start, at);
        start = at + 1;
    }
}

static void add_sentence(const struct reader *reader, size_t at)
{
    struct range sentence = unit_around(reader->text, at, false);
    add_text(reader, GROUP_SENTENCE, sentence);
    add_outline(reader, GROUP_CLAIM, sentence);
    struct span name = word_at(reader, at);
    for (size_t i = sentence.start; i < sentence.end; i++) {
        struct span word = word_at(reader, i);
        if (i + 2 >= at && i <= at && i + 2 < sentence.end)
            ADD(reader, GROUP_BESIDE, word, word_at(reader, i + 1), word_at(reader, i + 2));
        if (i != at && i + BESIDE >= at && i <= at + BESIDE)
            ADD(reader, GROUP_BESIDE, i < at ? word : name, span_of("~"), i < at ? name : word);
    }
}

static void add_link(const struct reader *reader, struct span page)
{
    for (size_t count = 0; page.len && count < LINK_WORDS; count++) {
        struct span word = span_first(page, span_count(page, ascii_is_alpha));
        if (word.len)
            ADD(reader, GROUP_LINK, word);
        page = span_skip(page, word.len + 1);
    }
}

/* What the places of a name have in common or add up to. */
struct layout {
    size_t in_body; /* the mentions in the first part that has any */
    bool in_subject, is_whole_subject, is_alone, is_in_list, is_last;
    bool is_aside; /* the message is about another name */
    uint32_t price_near, price_beside;
};

static size_t count_kind(const struct text *text, struct range range, enum token_kind kind)
{
    size_t count = 0;
    for (size_t at = range.start; at < range.end; at++)
        count += text->tokens[at].kind == kind;
    return count;
}

static uint32_t highest_price(const struct text *text, struct range range, uint32_t price)
{
    for (size_t at = range.start; at < range.end; at++)
        price = text->tokens[at].amount > price ? text->tokens[at].amount : price;
    return price;
}

static struct layout read_layout(const struct mentions *mentions, const struct text *text)
{
    struct layout layout = {0};
    size_t first_part = 0;
    for (const size_t *at = mentions->places; at < mentions->places + mentions->place_count; at++) {
        struct range line = unit_around(text, *at, true), near = within(text, *at, NEAR);
        struct range part = part_around(text, *at);
        bool is_alone = count_kind(text, line, TOKEN_WORD) <= 1;
        layout.price_near = highest_price(text, near, layout.price_near);
        layout.price_beside = highest_price(text, within(text, *at, BESIDE), layout.price_beside);
        if (*at < text->starts[1]) {
            layout.in_subject = true;
            layout.is_whole_subject |= is_alone;
            continue;
        }
        first_part = first_part ? first_part : part.end;
        layout.is_last |=
            is_alone && !layout.in_body && part.end - *at <= BESIDE && *at > part.start + BESIDE;
        layout.in_body += part.end == first_part;
        layout.is_alone |= is_alone;
        layout.is_in_list |=
            count_kind(text, within(text, *at, is_alone ? CLAUSE / 2 : 2), TOKEN_NAME) > 1;
    }
    layout.is_aside = mentions->is_outranked && !layout.in_subject && !layout.is_in_list &&
                      !layout.price_beside && !mentions->page.len;
    return layout;
}

/* A seller's mail often asks somewhat more or less than the record does. */
static bool is_close(uint64_t quoted, uint64_t listed)
{
    return quoted > 0 && quoted >= listed / 2 && quoted <= listed * 2;
}

static void add_facts(const struct reader *reader, const struct layout *layout,
                      const struct candidate *candidate, const struct parties *parties)
{
    const struct mentions *mentions = reader->mentions;
    const struct text *text = reader->text;
    bool is_named = mentions->standing == STANDS_NAMED;
    const struct {
        bool holds;
        unsigned reason;
        const char *name;
    } facts[] = {
        {true, 0, "any"},
        {is_named, REASON_NAMED, "named"},
        {layout->in_subject, REASON_SUBJECT, "subject"},
        {layout->is_whole_subject, REASON_SUBJECT, "whole-subject"},
        {is_named && layout->in_body + layout->in_subject > 1, REASON_REPEATED, "repeated"},
        {is_named && layout->is_alone, REASON_ALONE, "alone"},
        {is_named && layout->is_in_list, REASON_LIST, "list"},
        {mentions->has_capitals, REASON_CAPITALS, "capitals"},
        {layout->price_near > 0, REASON_PRICE, "price"},
        {layout->price_beside > 0, REASON_PRICE, "price-beside"},
        {is_close(layout->price_beside, candidate->listed_price), REASON_LISTED_PRICE,
         "listed-price"},
        {mentions->page.len > 0, REASON_MARKETPLACE, "marketplace"},
        {candidate->gives_sales_page, REASON_SALE_CONTACT, "sale-contact"},
        {candidate->is_targeted, REASON_TARGETED, "targeted"},
        {parties->is_from_free_mail && !parties->is_to_free_mail, REASON_FREE_MAIL, "free-mail"},
        {mentions->standing == STANDS_NOWHERE, 0, "not-in-text"},
        {mentions->standing == STANDS_QUOTED, 0, "only-quoted"},
        {mentions->standing == STANDS_LINKED, 0, "only-linked"},
        {layout->is_last, 0, "signature"},
        {layout->is_aside, 0, "aside"},
        {!layout->in_subject && count_kind(text, (struct range){0, text->starts[1]}, TOKEN_NAME), 0,
         "subject-names-another"},
        {text->has_enclosure, 0, "message-attached"},
        /* A mail server's name in HELO is not the author's. */
        {candidate->roles & SENDER_ROLES & ~ROLE_HELO, 0, "senders-domain"},
        {parties->is_from_colleague, 0, "from-colleague"},
        {parties->is_from_relative, 0, "from-similar-domain"},
        {parties->is_to_free_mail, 0, "to-free-mail"},
        {parties->answers_recipient, 0, "answers-recipient"},
        {parties->traits & TRAIT_DISCUSSION_LIST, 0, "discussion-list"},
        {parties->traits & TRAIT_AUTOMATIC, 0, "automatic"},
    };
    for (size_t i = 0; i < COUNT_OF(facts); i++) {
        if (facts[i].holds) {
            ADD(reader, GROUP_FACT, span_of(facts[i].name));
            reader->features->reasons |= facts[i].reason;
        }
    }
}

static void set_values(struct features *features)
{
    enum { DAMPING = 6 }; /* A word or two must not count as much as a sentence. */
    size_t counts[GROUP_COUNT] = {0};
    float values[GROUP_COUNT];
    for (size_t i = 0; i < features->count; i++)
        counts[features->items[i].group]++;
    for (size_t group = 0; group < GROUP_COUNT; group++)
        values[group] = groups[group].length /
                        (group == GROUP_FACT ? 1 : sqrtf((float)counts[group] + DAMPING));
    for (size_t i = 0; i < features->count; i++)
        features->items[i].value = values[features->items[i].group];
}

/* Adds the words beyond the name's own sentences. */
static void add_context(const struct reader *reader, const struct layout *layout,
                        const struct candidate *candidate)
{
    const struct mentions *mentions = reader->mentions;
    const struct text *text = reader->text;
    bool is_shown = mentions->place_count || mentions->page.len || candidate->gives_sales_page;
    if (is_shown && text->starts[1])
        add_passage(reader, GROUP_SUBJECT, within(text, 0, NEAR));
    for (size_t i = 0, done = 0; i < mentions->place_count; i++) {
        struct range near = within(text, mentions->places[i], NEAR);
        add_passage(reader, GROUP_TEXT,
                    (struct range){near.start > done ? near.start : done, near.end});
        done = near.end;
    }
    /* A name in the Subject, a table or a link has no words around it, so the opening ones count.
     */
    if (is_shown && (layout->in_subject || layout->is_alone || mentions->standing <= STANDS_QUOTED))
        for (size_t part = 1; part < text->part_count; part++)
            if (text->starts[part] < text->starts[part + 1])
                add_passage(reader, GROUP_TEXT, within(text, text->starts[part], OPENING));
}

void features_find(struct features *features, const struct candidate *candidate,
                   const struct mentions *mentions, const struct text *text,
                   const struct parties *parties)
{
    const struct reader reader = {features, mentions, text};
    features->count = features->reasons = 0;
    memset(features->seen, 0, sizeof features->seen);
    struct layout layout = read_layout(mentions, text);
    add_facts(&reader, &layout, candidate, parties);
    add_link(&reader, mentions->page);
    for (size_t i = 0; i < mentions->place_count && mentions->standing != STANDS_QUOTED; i++)
        add_sentence(&reader, mentions->places[i]);
    if (!layout.is_aside || candidate->gives_sales_page)
        add_context(&reader, &layout, candidate);
    set_values(features);
}

bool feature_is_possible(struct span text)
{
    bool is_text = !u8_check((const uint8_t *)text.ptr, text.len);
    for (size_t i = 0; i < text.len; i++)
        is_text &= span_at(text, i) >= ' ';
    struct span name = span_cut(&text, ' ');
    for (size_t group = 0; group < GROUP_COUNT; group++)
        if (span_is(name, groups[group].name))
            return is_text && text.len > 0;
    return false;
}
