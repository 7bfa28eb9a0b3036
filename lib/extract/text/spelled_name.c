#include "extract/text/spelled_name.h"

#include <assert.h>
#include <unistr.h>

#include "base/scan.h"
#include "base/text.h"
#include "extract/text/bare_name.h"
#include "extract/text/letters.h"
#include "extract/text/spelled_evidence.h"
#include "extract/work.h"
#include "names/host.h"

enum {
    WINDOW = 4096,
    CONTEXT = 320, /* how far a name and its neighbours may reach on each side of its first dot */
    MAX_DOTS = 6,
    MAX_BLANKS = 3,
    NO_BREAK_SPACE_END = 0xa0, /* the last of its two bytes in UTF-8 */
};

struct dot {
    enum disguise disguise;
    struct span word;
};

/* Returns true if there were any. */
static bool take_blanks(struct span *rest)
{
    size_t count = 0;
    for (; count < MAX_BLANKS; count++) {
        if (ascii_is_space(span_at(*rest, 0)))
            *rest = span_skip(*rest, 1);
        else if (!span_take(rest, "\u00a0"))
            break;
    }
    return count > 0;
}

static bool take_dot_word(struct span *rest, struct span *word)
{
    size_t len = span_count(*rest, ascii_is_alpha);
    if (!spelled_is_dot_word(span_first(*rest, len)))
        return false;
    *word = span_take_first(rest, len);
    return true;
}

static bool take_bracketed_dot(struct span *rest, struct span *word)
{
    static const char openers[] = "([{<", closers[] = ")]}>";
    size_t bracket = span_find(span_of(openers), (char)span_at(*rest, 0));
    if (bracket == strlen(openers))
        return false;
    struct span inside = span_skip(*rest, 1);
    take_blanks(&inside);
    if (!span_take(&inside, ".") && !take_dot_word(&inside, word))
        return false;
    take_blanks(&inside);
    if (span_at(inside, 0) != closers[bracket])
        return false;
    *rest = span_skip(inside, 1);
    return true;
}

/* Takes "-dot-", "_dot_", "*dot*" or the word in quotes. */
static bool take_marked_dot_word(struct span *rest, struct span *word)
{
    int mark = span_at(*rest, 0);
    struct span inside = span_skip(*rest, 1);
    if (!span_has(span_of("-_*\"'"), (char)mark) || !take_dot_word(&inside, word) ||
        span_at(inside, 0) != mark)
        return false;
    *rest = span_skip(inside, 1);
    return true;
}

/* As regular expressions, Markdown, string literals, zone files, URLs and HTML write a dot. */
static bool take_escaped_dot(struct span *rest, struct span *escape)
{
    static const char *const escapes[] = {"\\.",   "\\\\.",   "[\\.]",  "\\[.\\]", "\\[\\.\\]",
                                          "\\x2e", "\\u002e", "\\056",  "\\046",   "%2e",
                                          "%252e", "&#46;",   "&#046;", "&#x2e;",  "&period;"};
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        if (span_at(*rest, 0) == escapes[i][0] && span_starts_nocase(*rest, escapes[i])) {
            *escape = span_take_first(rest, strlen(escapes[i]));
            return true;
        }
    }
    return false;
}

/* Takes a disguised dot and the blanks around it. If there is none, `rest` is left anywhere. */
static bool take_dot(struct span *rest, struct dot *dot)
{
    *dot = (struct dot){DISGUISE_LOOSE, span_of("")};
    if (take_escaped_dot(rest, &dot->word)) {
        dot->disguise = DISGUISE_ESCAPED;
        return true;
    }
    bool has_line_end = span_starts(*rest, "\r") || span_starts(*rest, "\n");
    bool has_blank = take_blanks(rest);
    if (take_bracketed_dot(rest, &dot->word)) {
        has_blank |= take_blanks(rest);
        dot->disguise = has_blank ? DISGUISE_BRACKETED : DISGUISE_TIGHT;
        return true;
    }
    if (take_marked_dot_word(rest, &dot->word)) {
        take_blanks(rest);
        return true;
    }
    if (has_blank && span_take(rest, ".")) {
        if (span_take(rest, " "))
            dot->disguise = DISGUISE_SPACED;
        return !has_line_end;
    }
    if (has_blank)
        return take_dot_word(rest, &dot->word) && take_blanks(rest);
    dot->disguise = span_starts(*rest, ".") ? DISGUISE_FULL_STOP : DISGUISE_WIDE;
    return span_take(rest, ". ") || span_take(rest, "\u3002") || span_take(rest, "\uff61");
}

static bool is_in_label(uint32_t c)
{
    return c != '_' && letter_classify(&c) == LETTER_PLAIN;
}

