#include "extract/text/prose.h"

#include <assert.h>
#include <unistr.h>

#include "base/scan.h"
#include "base/text.h"
#include "extract/text/folded_url.h"
#include "extract/text/letters.h"
#include "extract/text/phone.h"
#include "extract/text/spelled_name.h"
#include "extract/text/text_path.h"
#include "extract/text/word.h"
#include "extract/work.h"
#include "url/url.h"

/*
 * When a word overflows, this much of its end is kept. That is longer than any host, so the cut
 * cannot turn the end of a long name into a valid one.
 */
enum { KEPT = 300, UTF8_MAX = 4 };

struct prose {
    struct stream stream;
    struct link link;
    enum { IN_WORD, AFTER_COLON, IN_PATH } state;
    bool in_token;           /* something has been read since the last white space */
    bool after_unspaced;     /* the last letter was LETTER_UNSPACED */
    bool is_bracketed;       /* the URL follows '<', and so may go on in the next line */
    size_t wrapped_at;       /* the word's length at that line end, or SIZE_MAX */
    bool is_web_scheme;      /* the word before the last colon was "http" or the like */
    bool has_full_stop;      /* an ideographic full stop has served as a dot in this word */
    bool at_link_start;      /* the next text is the first of an HTML link */
    bool expects_content_id; /* the next word follows "Content-ID:" or "cid:" */
    unsigned scheme_slashes; /* how many follow the last colon */
    struct text_path path;
    struct word word;

    /* These look across words. They are much faster on a batch than on HTML's short pieces. */
    struct phone_scanner phones;
    struct spelled_scanner spelled;
    struct folded_url folded;
    size_t batch_len;
    char batch[512];
};

static bool is_complete(const struct prose *prose)
{
    return word_is_complete(&prose->word, prose->link.findings);
}

static void begin_word(struct prose *prose, enum word_kind kind, int before)
{
    struct word *word = &prose->word;
    word->kind = kind;
    word->len = word->host_at = word->name_end = word->block_at = 0;
    word->has_dot = prose->after_unspaced = prose->has_full_stop = false;
    prose->wrapped_at = SIZE_MAX;
    word->before = before;
    prose->state = IN_WORD;
}

/* Reads what follows the last styled block inside the word as a word of its own. */
static void read_last_block(const struct prose *prose, int after)
{
    const struct word *word = &prose->word;
    if (word->block_at <= word->host_at || word->block_at >= word->len)
        return;
    struct word block = {
        .before = ' ', .len = word->len - word->block_at, .has_dot = word->has_dot};
    memcpy(block.text, word->text + word->block_at, block.len);
    struct link link = prose->link;
    struct found_host *host = NULL;
    word_read(&block, after, &link, &host);
}

/* Returns false if the word is to be ignored. */
static bool settle_word(struct prose *prose, int *after)
{
    struct word *word = &prose->word;
    bool is_content_id = prose->expects_content_id && word->kind == WORD_ADDRESS;
    prose->expects_content_id = false;
    read_last_block(prose, *after);
    /* If joining text across a tag spoils a name, a style sheet probably keeps the two apart. */
    if (word->name_end > word->host_at && word->name_end < word->len && !is_complete(prose)) {
        word->len = word->name_end;
        *after = ' ';
    }
    return !is_content_id;
}

static void end_word(struct prose *prose, int after)
{
    struct word *word = &prose->word;
    struct link link = prose->link;
    struct found_host *host = NULL;
    bool is_url = word->len && settle_word(prose, &after) && word_read(word, after, &link, &host);
    bool is_slash = url_is_slash(after);
    word->is_rooted = is_slash && word->len == 0 && (word->slashes == 0 || word->is_rooted);
    word->slashes += is_slash;
    begin_word(prose, WORD_PLAIN, after);
    if (is_url && url_ends_authority(after)) {
        prose->state = IN_PATH;
        text_path_begin(&prose->path, &link, host, (char)after);
    } else if (is_url) {
        path_read(&link, host, span_of(""));
    }
}

