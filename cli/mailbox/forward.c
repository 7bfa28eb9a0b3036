#include "cli/mailbox/forward.h"

#include "base/word_list.h"
#include "extract/html/tokenizer.h"
#include "mail/encoding/encoded_words.h"
#include "mail/fields.h"

/* Programs translate these. The lists have English, German, Dutch, Nordic and Romance words. */
static const char from_words[] = " from von van fra fr\u00e5n de da od ";
static const char subject_words[] =
    " subject betreff onderwerp emne \u00e4mne objet sujet asunto assunto oggetto temat ";
static const char forward_prefixes[] = " fwd fw wg doorst vs vb tr rv enc i pd ";
static const char reply_prefixes[] = " re aw antw sv r res odp ";
static const char forward_words[] =
    " forwarded weitergeleitete weitergeleiteten doorgestuurd videresendt vidarebefordrat "
    "transf\u00e9r\u00e9 r\u00e9exp\u00e9di\u00e9 reenviado encaminhada inoltrato ";

static void add_text(void *out, struct span text)
{
    for (size_t i = 0; i < text.len; i++)
        buffer_add_byte(out, ascii_is_space(text.ptr[i]) ? ' ' : text.ptr[i]);
}

static void add_break(void *out, const struct html_name *name, bool is_end_tag)
{
    (void)is_end_tag;
    enum html_element element = html_element_named(name);
    if (element == ELEMENT_BLOCK || element == ELEMENT_ROW)
        buffer_add_byte(out, '\n');
}

static bool skip_attribute(void *out, const struct html_name *name)
{
    (void)out, (void)name;
    return false;
}

static enum html_content end_tag(void *out, bool is_self_closing)
{
    (void)out, (void)is_self_closing;
    return HTML_MARKUP;
}

static void end_comment(void *out)
{
    (void)out;
}

static void add_lines_of_html(struct buffer *out, struct span html)
{
    static const struct html_handler handler = {.text = add_text,
                                                .tag = add_break,
                                                .attribute = skip_attribute,
                                                .tag_end = end_tag,
                                                .comment = add_text,
                                                .comment_end = end_comment};
    struct html_tokenizer tokenizer;
    html_tokenizer_begin(&tokenizer, &handler, out);
    html_tokenizer_write(&tokenizer, html);
}

/* Programs quote the lines, and mark their names as bold. */
static bool is_decoration(int c)
{
    return ascii_is_space(c) || c == '>' || c == '*';
}

static bool is_letter(int c)
{
    return ascii_is_alpha(c) || c >= 0x80;
}

/* If the line is "NAME: value" with one of these names, leaves the value in it. */
static bool take_name(struct span *line, const char *names)
{
    struct span value = *line, name = span_cut(&value, ':');
    name = span_trim(span_first(name, span_find_text(name, "\u00a0")));
    if (!span_has(*line, ':') || !word_list_has(names, span_cut(&name, '*')))
        return false;
    do
        span_take_while(&value, is_decoration);
    while (span_take(&value, "\u00a0"));
    *line = value;
    return true;
}

static bool says_forwarded(struct span line)
{
    for (; line.len; line = span_skip(line, 1))
        if (word_list_has(forward_words, span_take_while(&line, is_letter)))
            return true;
    return false;
}

/* Skips the last lines of the block, as they name the reporter. */
static struct span without_recipients(struct span text)
{
    for (struct span rest = text; rest.len; text = rest) {
        struct span line = span_cut(&rest, '\n');
        span_take_while(&line, is_decoration);
        if (!take_name(&line, " to cc date sent an datum aan pour para "))
            break;
    }
    return text;
}

struct block {
    struct span from, subject;
    struct span text; /* what follows the block */
    bool is_announced;
};

/* Finds the first From line with an address that has a Subject line near it. */
static bool find_block(struct span text, struct block *block)
{
    enum { NEAR = 8 };
    size_t from_at = 0, subject_at = 0, announced_at = 0;
    for (size_t number = NEAR + 1; text.len;) {
        struct span line = span_trim(span_cut(&text, '\n'));
        span_take_while(&line, is_decoration);
        number += line.len > 0;
        if (number - from_at > NEAR && take_name(&line, from_words)) {
            /* A long name pushes the address to the next line. */
            if (line.len && text.len && !span_has(line, '@') &&
                !span_has(span_first(text, span_find(text, '\n')), ':'))
                line.len = (size_t)(text.ptr - line.ptr) + span_find(text, '\n');
            from_at = span_has(line, '@') ? number : 0;
            block->from = line;
            block->is_announced = number - announced_at <= NEAR;
        } else if (take_name(&line, subject_words)) {
            subject_at = number;
            block->subject = line;
        } else if (says_forwarded(line)) {
            announced_at = number;
        }
        if (number - from_at <= NEAR && number - subject_at <= NEAR) {
            block->text = without_recipients(text);
            return true;
        }
    }
    return false;
}

struct report_header {
    struct buffer *message;
    bool keeps_body;
    struct buffer subject;
    struct quota quota;
};

static void read_field(void *context, struct span name, struct span value)
{
    struct report_header *header = context;
    if (field_of_name(name) == FIELD_SUBJECT)
        words_add_decoded(&header->subject, value, &header->quota);
    else if (span_is_nocase(name, "Date") ||
             (header->keeps_body && span_starts_nocase(name, "Content-")))
        buffer_printf(header->message, "%.*s:%.*s\n", SPAN_ARGS(name), SPAN_ARGS(value));
}

/* Outlook writes "Name [mailto:ADDRESS]" and "Name <ADDRESS<mailto:ADDRESS>>". */
static void add_from(struct buffer *message, struct span from)
{
    struct span address = span_skip(from, span_find_text(from, "mailto:") + strlen("mailto:"));
    buffer_add_text(message, "From: ");
    add_text(message, address.len ? span_first(address, span_find_any(address, "]>")) : from);
}

enum forward forward_rebuild(struct buffer *message, struct span report, struct span text,
                             bool is_html, bool is_only_part)
{
    unsigned limits = 0;
    struct buffer lines = {0};
    struct block block = {0};
    enum forward forward = FORWARD_NONE;
    if (is_html)
        add_lines_of_html(&lines, text);
    if (find_block(is_html ? buffer_span(&lines) : text, &block)) {
        add_from(message, block.from);
        buffer_printf(message, "\nSubject: %.*s\n", SPAN_ARGS(block.subject));
        struct span note = span_first(text, text.len - block.text.len);
        bool keeps_body =
            is_html || !is_only_part || span_has_text(note, "://") || span_has_text(note, "www.");
        struct report_header header = {message, keeps_body, {0}, {.limits = &limits}};
        struct field_reader fields = {.visit = read_field, .context = &header, .limits = &limits};
        field_reader_feed(&fields, &report);
        field_reader_reset(&fields);
        buffer_add_byte(message, '\n');
        buffer_add(message, header.keeps_body ? report : block.text);
        struct span subject = buffer_span(&header.subject);
        forward = block.is_announced || take_name(&subject, forward_prefixes) ? FORWARD_CERTAIN
                  : take_name(&subject, reply_prefixes)                       ? FORWARD_NONE
                                                                              : FORWARD_POSSIBLE;
        note_and_free(&limits, &header.subject);
    }
    note_and_free(&limits, &lines);
    message->failed |= limits != 0;
    return forward;
}
