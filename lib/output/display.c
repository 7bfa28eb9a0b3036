#include "output/display.h"

#include "names/host.h"

void display_add_count(struct buffer *out, size_t count, const char *noun)
{
    buffer_printf(out, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

void display_add_unicode(struct buffer *out, struct span name)
{
    char host[HOST_SIZE];
    if (span_find_text(name, "xn--") == name.len)
        return;
    enum host_kind kind = host_parse(name, host);
    out->failed |= kind == HOST_NO_MEMORY;
    if (kind != HOST_NAME)
        return;
    size_t start = out->len;
    host_add_unicode(out, host);
    if (span_is(span_skip(buffer_span(out), start), host))
        out->len = start;
}

void display_add_name(struct buffer *out, const char *name)
{
    struct buffer unicode = {0};
    display_add_unicode(&unicode, span_of(name));
    buffer_add_text(out, name);
    if (unicode.len)
        buffer_printf(out, " (%s)", buffer_text(&unicode));
    out->failed |= unicode.failed;
    buffer_free(&unicode);
}
