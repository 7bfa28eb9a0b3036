#include "cli/report/format/template.h"

#include "base/text.h"

static struct span value_of(const struct slot *slot, struct span name)
{
    for (; slot->name; slot++)
        if (span_is(name, slot->name))
            return slot->value;
    return span_of("");
}

/* Returns what stands before `mark`, and leaves what follows it. */
static struct span cut_at(struct span *rest, const char *mark)
{
    struct span before = span_first(*rest, span_find_text(*rest, mark));
    *rest = span_skip(*rest, before.len + strlen(mark));
    return before;
}

static struct span take_section(struct span *rest, struct span name)
{
    struct span whole = *rest;
    while (rest->len) {
        size_t start = whole.len - rest->len;
        size_t len = cut_at(rest, "{{/").len;
        if (span_equal(cut_at(rest, "}}"), name))
            return span_first(whole, start + len);
    }
    return whole;
}

/* The recursion goes only as deep as the sections of our own page nest, whatever the values. */
void template_fill(struct buffer *out, struct span template, const struct slot *slots,
                   struct span item)
{
    while (template.len) {
        buffer_add(out, cut_at(&template, "{{"));
        struct span tag = cut_at(&template, "}}");
        int kind = span_at(tag, 0);
        if (kind != '#' && kind != '?' && kind != '^') {
            text_add_html_escaped(out, kind == '.' ? item : value_of(slots, tag));
            continue;
        }
        struct span value = value_of(slots, span_skip(tag, 1));
        struct span section = take_section(&template, span_skip(tag, 1));
        if (kind == (value.len ? '?' : '^'))
            template_fill(out, section, slots, item);
        while (kind == '#' && value.len)
            template_fill(out, section, slots, span_cut(&value, '\n'));
    }
}