/* Takes one label, or several with plain dots between them. */
static struct span take_labels(struct span *rest)
{
    size_t len = 0;
    for (struct span next = *rest; next.len;) {
        if (len && !span_take(&next, ".") && span_starts(next, "\\-"))
            next = span_skip(next, 1);
        if (next.len == 0 || !is_in_label(text_take_character(&next)))
            break;
        len = rest->len - next.len;
    }
    return span_take_first(rest, len);
}

/* Returns the labels that `text` ends in. */
static struct span last_labels(struct span text)
{
    const uint8_t *first = (const uint8_t *)text.ptr;
    const uint8_t *start = first + text.len;
    ucs4_t c = 0;
    for (const uint8_t *previous; (previous = u8_prev(&c, start, first)); start = previous)
        if (!is_in_label(c) &&
            (start == first + text.len || (c == '.' ? *start == '.' : c != '\\' || *start != '-')))
            break;
    struct span labels = span_skip(text, (size_t)(start - first));
    while (span_take(&labels, ".") || span_take(&labels, "-") || span_take(&labels, "\\"))
        continue;
    return labels;
}

/* The text ends in blanks if the search stopped at a bracket, or at the last of several blanks. */
static struct span without_final_blanks(struct span text)
{
    for (size_t count = 0; count < MAX_BLANKS && text.len; count++) {
        if (span_ends_nocase(text, "\u00a0"))
            text.len -= strlen("\u00a0");
        else if (ascii_is_space(text.ptr[text.len - 1]))
            text.len--;
    }
    return text;
}

static bool is_name(struct findings *findings, const struct spelled_candidate *candidate)
{
    if (!bare_name_has_suffix(findings, candidate->name))
        return false;
    work_spend(findings, 8 * WORK_LOOKUP);
    return spelled_is_name(candidate);
}

/*
 * True after "www." or "//" while the host has no suffix yet. There prose.c already takes an
 * ideographic full stop for a dot.
 */
static bool is_unfinished_url(struct findings *findings, struct span before, struct span labels)
{
    bool is_url = span_take_nocase(&labels, "www.") || span_is_nocase(labels, "www") ||
                  span_ends_nocase(before, "//");
    return is_url && !bare_name_has_suffix(findings, labels);
}

/* Whatever escapes dots may escape hyphens too. Returns the new length of the name. */
static size_t add_labels(char *name, size_t len, struct span labels)
{
    for (size_t i = 0; i < labels.len; i++)
        if (labels.ptr[i] != '\\')
            name[len++] = labels.ptr[i];
    return len;
}

static void add_name(struct findings *findings, struct span before, struct span name)
{
    struct span word = spelled_first_word(before, name);
    char whole[HOST_SIZE];
    if (word.len && word.len + name.len <= HOST_MAX) {
        memcpy(whole, word.ptr, word.len);
        memcpy(whole + word.len, name.ptr, name.len);
        name = span_make(whole, word.len + name.len);
    }
    findings_add_host(findings, name, ROLE_MENTION);
}

/*
 * Reads the longest name that has its first disguised dot at `at`. Returns where that name ends, or
 * 0 if there is none.
 */
static size_t read_name(struct findings *findings, struct span text, size_t at)
{
    struct span before = without_final_blanks(span_first(text, at));
    struct span rest = span_skip(text, before.len);
    struct dot dot;
    work_spend(findings, WORK_LOOKUP);
    if (!take_dot(&rest, &dot))
        return 0;
    while (span_ends_nocase(before, "*"))
        before.len--; /* the end of emphasis */
    struct span labels = last_labels(before);
    work_spend(findings, labels.len * WORK_STEP);
    char name[HOST_SIZE];
    if (labels.len == 0 || labels.len > HOST_MAX)
        return 0;
    before.len -= labels.len;
    /* The words in a URL's path are joined with hyphens: "/news/amazon-dot-com". */
    if (dot.disguise == DISGUISE_LOOSE && span_ends_nocase(before, "/") &&
        !span_ends_nocase(before, "//"))
        return 0;
    bool is_link = dot.disguise == DISGUISE_WIDE && is_unfinished_url(findings, before, labels);
    size_t len = add_labels(name, 0, labels), name_len = 0, end = 0;
    for (size_t dots = 0; dots < MAX_DOTS; dots++) {
        labels = take_labels(&rest);
        work_spend(findings, labels.len * WORK_STEP + 3 * WORK_LOOKUP);
        if (labels.len == 0 || len + 1 + labels.len > HOST_MAX)
            break;
        name[len++] = '.';
        len = add_labels(name, len, labels);
        struct spelled_candidate candidate = {span_make(name, len), dot.disguise, dot.word, before,
                                              rest};
        if (is_name(findings, &candidate)) {
            name_len = len;
            end = text.len - rest.len;
        }
        /* A full stop ends the sentence, unless it stands directly before the name's suffix. */
        if (dot.disguise == DISGUISE_FULL_STOP || !take_dot(&rest, &dot) ||
            (name_len && dot.disguise == DISGUISE_FULL_STOP))
            break;
    }
    if (name_len && !is_link)
        add_name(findings, before, span_make(name, name_len));
    return end;
}

