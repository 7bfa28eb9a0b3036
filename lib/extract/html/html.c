#include "extract/html/html.h"

#include "extract/excerpt.h"
#include "extract/html/attributes.h"
#include "extract/html/tokenizer.h"
#include "extract/text/prose.h"
#include "extract/work.h"
#include "mail/encoding/charset.h"
#include "mail/encoding/transfer.h"
#include "mail/parameters.h"

/* The link whose text is being read. */
struct anchor {
    bool is_open;
    bool is_shape;
    size_t tables; /* how many are open inside the link; a cell of an outer table ends it */
    struct host_set targets;
    struct host_set shown;
};

/* No tree is built. What little context a token needs is kept here. */
struct html {
    struct stream stream;
    struct findings *findings;
    struct quota *quota;
    unsigned depth;
    bool is_xml;
    struct html_tokenizer tokenizer;
    struct url_scope scope;
    struct attribute_reader attributes;
    struct anchor anchor;
    struct stream *prose;
    struct stream *copy;  /* of the visible text; may be NULL */
    struct stream *inner; /* the document in the current attribute, comment or element */

    enum html_element element; /* of the current tag */
    bool is_end_tag;
    bool in_line;           /* there has been visible text since the last tag that breaks it */
    size_t foreign_depth;   /* how many svg and math elements are open */
    size_t suspended_depth; /* the same, outside the integration point that is open */
    /* A stack with a bit for each open inline element, set if it is styled as a block. */
    uint64_t styled_blocks;
    enum { TEXT_VISIBLE, TEXT_STYLE, TEXT_MARKUP, TEXT_HIDDEN } text;
    size_t
        condition_matched; /* how much of "[if" the comment starts with; SIZE_MAX if it does not */
};

static struct stream *html_new(struct findings *findings, struct quota *quota, bool is_xml,
                               unsigned depth);

static struct stream *open_inner(struct html *html, bool is_xml)
{
    if (html->depth < MAX_INNER_DOCUMENTS)
        return html_new(html->findings, html->quota, is_xml, html->depth + 1);
    html->findings->limits |= LIMIT_DEPTH;
    return NULL;
}

static struct stream *open_data(void *context, struct span media_type)
{
    struct html *html = context;
    unsigned *limits = &html->findings->limits;
    media_type = span_trim(media_type);
    bool is_xml = span_starts_nocase(media_type, "image/svg+xml") ||
                  span_starts_nocase(media_type, "application/xhtml+xml");
    if (!is_xml && !span_starts_nocase(media_type, "text/html"))
        return NULL;
    struct buffer label = {0};
    parameters_get(media_type, "charset", &label, html->quota);
    struct stream *stream = charset_stream(charset_of_label(buffer_span(&label)), true,
                                           open_inner(html, is_xml), html->quota);
    buffer_free(&label);
    if (span_ends_nocase(media_type, "base64"))
        stream = transfer_stream(TRANSFER_BASE64, stream, limits);
    return transfer_stream(TRANSFER_PERCENT, stream, limits);
}

static bool in_foreign_content(const struct html *html)
{
    return html->is_xml || html->foreign_depth > 0;
}

static inline scan_matches is_not_space(scan_bytes c)
{
    return (c != ' ') & (c != '\n') & (c != '\r') & (c != '\t');
}

/* Browsers drop the white space at the start of a line, which is most of the text between tags. */
static void write_visible_text(struct html *html, struct span text)
{
    if (!html->in_line)
        text = span_skip(text, scan_find(text, is_not_space));
    html->in_line |= text.len > 0;
    stream_write(html->prose, text);
    stream_write(html->copy, text);
}

static void on_text(void *context, struct span text)
{
    struct html *html = context;
    if (html->text == TEXT_VISIBLE) {
        write_visible_text(html, text);
    } else if (html->text == TEXT_STYLE) {
        css_scanner_write(&html->attributes.css, text);
    } else if (html->text == TEXT_MARKUP) {
        if (!html->inner)
            html->inner = open_inner(html, false);
        stream_write(html->inner, text);
    }
}