static void make_room(struct prose *prose)
{
    struct word *word = &prose->word;
    char kept[KEPT];
    assert(word->len >= KEPT);
    memcpy(kept, word->text + word->len - KEPT, KEPT);
    end_word(prose, OTHER_SCRIPT);
    memcpy(word->text, kept, KEPT);
    word->len = KEPT;
    word->has_dot = span_has(span_make(kept, KEPT), '.');
}

/*
 * The end of an overlong authority is dropped. Its host is either at its start, or after an '@',
 * which starts the word afresh.
 */
static void add_character(struct prose *prose, uint32_t c)
{
    struct word *word = &prose->word;
    if (word->len + UTF8_MAX > WORD_SIZE) {
        if (word_is_authority(word))
            return;
        make_room(prose);
    }
    word->len += (size_t)u8_uctomb((uint8_t *)word->text + word->len, c, UTF8_MAX);
    word->has_dot |= c == '.';
}

static bool is_www(const struct word *word)
{
    struct span text = span_make(word->text, word->len);
    return span_starts_nocase(text, "www.") || span_is_nocase(text, "www");
}

/* True if a scheme, an '@' or "www." has shown that a host is being read. */
static bool has_url_prefix(const struct word *word)
{
    return word->kind != WORD_PLAIN || is_www(word);
}

/* A change to or from a script without spaces ends a word, unless a host plainly goes on. */
static void read_letter(struct prose *prose, uint32_t c, bool is_unspaced)
{
    const struct word *word = &prose->word;
    bool starts_label = word_is_authority(word) && word->len && word->text[word->len - 1] == '.';
    if (is_unspaced != prose->after_unspaced && !starts_label &&
        (is_unspaced ? is_complete(prose) : !has_url_prefix(word)))
        end_word(prose, OTHER_SCRIPT);
    add_character(prose, c);
    prose->after_unspaced = is_unspaced;
}

static void read_punctuation(struct prose *prose, uint32_t c)
{
    if (c != '.' && prose->word.len > KEPT && !word_is_authority(&prose->word)) {
        end_word(prose, (int)c);
        return;
    }
    add_character(prose, c);
    prose->after_unspaced = false;
}

static void read_full_stop(struct prose *prose)
{
    prose->has_full_stop = true;
    read_punctuation(prose, '.');
}

/* RFC 3986, appendix C: a URL in angle brackets may go on after a line end and an indent. */
static bool continues_in_next_line(struct prose *prose, uint32_t c)
{
    const struct word *word = &prose->word;
    if (!word_is_authority(word) || !prose->is_bracketed)
        return false;
    if (prose->wrapped_at == SIZE_MAX && (c == '\r' || c == '\n') && !is_complete(prose))
        prose->wrapped_at = word->len;
    return prose->wrapped_at == word->len;
}

static void read_at_sign(struct prose *prose)
{
    struct word *word = &prose->word;
    if (word_is_authority(word)) {
        begin_word(prose, word->kind, '@');
        return;
    }
    if (word->kind == WORD_ADDRESS) {
        end_word(prose, '@');
    } else if (word->len == 0 && word->before != '"') {
        word->before = '@';
        return;
    }
    if (word->len > KEPT)
        word->len = 0;
    word->name_end = word->block_at = 0;
    add_character(prose, '@');
    word->kind = WORD_ADDRESS;
    word->host_at = word->len;
    word->has_dot = prose->after_unspaced = false;
}

static void read_colon(struct prose *prose)
{
    struct word *word = &prose->word;
    size_t scheme = url_trailing_scheme_length(span_make(word->text, word->len));
    if (scheme == 0 && word_is_authority(word)) {
        add_character(prose, ':');
        return;
    }
    bool may_be_scheme = word->len && ascii_is_alnum(word->text[word->len - 1]);
    prose->is_bracketed = word->before == '<';
    prose->is_web_scheme = scheme > 0;
    prose->scheme_slashes = 0;
    struct span label = span_make(word->text, word->len);
    bool names_content_id = span_is_nocase(label, "cid") || span_is_nocase(label, "Content-ID");
    word->len -= scheme;
    end_word(prose, ':');
    prose->expects_content_id = names_content_id;
    if (may_be_scheme)
        prose->state = AFTER_COLON;
}

