#include "pitch/sentence.h"

#include <assert.h>

/* Distances and lengths, in tokens. */
enum { BESIDE = 6, SIGNATURE = 20, LONGEST_SENTENCE = 25, OTHER_WORDS_ON_A_ROW = 1 };

/* The tokens from `start` up to `end`, which is not included. */
struct range {
    size_t start;
    size_t end;
};

/* The sentence or the line that a token stands in, as far as it is within reach. */
static struct range range_around(struct tokens tokens, size_t at, enum gap boundary)
{
    struct range range = {at, at + 1};
    while (range.start > 0 && at - range.start < LONGEST_SENTENCE &&
           tokens.items[range.start].gap < boundary)
        range.start--;
    while (range.end < tokens.count && range.end - at < LONGEST_SENTENCE &&
           tokens.items[range.end].gap < boundary)
        range.end++;
    return range;
}

static bool is_name(const struct token *token)
{
    return token->kind == TOKEN_NAME || token->kind == TOKEN_OTHER_NAME;
}

enum side { BEFORE, AFTER };

/*
 * True if a word of the `wanted` classes stands on that side of the name in its sentence, with
 * nothing between them but words of the `passed` classes and other names.
 */
static bool has_neighbour(struct tokens tokens, size_t at, enum side side, unsigned wanted,
                          unsigned passed)
{
    struct range sentence = range_around(tokens, at, GAP_SENTENCE);
    size_t room = side == BEFORE ? at - sentence.start : sentence.end - at - 1;
    for (size_t distance = 1; distance <= room && distance <= BESIDE; distance++) {
        const struct token *token = &tokens.items[side == BEFORE ? at - distance : at + distance];
        if (token_is(token, wanted))
            return true;
        if (!is_name(token) && !token_is(token, passed))
            break;
    }
    return false;
}

static bool is_said_of(struct tokens tokens, size_t at, unsigned classes)
{
    return has_neighbour(tokens, at, BEFORE, classes, WORD_DOMAIN | WORD_FILLER) ||
           has_neighbour(tokens, at, AFTER, classes, WORD_DOMAIN | WORD_FILLER);
}

static size_t count_other_words(struct tokens tokens, struct range line)
{
    size_t count = 0;
    for (size_t i = line.start; i < line.end; i++)
        count += tokens.items[i].kind == TOKEN_WORD &&
                 !token_is(&tokens.items[i], WORDS_OF_SELLING | WORDS_OF_DOMAINS | WORD_FILLER);
    return count;
}

/* True if the name starts a line that a price ends, or follows another name in a run. */
static bool is_list_item(struct tokens tokens, size_t at, struct range line)
{
    if (at == line.start)
        return token_is_price(&tokens.items[line.end - 1]);
    const struct token *previous = &tokens.items[at - 1];
    return previous->kind == TOKEN_NAME && previous->name != tokens.items[at].name;
}

/* True if the line before this one or the line after it starts with a name too. */
static bool is_among_rows(struct tokens tokens, struct range line)
{
    if (line.end < tokens.count && is_name(&tokens.items[line.end]))
        return true;
    return line.start > 0 &&
           is_name(&tokens.items[range_around(tokens, line.start - 1, GAP_LINE).start]);
}

static uint64_t highest_price_beside(struct tokens tokens, size_t at)
{
    struct range sentence = range_around(tokens, at, GAP_SENTENCE);
    /* A price often has a short sentence or a cell of its own, right after the name. */
    size_t end = sentence.end > at + BESIDE ? sentence.end : at + BESIDE;
    uint64_t highest = 0;
    for (size_t i = sentence.start; i < end && i < tokens.count; i++)
        if (token_is_price(&tokens.items[i]) && tokens.items[i].amount > highest)
            highest = tokens.items[i].amount;
    return highest;
}

struct usage sentence_read(struct tokens tokens, size_t at)
{
    assert(at < tokens.count);
    if (has_neighbour(tokens, at, BEFORE, WORD_PLACE, 0) ||
        has_neighbour(tokens, at, AFTER, WORD_AGENT, 0))
        return (struct usage){.is_site = true};
    struct range line = range_around(tokens, at, GAP_LINE);
    size_t other_words = count_other_words(tokens, line);
    bool is_nearly_whole_line = other_words <= OTHER_WORDS_ON_A_ROW;
    uint64_t price = highest_price_beside(tokens, at);
    return (struct usage){
        .is_offered = is_said_of(tokens, at, WORDS_OF_OFFERING),
        .is_on_sale = is_said_of(tokens, at, WORD_SALE),
        .is_called_yours = has_neighbour(tokens, at, BEFORE, WORD_YOURS, WORD_DOMAIN),
        .is_whole_line = other_words == 0,
        .is_alone = is_nearly_whole_line || is_list_item(tokens, at, line),
        .is_signature = is_nearly_whole_line && at >= BESIDE && at + SIGNATURE >= tokens.count,
        .is_in_price_list = at == line.start && price > 0 && is_among_rows(tokens, line),
        .price = price,
    };
}