/* If a link is open already, a VML shape inside it only adds one more target to that link. */
static void begin_anchor(struct html *html)
{
    struct anchor *anchor = &html->anchor;
    if (anchor->is_open || anchor->targets.hosts.len == 0)
        return;
    anchor->is_open = true;
    anchor->is_shape = html->element == ELEMENT_SHAPE;
    prose_collect_hosts(html->prose, &anchor->shown);
}

static void end_anchor(struct html *html)
{
    struct anchor *anchor = &html->anchor;
    prose_collect_hosts(html->prose, NULL);
    host_set_mark_masked(&anchor->targets, &anchor->shown);
    host_set_clear(&anchor->targets);
    host_set_clear(&anchor->shown);
    anchor->is_open = false;
    anchor->tables = 0;
}

static void track_anchor(struct html *html)
{
    struct anchor *anchor = &html->anchor;
    bool is_table = html->element == ELEMENT_TABLE;
    if (!anchor->is_open)
        return;
    if (is_table && !html->is_end_tag)
        anchor->tables++;
    else if (is_table && anchor->tables)
        anchor->tables--;
    else if (is_table || html->element == ELEMENT_ANCHOR ||
             (html->element == ELEMENT_SHAPE && anchor->is_shape) ||
             ((html->element == ELEMENT_ROW || html->element == ELEMENT_CELL) && !anchor->tables))
        end_anchor(html);
}

static bool breaks_text(const struct html *html)
{
    switch (html->element) {
    case ELEMENT_UNKNOWN:
        return in_foreign_content(html);
    case ELEMENT_INTEGRATION:
        return in_foreign_content(html) || html->suspended_depth;
    case ELEMENT_BLOCK:
    case ELEMENT_TABLE:
    case ELEMENT_ROW:
    case ELEMENT_CELL:
    case ELEMENT_OBJECT:
    case ELEMENT_TITLE:
    case ELEMENT_ESCAPABLE_TEXT:
    case ELEMENT_LITERAL_TEXT:
    case ELEMENT_PLAINTEXT:
    case ELEMENT_FALLBACK:
    case ELEMENT_FOREIGN:
        return true;
    default:
        return false;
    }
}

static void break_text(struct html *html)
{
    if (html->in_line)
        stream_write_byte(html->prose, '\n');
    html->in_line = false;
    stream_write_byte(html->copy,
                      html->element == ELEMENT_CELL ? PASSAGE_CELL_END : PASSAGE_LINE_END);
}

/* True for the HTML elements at which browsers leave an <svg> that was never closed. */
static bool is_html_proper(enum html_element element)
{
    return element == ELEMENT_INLINE || element == ELEMENT_BLOCK || element == ELEMENT_TABLE ||
           element == ELEMENT_META;
}

/*
 * In HTML, a name with a prefix belongs to Microsoft Office, as <v:rect> does. In an SVG file it
 * may be an SVG element after all, as in <svg:a>, but <dc:title> is not a title.
 */
static enum html_element element_of(const struct html *html, const struct html_name *name)
{
    enum html_element element = html_element_named(name);
    if (element == ELEMENT_SHAPE)
        return name->has_prefix && !in_foreign_content(html) ? element : ELEMENT_UNKNOWN;
    if (!name->has_prefix || element == ELEMENT_RESOURCE)
        return element;
    bool is_of_svg = html->is_xml && !is_html_proper(element) &&
                     element != ELEMENT_ESCAPABLE_TEXT && element != ELEMENT_TITLE;
    return is_of_svg ? element : ELEMENT_UNKNOWN;
}

static void end_special_text(struct html *html)
{
    if (html->text == TEXT_STYLE)
        css_scanner_end(&html->attributes.css);
    stream_close(&html->inner);
    html->text = TEXT_VISIBLE;
}

static void on_tag(void *context, const struct html_name *name, bool is_end_tag)
{
    struct html *html = context;
    enum html_element element = element_of(html, name);
    html->element = element;
    html->is_end_tag = is_end_tag;
    bool stays_hidden =
        html->text == TEXT_HIDDEN &&
        (element == ELEMENT_UNKNOWN || element == ELEMENT_SHAPE || element == ELEMENT_INTEGRATION);
    if (html->text != TEXT_VISIBLE && !stays_hidden)
        end_special_text(html);
    if (is_html_proper(element) && !is_end_tag)
        html->foreign_depth = 0;
    if (breaks_text(html))
        break_text(html);
    track_anchor(html);
    /* Browsers ignore a <base> element inside SVG. */
    bool is_inert = element == ELEMENT_BASE && html->foreign_depth;
    attribute_reader_begin_tag(&html->attributes, is_inert ? ELEMENT_BLOCK : element);
}

