#include "pitch/mentions.h"

#include "mail/encoding/encoded_words.h"
#include "names/host.h"
#include "pitch/fold.h"

/* One spelling of a listed name, in the table that the tokens point into. */
struct spelling {
    struct table_entry entry;
    struct mentions *mentions;
};

static void add_spelling(struct table *names, struct mentions *mentions, struct span text,
                         struct arena *arena)
{
    struct spelling *spelling =
        table_find(names, text) ? NULL : table_add_new(names, arena, text, sizeof *spelling);
    if (spelling)
        spelling->mentions = mentions;
}

/* Exact spellings go first, since müller.de and muller.de fold alike and both may be listed. */
static void add_spellings(struct table *names, struct mentions *mentions, size_t count,
                          struct arena *arena)
{
    for (size_t i = 0; i < 2 * count; i++) {
        struct mentions *each = &mentions[i < count ? i : i - count];
        struct span name = i < count ? span_of(each->name) : fold_name(each->name, arena);
        add_spelling(names, each, name, arena);
        add_spelling(names, NULL, span_cut(&name, '.'), arena);
    }
}

static struct mentions *find_name(const struct table *names, struct span name)
{
    span_take(&name, "www.");
    const struct spelling *spelling = table_find(names, name);
    return spelling ? spelling->mentions : NULL;
}

static bool is_name_byte(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '.';
}

/* Sellers write BlueWidgets.com. This reads the text as it was sent, since folding loses that. */
static void note_capitals(const struct table *names, struct span text)
{
    for (size_t at = 1; at < text.len; at++) {
        if (!ascii_is_upper(text.ptr[at]) || !ascii_is_lower(text.ptr[at - 1]))
            continue;
        while (at > 0 && is_name_byte(text.ptr[at - 1]))
            at--;
        char name[HOST_SIZE];
        size_t len = 0;
        for (; is_name_byte(span_at(text, at)); at++)
            if (len < sizeof name)
                name[len++] = (char)ascii_lower(text.ptr[at]);
        struct mentions *mentions =
            find_name(names, span_make(name, len - (len && name[len - 1] == '.')));
        if (mentions)
            mentions->has_capitals = true;
    }
}

/* Looks for a listed name as a whole path segment or query value of another site's URL. */
static void read_page(const struct table *names, struct span page)
{
    char host[HOST_SIZE];
    struct span rest = page;
    span_copy(span_cut(&rest, ' '), host, sizeof host);
    while (rest.len) {
        /* A click tracker carries a whole URL, whose host is only where the link leads. */
        bool is_authority = span_take(&rest, "https://") || span_take(&rest, "http://");
        struct span piece = span_first(rest, span_find_any(rest, "/?&=#"));
        rest = span_skip(rest, piece.len + 1);
        struct mentions *mentions = is_authority ? NULL : find_name(names, piece);
        if (mentions && !mentions->page.len && !host_is_within(host, mentions->name))
            mentions->page = page;
    }
}

struct mentions *mentions_of(const struct token *token)
{
    return ((struct spelling *)token->name)->mentions;
}

static void note_place(const struct token *token, size_t at)
{
    struct mentions *mentions = mentions_of(token);
    enum standing standing = token->is_quoted            ? STANDS_QUOTED
                             : token->kind == TOKEN_LINK ? STANDS_LINKED
                                                         : STANDS_NAMED;
    if (standing > mentions->standing) {
        mentions->standing = standing;
        mentions->place_count = 0;
    }
    if (standing == mentions->standing && mentions->place_count < MAX_PLACES)
        mentions->places[mentions->place_count++] = at;
}

/* All is folded before any is cut, since tokens point into a buffer that moves as it grows. */
static void read_parts(struct text *text, const struct passage *parts, size_t count,
                       const struct table *names)
{
    size_t ends[MAX_PASSAGES + 1];
    for (size_t i = 0; i < count; i++) {
        text->has_enclosure |= parts[i].is_enclosed;
        if (!parts[i].is_enclosed)
            fold_text(&text->folded, buffer_span(&parts[i].text), parts[i].kind);
        ends[i] = text->folded.len;
    }
    for (size_t i = 0; i < count; i++) {
        struct span part =
            span_skip(span_first(buffer_span(&text->folded), ends[i]), i ? ends[i - 1] : 0);
        if (parts[i].kind == PASSAGE_PAGES) {
            while (part.len)
                read_page(names, span_cut(&part, '\n'));
        } else if (!parts[i].is_enclosed) {
            note_capitals(names, buffer_span(&parts[i].text));
            tokens_read(&text->storage, part, names);
            text->starts[++text->part_count] = text->storage.len / sizeof(struct token);
        }
    }
}

void mentions_read(struct text *text, struct mentions *mentions, size_t count,
                   const struct excerpt *excerpt, struct arena *arena)
{
    struct table names = {0};
    add_spellings(&names, mentions, count, arena);
    /* As in HTML, a line feed in the Subject is only white space. */
    struct passage parts[MAX_PASSAGES + 1] = {{.kind = PASSAGE_HTML}};
    memcpy(parts + 1, excerpt->passages, sizeof excerpt->passages);
    words_add_decoded(&parts[0].text, buffer_span(&excerpt->fields[KEPT_SUBJECT]),
                      &(struct quota){.limits = excerpt->limits});
    read_parts(text, parts, excerpt->passage_count + 1, &names);
    note_and_free(excerpt->limits, &parts[0].text);
    note_if_failed(excerpt->limits, &text->folded);
    note_if_failed(excerpt->limits, &text->storage);
    table_free(&names);

    text->tokens = (const struct token *)text->storage.data;
    for (size_t at = 0; !text->storage.failed && at < text->starts[text->part_count]; at++)
        if (text->tokens[at].name)
            note_place(&text->tokens[at], at);
}

void text_free(struct text *text)
{
    buffer_free(&text->folded);
    buffer_free(&text->storage);
}
