#include "lists/entry.h"

#include "base/list_file.h"
#include "names/placement.h"

/* Room for a name in UTF-8 with a scheme in front. Only a URL's path is cut off. */
enum { ENTRY_MAX = 5 * HOST_SIZE };

/* Takes one byte off `rest`, or another spelling of a dot or a colon: defanged, or ideographic. */
static char take_refanged(struct span *rest)
{
    static const char *const dots[] = {"[.]", "(.)", "{.}", "[dot]", "(dot)",
                                       "\\.", "。",  "．",  "｡"};
    for (size_t i = 0; i < COUNT_OF(dots); i++)
        if (span_take_nocase(rest, dots[i]))
            return '.';
    if (span_take(rest, "[:]"))
        return ':';
    char byte = rest->ptr[0];
    *rest = span_skip(*rest, 1);
    return byte;
}

/* The entry without its quotes, its defanging, and a URL's scheme and path. */
static struct span authority_of(struct span text, char plain[ENTRY_MAX])
{
    text = without_quotes(span_trim(text));
    if (span_starts(text, "<") && span_ends_nocase(text, ">"))
        text = span_skip(span_first(text, text.len - 1), 1);
    size_t len = 0;
    while (text.len && len < ENTRY_MAX)
        plain[len++] = take_refanged(&text);
    text = span_make(plain, len);
    size_t slash = span_find(text, '/');
    if (span_starts(span_skip(text, slash), "//"))
        text = span_skip(text, slash + strlen("//"));
    return span_first(text, span_find_any(text, "/\\?#"));
}

static struct span without_port(struct span authority)
{
    size_t colon = span_find_last(authority, ':');
    struct span port = span_skip(authority, colon + 1);
    bool has_port = port.len && span_count(port, ascii_is_digit) == port.len;
    return has_port ? span_first(authority, colon) : authority;
}

bool entry_read_domain(struct span text, char name[HOST_SIZE], struct error *error)
{
    char plain[ENTRY_MAX];
    struct span host = without_port(authority_of(text, plain));
    if (span_has(host, '@'))
        host = span_skip(host, span_find_last(host, '@') + 1);
    if (!span_take(&host, "*.") && !span_take(&host, "."))
        span_take_nocase(&host, FOR_SALE_PREFIX);

    enum host_kind kind = host_parse(host, name);
    /* No top-level domain starts with a digit, so this is a date or the like. */
    if (kind == HOST_NAME && !host_parent(name) && ascii_is_digit(name[0]))
        kind = HOST_INVALID;
    if (kind == HOST_NO_MEMORY)
        return error_set(error, "out of memory");
    return kind == HOST_NAME ||
           error_set(error, "\"%.*s\" is %s; give a name such as example.com",
                     SPAN_ARGS(span_first(text, HOST_MAX)),
                     kind == HOST_ADDRESS ? "an IP address" : "not a domain name");
}

bool entry_resembles_domain(struct span text)
{
    char plain[ENTRY_MAX];
    struct span host = without_port(authority_of(text, plain));
    if (span_ends_nocase(host, "."))
        host.len--;
    struct span top = span_skip(host, span_find_last(host, '.') + 1);
    return span_find_any(host, " \t\n@,;|:") == host.len && top.len >= 2 &&
           (ascii_is_alpha(span_at(top, 0)) || span_at(top, 0) >= 0x80);
}