static bool on_attribute(void *context, const struct html_name *name)
{
    struct html *html = context;
    enum html_attribute attribute = html_attribute_named(name);
    if (attribute != ATTRIBUTE_SRCDOC)
        return attribute_reader_begin_value(&html->attributes, attribute);
    html->inner = open_inner(html, false);
    return html->inner != NULL;
}

static void on_value(void *context, struct span piece)
{
    struct html *html = context;
    if (html->inner)
        stream_write(html->inner, piece);
    else
        attribute_reader_write(&html->attributes, piece);
}

static void on_value_end(void *context)
{
    struct html *html = context;
    if (html->inner)
        stream_close(&html->inner);
    attribute_reader_end_value(&html->attributes);
}

/* Prepares for an element's content, and returns how HTML tokenises it. SVG has only markup. */
static enum html_content begin_content(struct html *html)
{
    switch (html->element) {
    case ELEMENT_ANCHOR:
    case ELEMENT_SHAPE:
        begin_anchor(html);
        return HTML_MARKUP;
    case ELEMENT_STYLE:
        html->text = TEXT_STYLE;
        css_scanner_begin(&html->attributes.css, &html->attributes.urls,
                          link_for(html->findings, ROLE_IMAGE));
        return HTML_RAW;
    case ELEMENT_SCRIPT:
        html->text = TEXT_HIDDEN;
        return HTML_SCRIPT;
    case ELEMENT_DATA_ISLAND:
        /* Some clients show this text, but none does inside SVG or a conditional comment. */
        if (html->depth || in_foreign_content(html))
            html->text = TEXT_HIDDEN;
        return HTML_MARKUP;
    case ELEMENT_FALLBACK:
        /*
         * The content is normally read as an inner document. HTML ignores the slash of "<iframe/>",
         * so a row of those would nest until the limit of depth. Past half of that limit, the
         * content is therefore read as part of this document.
         */
        if (in_foreign_content(html) || html->depth >= MAX_INNER_DOCUMENTS / 2)
            return HTML_MARKUP;
        html->text = TEXT_MARKUP;
        return HTML_RAW;
    case ELEMENT_TITLE:
    case ELEMENT_ESCAPABLE_TEXT:
        return HTML_ESCAPABLE;
    case ELEMENT_LITERAL_TEXT:
        return HTML_RAW;
    case ELEMENT_PLAINTEXT:
        return HTML_ENDLESS;
    default:
        return HTML_MARKUP;
    }
}

/* Inside an integration point, such as SVG's foreignObject, the rules of HTML apply again. */
static bool track_integration_point(struct html *html, bool is_self_closing)
{
    if (html->is_xml || (html->element != ELEMENT_INTEGRATION && html->element != ELEMENT_TITLE))
        return false;
    if (html->is_end_tag && html->suspended_depth) {
        html->foreign_depth = html->suspended_depth;
        html->suspended_depth = 0;
        return true;
    }
    if (html->is_end_tag || is_self_closing || html->foreign_depth == 0)
        return false;
    html->suspended_depth = html->foreign_depth;
    html->foreign_depth = 0;
    return true;
}

/* An end tag is taken to close the latest inline element, whatever its name. */
static void track_inline_element(struct html *html)
{
    if (!html_element_is_inline(html->element))
        return;
    if (!html->is_end_tag)
        html->styled_blocks = html->styled_blocks << 1 | html->attributes.display.is_block;
    prose_note_tag(html->prose, html->styled_blocks & 1);
    if (html->is_end_tag)
        html->styled_blocks >>= 1;
}

