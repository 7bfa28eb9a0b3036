#include "extract/relay.h"

#include "base/word_list.h"
#include "extract/text/bare_name.h"
#include "extract/work.h"
#include "names/host.h"

static bool take_separator(struct span *rest)
{
    return span_take(rest, "=") || span_take(rest, "+") || span_take(rest, "-");
}

/*
 * Takes "SRS0=HASH=TIME=DOMAIN=", or "SRS1=HASH=FORWARDER==HASH=TIME=DOMAIN=", and returns the
 * domain. Microsoft 365 writes "SRS" without the digit.
 */
static struct span take_srs(struct span *rest)
{
    if (!span_take_nocase(rest, "SRS"))
        return span_of("");
    bool is_second_hop = !span_take(rest, "0") && span_take(rest, "1");
    if (!take_separator(rest))
        return span_of("");
    if (is_second_hop) {
        span_cut(rest, '=');
        span_cut(rest, '=');
        take_separator(rest);
    }
    span_cut(rest, '=');
    span_cut(rest, '=');
    return span_has(*rest, '=') ? span_cut(rest, '=') : span_of("");
}

void relay_add_address(void *link, struct span local, struct span domain)
{
    const struct link *self = link;
    link_add_address(link, local, domain);
    /* It may follow a tag, as in "prvs=TAG=SRS0=" and "user+SRS=", or another such address. */
    for (local = span_first(local, 2 * (size_t)HOST_SIZE); span_has(local, '=');) {
        struct span original = take_srs(&local);
        if (!original.len)
            local = span_skip(local, span_find_any(local, "=+-") + 1);
        else if (bare_name_has_suffix(self->findings, original))
            link_add_host(self, original);
    }
}

/* Without such a sign, an address in a display name is a pretence, and leads nowhere. */
static bool names_relay(struct span field)
{
    if (span_has(field, '[') || span_has_text(field, ")\""))
        return true;
    for (; field.len; field = span_skip(field, 1))
        if (word_list_has(" via behalf through namens auftrag ",
                          span_take_while(&field, bare_name_allows_byte)))
            return true;
    return false;
}

/* True after what relays write in the place of "@", so that it is no address. */
static bool follows_spelled_at(struct span before)
{
    return span_ends_nocase(before, " at ") || span_ends_nocase(before, "(a)") ||
           span_ends_nocase(before, "(at)") || span_ends_nocase(before, "[at]");
}

static bool precedes_via(struct span after)
{
    after = span_first(after, strlen("')\" [via "));
    while (after.len && !ascii_is_alnum(after.ptr[0]))
        after = span_skip(after, 1);
    return span_starts_nocase(after, "via ");
}

void relay_read_names(struct findings *findings, struct span field, unsigned role)
{
    /* Most fields have one word with a dot: the domain of their address. */
    size_t at_sign = span_find(field, '@');
    struct span rest = span_skip(field, at_sign + 1);
    span_take_while(&rest, bare_name_allows_byte);
    if (span_find(field, '.') > at_sign && !span_has(rest, '.'))
        return;
    bool is_relayed = names_relay(field);
    work_spend(findings, field.len * WORK_STEP);
    for (rest = field; rest.len && !findings_are_closed(findings); rest = span_skip(rest, 1)) {
        struct span before = span_first(field, field.len - rest.len);
        struct span word = span_take_while(&rest, bare_name_allows_byte);
        if (!span_has(word, '.'))
            continue;
        bool is_original = (is_relayed && span_ends_nocase(before, "@")) ||
                           follows_spelled_at(before) || precedes_via(rest);
        if (span_starts(rest, "@")) {
            /* "ann_at_example.com_1@", "ann=40example.com@" and "ann=example.com@". */
            bool follows_equals = span_ends_nocase(before, "=");
            size_t at = span_find_text(word, "_at_");
            is_original =
                at < word.len || (follows_equals && (span_take(&word, "40") || is_relayed));
            word = span_skip(word, span_has_text(word, "_at_") ? at + strlen("_at_") : 0);
        }
        struct span name = is_original ? bare_name_at_start(findings, word) : span_of("");
        if (!bare_name_has_suffix(findings, name) || !bare_name_looks_like_host(name, false))
            continue;
        struct found_host *host = findings_add_host(findings, name, 0);
        if (host && !(host->roles & role))
            host->roles |= ROLE_MENTION;
    }
}