static void end_slashes(struct prose *prose)
{
    if (prose->is_web_scheme && prose->scheme_slashes)
        begin_word(prose, WORD_AUTHORITY, '/');
    else if (prose->scheme_slashes == 2)
        begin_word(prose, WORD_APP_AUTHORITY, '/');
    else
        begin_word(prose, WORD_PLAIN, prose->scheme_slashes ? '/' : ':');
}

static void read_break(struct prose *prose, uint32_t c)
{
    struct word *word = &prose->word;
    if (c == '@') {
        read_at_sign(prose);
    } else if (c == ':') {
        read_colon(prose);
    } else if (!ascii_is_space((int)c)) {
        end_word(prose, (int)c);
    } else if (!continues_in_next_line(prose, c)) {
        end_word(prose, ' ');
        word->slashes = 0;
        prose->in_token = false;
    }
}

static void read_character(struct prose *prose, uint32_t c)
{
    work_spend(prose->link.findings, c < 0x80 ? 2 * WORK_STEP : WORK_CHARACTER);
    enum letter_class class = letter_classify(&c);
    if (class == LETTER_INVISIBLE)
        return;
    if (prose->state == AFTER_COLON && url_is_slash((int)c)) {
        prose->scheme_slashes++;
        return;
    }
    if (prose->state == AFTER_COLON)
        end_slashes(prose);
    if (class == LETTER_PLAIN || class == LETTER_UNSPACED)
        read_letter(prose, c, class == LETTER_UNSPACED);
    else if (class == LETTER_DOT || class == LETTER_ATOM)
        read_punctuation(prose, c);
    else if (class == LETTER_FULL_STOP && has_url_prefix(&prose->word) &&
             (prose->has_full_stop || !word_ends_in_suffix(&prose->word, prose->link.findings)))
        read_full_stop(prose);
    else if (class == LETTER_SYMBOL && word_is_authority(&prose->word) && !is_complete(prose))
        add_character(prose, c);
    else
        read_break(prose, c);
}

static void end_path(struct prose *prose)
{
    text_path_end(&prose->path);
    prose->word.slashes = 0;
    begin_word(prose, WORD_PLAIN, ' ');
}

/* Does what text_take_character does, but spares ASCII the call. */
static uint32_t take_character(struct span *text)
{
    int first = span_at(*text, 0);
    if (first >= 0x80)
        return text_take_character(text);
    *text = span_skip(*text, 1);
    return (uint32_t)first;
}

/* Does what read_letter does for a run of ASCII letters and digits, but faster. */
static void take_ascii_letters(struct prose *prose, struct span *text)
{
    struct word *word = &prose->word;
    if (prose->state != IN_WORD || prose->after_unspaced)
        return;
    size_t len = word->len;
    size_t count = 0;
    for (; len + UTF8_MAX <= WORD_SIZE && ascii_is_alnum(span_at(*text, count)); count++)
        word->text[len++] = text->ptr[count];
    word->len = len;
    *text = span_skip(*text, count);
}

/*
 * Matches a dot, and the first byte of each dot beyond ASCII. A token also matters if it has a
 * percent-escape, the bracket of a URL that may span lines, or the colon of a scheme or of
 * "Content-ID:".
 */
static inline scan_matches may_matter(scan_bytes c)
{
    return (c == '.') | (c == '%') | (c == '<') | (c == ':') | ((c | 1) == 0xe3) | (c == 0xef);
}

static bool is_only_punctuation(struct span text, size_t at)
{
    int next = span_at(text, at + 1);
    if (span_at(text, at) == ':')
        return !url_is_slash(next) && !span_ends_nocase(span_first(text, at), "-ID") &&
               !span_ends_nocase(span_first(text, at), "cid");
    /* No suffix starts with a digit. */
    return span_at(text, at) == '.' && (ascii_is_space(next) || ascii_is_digit(next));
}

/* Passes over the tokens that have no dot inside, and so no host. */
static struct span skip_dotless_tokens(struct findings *findings, struct span text)
{
    size_t at = scan_find(text, may_matter);
    for (; is_only_punctuation(text, at); work_spend(findings, WORK_STEP))
        at += 1 + scan_find(span_skip(text, at + 1), may_matter);
    while (at && !ascii_is_space(text.ptr[at - 1]))
        at--;
    return span_skip(text, at);
}