/* Tests sixteen places at once for the start of a disguised dot. It reads three bytes more. */
static inline scan_matches may_start_dot(const char *bytes)
{
    scan_bytes first = scan_load(bytes), second = scan_load(bytes + 1);
    scan_bytes letter = second | 0x20, third = scan_load(bytes + 2) | 0x20,
               fourth = scan_load(bytes + 3) | 0x20;
    scan_matches opens = (first <= ' ') | (first == NO_BREAK_SPACE_END) | (first == '(') |
                         ((first | 0x20) == '{') | (first == '<');
    scan_matches is_word =
        ((letter == 'd') & (third == 'o') & (fourth == 't')) |
        ((letter == 'p') & ((third == 'u') | (third == 'o')) & ((fourth == 'n') | (fourth == 'i')));
    scan_matches is_full_stop = (first == '.') & (second == ' ') & (third == 'c') & (fourth == 'o');
    return (opens & (second == '.')) | (scan_is_not_alnum(first) & is_word) | is_full_stop;
}

/* The same for escapes and ideographic full stops, whose first bytes most texts lack. */
static inline scan_matches may_start_rare_dot(const char *bytes)
{
    scan_bytes first = scan_load(bytes), second = scan_load(bytes + 1),
               third = scan_load(bytes + 2);
    return ((first == '\\') & ((second == '.') | ((scan_bytes)(third - '0') < 6))) |
           ((first == '%') & (second == '2') & (((third | 0x20) == 'e') | (third == '5'))) |
           ((first == '&') & ((second == '#') | (second == 'p'))) |
           ((first == 0xe3) & (second == 0x80) & ((third | 0x20) == 0xa2)) |
           ((first == 0xef) & (second == 0xbd) & (third == 0xa1));
}

/*
 * Returns where a disguised dot starts. The search may have stopped later: on the second
 * byte of a no-break space, on the blank after the bracket of "( dot )", or inside an escape.
 */
static size_t start_of_dot(struct span text, size_t at)
{
    if (at && span_at(text, at) == NO_BREAK_SPACE_END)
        return at - 1;
    if (at && text.ptr[at] == '\\' && text.ptr[at - 1] == '[')
        at--;
    if (at && text.ptr[at - 1] == '\\')
        return at - 1;
    bool follows_bracket = at && span_has(span_of("([{<"), text.ptr[at - 1]);
    return follows_bracket && text.ptr[at] == ' ' ? at - 1 : at;
}

/* Searches the window for dots that start before `end`. */
static void search(struct spelled_scanner *scanner, size_t end)
{
    /* Zeros after the text let the search read whole vectors. */
    enum { PADDING = 2 * sizeof(scan_bytes) };
    if (!buffer_reserve(&scanner->window, PADDING))
        return;
    memset(scanner->window.data + scanner->window.len, 0, PADDING);
    struct span window = buffer_span(&scanner->window);
    bool has_rare = false;
    for (const char *first = "\\%&\xe3\xef"; *first && !has_rare; first++)
        has_rare = span_has(window, *first);
    size_t at = scanner->searched;
    while (at < end && !findings_are_closed(scanner->findings)) {
        scan_matches starts = may_start_dot(window.ptr + at);
        size_t lane = scan_first(has_rare ? starts | may_start_rare_dot(window.ptr + at) : starts);
        at += lane;
        if (lane == sizeof(scan_bytes) || at >= end)
            continue;
        size_t from = at > CONTEXT ? at - CONTEXT : 0;
        struct span text = span_skip(span_first(window, at + CONTEXT), from);
        size_t name_end = read_name(scanner->findings, text, start_of_dot(text, at - from));
        scanner->searched = at = name_end ? from + name_end : at + 1;
    }
    if (scanner->searched < end)
        scanner->searched = end;
}

static void move_window(struct spelled_scanner *scanner)
{
    enum { KEPT = 2 * CONTEXT };
    search(scanner, WINDOW - CONTEXT);
    if (scanner->window.failed)
        return;
    assert(scanner->searched >= WINDOW - CONTEXT && scanner->searched <= WINDOW);
    memmove(scanner->window.data, scanner->window.data + WINDOW - KEPT, KEPT);
    scanner->window.len = KEPT;
    scanner->searched -= WINDOW - KEPT;
}

void spelled_scanner_write(struct spelled_scanner *scanner, struct span text)
{
    while (text.len && !scanner->window.failed)
        if (buffer_fill(&scanner->window, &text, WINDOW))
            move_window(scanner);
}

void spelled_scanner_finish(struct spelled_scanner *scanner)
{
    if (scanner->window.len)
        search(scanner, scanner->window.len);
    note_if_failed(&scanner->findings->limits, &scanner->window);
}
