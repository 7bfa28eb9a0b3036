#include "attachment/helper/office/formula.h"

/* What the code before a string says about that string. */
struct context {
    enum record_type type; /* RECORD_TEXT, unless the string is a URL */
    bool is_joining;       /* it is an argument of CONCATENATE, which joins across commas */
};

static bool take_last(struct span *code, const char *ending)
{
    if (!span_ends_nocase(*code, ending))
        return false;
    *code = span_trim(span_first(*code, code->len - strlen(ending)));
    return true;
}

static bool take_last_call(struct span *code, const char *function)
{
    struct span rest = *code;
    if (!take_last(&rest, "(") || !take_last(&rest, function))
        return false;
    take_last(&rest, "_xlfn.");
    *code = rest;
    return true;
}

static struct context context_after(struct span code)
{
    struct context context = {.type = RECORD_TEXT};
    context.is_joining = take_last_call(&code, "CONCATENATE") || take_last_call(&code, "CONCAT");
    if (take_last_call(&code, "HYPERLINK"))
        context.type = RECORD_LINK;
    else if (take_last_call(&code, "WEBSERVICE") || take_last_call(&code, "IMAGE"))
        context.type = RECORD_IMAGE;
    return context;
}

static bool is_comma(struct span code)
{
    return span_is(code, ",") || span_is(code, ";");
}

/* Takes a string and those that are joined to it, and returns the code that follows them. */
static struct span take_string(struct span *rest, struct context context, struct buffer *string)
{
    buffer_clear(string);
    for (;;) {
        buffer_add(string, span_cut(rest, '"'));
        if (span_take(rest, "\"")) {
            buffer_add_byte(string, '"');
            continue;
        }
        struct span code = span_trim(span_cut(rest, '"'));
        if (!span_is(code, "&") && !(context.is_joining && is_comma(code)))
            return code;
    }
}

void formula_read(struct reading *reading, struct span formula)
{
    struct buffer string = {0};
    struct span code = span_trim(span_cut(&formula, '"'));
    while (formula.len) {
        struct context context = context_after(code);
        code = take_string(&formula, context, &string);
        struct span text = buffer_span(&string);
        if (context.type != RECORD_TEXT)
            reading_url(reading, context.type, text);
        /* A target without a scheme still names its host. */
        if (context.type == RECORD_TEXT || !span_has(text, ':'))
            reading_line(reading, text);
        reading_end_anchor(reading);
        if (context.type == RECORD_LINK && is_comma(code))
            reading_begin_anchor(reading, text);
    }
    reading_end_anchor(reading);
    reading_release(reading, &string);
}