static void end_token(struct prose *prose)
{
    if (prose->state == IN_PATH)
        end_path(prose);
    prose->is_bracketed = false;
    read_character(prose, ' ');
}

static void scan(struct prose *prose, struct span text)
{
    phone_scanner_write(&prose->phones, text);
    spelled_scanner_write(&prose->spelled, text);
    folded_url_write(&prose->folded, text);
}

static void scan_in_batches(struct prose *prose, struct span text)
{
    if (text.len > sizeof prose->batch - prose->batch_len) {
        scan(prose, span_make(prose->batch, prose->batch_len));
        prose->batch_len = 0;
    }
    if (text.len > sizeof prose->batch) {
        scan(prose, text);
        return;
    }
    memcpy(prose->batch + prose->batch_len, text.ptr, text.len);
    prose->batch_len += text.len;
}

static void prose_write(void *self, struct span text)
{
    struct prose *prose = self;
    if (findings_are_closed(prose->link.findings))
        return;
    work_spend(prose->link.findings, WORK_STEP + text.len * 2 * WORK_SCANNED_BYTE);
    scan_in_batches(prose, text);
    if (!prose->in_token)
        text = span_skip(text, span_count(text, ascii_is_space));
    if (text.len == 0)
        return;
    /* A link's text stands out, so it starts a new word unless it plainly continues one. */
    if (prose->at_link_start && !span_starts(text, ".") && !has_url_prefix(&prose->word) &&
        prose->state == IN_WORD)
        end_token(prose);
    prose->at_link_start = false;
    while (text.len) {
        if (prose->state == IN_PATH) {
            text_path_take(&prose->path, &text);
            if (text.len)
                end_path(prose);
        } else if (!prose->in_token) {
            if (!prose->expects_content_id)
                text = skip_dotless_tokens(prose->link.findings, text);
            prose->in_token = text.len > 0;
        } else {
            take_ascii_letters(prose, &text);
            if (text.len)
                read_character(prose, take_character(&text));
        }
    }
}

static void prose_finish(void *self)
{
    struct prose *prose = self;
    end_token(prose);
    scan(prose, span_make(prose->batch, prose->batch_len));
    phone_scanner_break(&prose->phones);
    spelled_scanner_finish(&prose->spelled);
}

static void prose_release(void *self)
{
    struct prose *prose = self;
    buffer_free(&prose->path.reader.window);
    buffer_free(&prose->spelled.window);
    buffer_free(&prose->folded.joined);
}

struct stream *prose_stream(struct findings *findings)
{
    static const struct stream_type type = {sizeof(struct prose), prose_write, prose_finish,
                                            prose_release};
    struct prose *prose = stream_new(&type, &findings->limits);
    if (!prose)
        return NULL;
    prose->link = link_for(findings, ROLE_LINK);
    prose->phones.findings = prose->spelled.findings = prose->folded.findings = findings;
    begin_word(prose, WORD_PLAIN, ' ');
    return &prose->stream;
}

void prose_note_tag(struct stream *prose, bool is_styled_as_block)
{
    struct prose *self = (struct prose *)prose;
    if (!self || !self->in_token)
        return;
    struct word *word = &self->word;
    if (self->state == IN_PATH && is_styled_as_block)
        end_token(self);
    if (self->state != IN_WORD || word->len == 0)
        return;
    if (word->has_dot && word->name_end != word->len &&
        word_ends_in_suffix(word, self->link.findings))
        word->name_end = word->len;
    if (!is_styled_as_block || word->block_at == word->len)
        return;
    read_last_block(self, ' ');
    word->block_at = word->len;
    struct link link = self->link;
    struct found_host *host = NULL;
    if (is_complete(self))
        word_read(word, ' ', &link, &host);
}

void prose_collect_hosts(struct stream *prose, struct host_set *collected)
{
    struct prose *self = (struct prose *)prose;
    if (!self)
        return;
    if (self->state == IN_PATH || is_complete(self))
        end_token(self);
    self->link.collected = collected;
    self->at_link_start = collected != NULL;
}