static enum html_content on_tag_end(void *context, bool is_self_closing)
{
    struct html *html = context;
    enum html_content content = HTML_MARKUP;
    bool is_xml_element = in_foreign_content(html) || html->element == ELEMENT_SHAPE;
    attribute_reader_end_tag(&html->attributes);
    track_inline_element(html);
    if (track_integration_point(html, is_self_closing))
        content = HTML_MARKUP;
    else if (html->element == ELEMENT_FOREIGN && html->is_end_tag)
        html->foreign_depth -= html->foreign_depth > 0;
    else if (html->element == ELEMENT_FOREIGN)
        html->foreign_depth += !is_self_closing;
    else if (!html->is_end_tag && !(is_self_closing && is_xml_element))
        content = begin_content(html);
    else if (!html->anchor.is_open)
        host_set_clear(&html->anchor.targets);
    html->tokenizer.allows_cdata = in_foreign_content(html);
    return in_foreign_content(html) ? HTML_MARKUP : content;
}

/* Outlook shows what stands between "<!--[if mso]>" and "<![endif]-->". */
static void on_comment(void *context, struct span piece)
{
    static const char condition[] = "[if";
    struct html *html = context;
    for (; piece.len && html->condition_matched < strlen(condition); piece = span_skip(piece, 1)) {
        if (html->condition_matched == 0 && ascii_is_space(piece.ptr[0]))
            continue;
        if (ascii_lower(piece.ptr[0]) != condition[html->condition_matched++])
            html->condition_matched = SIZE_MAX;
        else if (html->condition_matched == strlen(condition))
            html->inner = open_inner(html, false);
    }
    stream_write(html->inner, piece);
}

static void on_comment_end(void *context)
{
    struct html *html = context;
    stream_close(&html->inner);
    html->condition_matched = 0;
}

static void html_write(void *self, struct span text)
{
    struct html *html = self;
    if (findings_are_closed(html->findings))
        return;
    size_t steps = html_tokenizer_write(&html->tokenizer, text);
    work_spend(html->findings, steps * WORK_STEP + text.len * 2 * WORK_SCANNED_BYTE);
}

/* A browser drops a tag that the input ends in, but a client may put markup of its own after it. */
static void html_finish(void *self)
{
    struct html *html = self;
    html_tokenizer_finish(&html->tokenizer);
    attribute_reader_end_value(&html->attributes);
    attribute_reader_end_tag(&html->attributes);
    end_special_text(html);
    stream_close(&html->prose);
    stream_close(&html->copy);
    end_anchor(html);
    url_scope_finish(&html->scope, html->findings);
}

static void html_release(void *self)
{
    struct html *html = self;
    stream_free(html->inner);
    stream_free(html->prose);
    stream_free(html->copy);
    attribute_reader_free(&html->attributes);
    url_scope_free(&html->scope);
    buffer_free(&html->anchor.targets.hosts);
    buffer_free(&html->anchor.shown.hosts);
}

static struct stream *html_new(struct findings *findings, struct quota *quota, bool is_xml,
                               unsigned depth)
{
    static const struct stream_type type = {sizeof(struct html), html_write, html_finish,
                                            html_release};
    static const struct html_handler handler = {on_text,    on_tag,        on_attribute,
                                                on_value,   on_value_end,  on_tag_end,
                                                on_comment, on_comment_end};
    struct html *html = stream_new(&type, &findings->limits);
    if (!html)
        return NULL;
    work_spend(findings, WORK_READER);
    html->findings = findings;
    html->quota = quota;
    html->depth = depth;
    html->is_xml = is_xml;
    html->scope = (struct url_scope){.open_data = open_data, .context = html};
    html->prose = prose_stream(findings);
    attribute_reader_init(&html->attributes, findings, &html->scope, &html->anchor.targets);
    html_tokenizer_begin(&html->tokenizer, &handler, html);
    html->tokenizer.allows_cdata = is_xml;
    return &html->stream;
}

struct stream *html_stream(struct findings *findings, struct quota *quota, bool is_xml,
                           struct span base, struct stream *copy)
{
    struct html *html = (struct html *)html_new(findings, quota, is_xml, 0);
    if (!html) {
        stream_free(copy);
        return NULL;
    }
    html->copy = copy;
    buffer_add(&html->scope.outer_base, base);
    return &html->stream;
}
