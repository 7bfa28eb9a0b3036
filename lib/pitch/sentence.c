#include "pitch/sentence.h"

#include <assert.h>

/* Distances and lengths, in tokens. */
enum { BESIDE = 6, LONGEST_SENTENCE = 25, SHORT_LINE = 4 };

/* How many words that have nothing to do with selling a name may share its line. */
enum { OTHER_WORDS_ON_A_ROW = 1, OTHER_WORDS_IN_A_SIGNATURE = 3 };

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

/* Counts the words that neither offer a name nor are in the `ignored` classes. */
static size_t count_other_words(struct tokens tokens, struct range line, unsigned ignored)
{
    size_t count = 0;
    ignored |= WORDS_OF_OFFERING | WORDS_OF_DOMAINS | WORD_FILLER;
    for (size_t i = line.start; i < line.end; i++)
        count += tokens.items[i].kind == TOKEN_WORD && !token_is(&tokens.items[i], ignored);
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

/* True for the last line, and for one under a short line such as the author's name. */
static bool is_closing_line(struct tokens tokens, struct range line)
{
    if (line.start < BESIDE || is_among_rows(tokens, line))
        return false;
    struct range above = range_around(tokens, line.start - 1, GAP_LINE);
    return line.end == tokens.count || above.end - above.start <= SHORT_LINE;
}

static uint64_t highest_price_beside(struct tokens tokens, size_t at)
{
    struct range sentence = range_around(tokens, at, GAP_SENTENCE);
    /* A price often has a sentence or a line of its own after the name's, as in "Asking $900". */
    size_t end = sentence.end;
    while (end < tokens.count && end < sentence.end + BESIDE &&
           token_is(&tokens.items[end], WORDS_OF_SELLING | WORD_FILLER))
        end++;
    uint64_t highest = 0;
    for (size_t i = sentence.start; i <= end && i < tokens.count; i++)
        if (token_is_price(&tokens.items[i]) && tokens.items[i].amount > highest)
            highest = tokens.items[i].amount;
    return highest;
}

struct usage sentence_read(struct tokens tokens, size_t at)
{
    assert(at < tokens.count);
    bool is_called_domain = has_neighbour(tokens, at, BEFORE, WORD_DOMAIN, 0);
    if (has_neighbour(tokens, at, BEFORE, WORD_PLACE, 0) ||
        (has_neighbour(tokens, at, AFTER, WORD_AGENT, 0) && !is_called_domain))
        return (struct usage){.is_site = true};
    struct range line = range_around(tokens, at, GAP_LINE);
    size_t other_words = count_other_words(tokens, line, WORD_DEAL);
    bool is_nearly_whole_line = other_words <= OTHER_WORDS_ON_A_ROW;
    uint64_t price = highest_price_beside(tokens, at);
    return (struct usage){
        .is_offered = is_said_of(tokens, at, WORDS_OF_OFFERING),
        .is_on_sale = is_said_of(tokens, at, WORD_SALE),
        .is_called_yours = has_neighbour(tokens, at, BEFORE, WORD_YOURS, WORD_DOMAIN),
        .is_whole_line = count_other_words(tokens, line, 0) == 0,
        .is_alone = is_nearly_whole_line || is_list_item(tokens, at, line),
        .is_signature = other_words <= OTHER_WORDS_IN_A_SIGNATURE && is_closing_line(tokens, line),
        .is_row = at == line.start && is_among_rows(tokens, line),
        .price = price,
    };
}
