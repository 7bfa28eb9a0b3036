#include "solicit/keywords.h"

#include "names/placement.h"
#include "result/limits.h"
#include "solicit/naptr.h"

/* RFC 4095, section 2: letter case does not matter, and ":" is the same as ".". */
static bool same_keyword(struct span a, struct span b)
{
    if (a.len != b.len)
        return false;
    for (size_t i = 0; i < a.len; i++)
        if (ascii_lower(a.ptr[i] == ':' ? '.' : a.ptr[i]) !=
            ascii_lower(b.ptr[i] == ':' ? '.' : b.ptr[i]))
            return false;
    return true;
}

static void ask(struct keywords *keywords, struct solicitation *item)
{
    char name[HOST_SIZE];
    if (!keyword_to_name(span_of(item->keyword), name) || !host_parent(name) ||
        !suffix_is_known(keywords->suffixes, name) || name_is_special(name) ||
        host_is_among(name, keywords->ignored_domains))
        return;
    item->asked = keywords->resolver != NULL;
    item->failed = !item->asked;
    if (item->asked)
        item->lookup = dns_ask_for(
            keywords->resolver, &keywords->share,
            &(struct dns_question){.prefix = "",
                                   .name = name,
                                   .type = DNS_NAPTR,
                                   .zone = suffix_registrable(keywords->suffixes, name)});
}

static void add_keyword(struct keywords *keywords, struct span keyword)
{
    if (!keyword_is_valid(keyword))
        return;
    for (size_t i = 0; i < keywords->count; i++)
        if (same_keyword(keyword, span_of(keywords->items[i].keyword)))
            return;
    if (keywords->count == MAX_KEYWORDS) {
        keywords->limits |= LIMIT_KEYWORDS;
        return;
    }
    struct solicitation *item = &keywords->items[keywords->count];
    item->keyword = arena_copy(keywords->arena, keyword);
    if (item->keyword) {
        keywords->count++;
        ask(keywords, item);
    }
}

void keywords_add(struct keywords *keywords, struct span list)
{
    while (list.len)
        add_keyword(keywords, span_trim(span_cut(&list, ',')));
}

/* A Received field has keywords in a comment: `with ESMTP (SOLICIT=a:b,c:d)` (RFC 3865, 2.6). */
static void read_received(struct keywords *keywords, struct span value)
{
    static const char word[] = "SOLICIT=";
    size_t before = strlen(word) - 1;
    for (size_t at = span_find(value, '='); at < value.len; at = span_find(value, '=')) {
        struct span start = span_first(value, at + 1);
        value = span_skip(value, at + 1);
        if (at <= before || !span_ends_nocase(start, word) ||
            !span_ends_nocase(span_trim(span_first(start, at - before)), "("))
            continue;
        keywords_add(keywords, span_take_first(&value, span_find_any(value, ");")));
    }
}

void keywords_field(struct keywords *keywords, struct span name, struct span value)
{
    if (span_is_nocase(name, "Received"))
        read_received(keywords, value);
    else if (span_is_nocase(name, "Solicitation") || span_is_nocase(name, "No-Solicit"))
        keywords_add(keywords, value);
}

size_t keywords_unanswered(const struct keywords *keywords)
{
    size_t count = 0;
    for (size_t i = 0; i < keywords->count; i++)
        count += !dns_peek(keywords->items[i].lookup);
    return count;
}

void keywords_finish(struct keywords *keywords, int64_t deadline)
{
    for (size_t i = 0; i < keywords->count; i++) {
        struct solicitation *item = &keywords->items[i];
        if (!item->asked)
            continue;
        const struct dns_answer *answer = dns_wait(item->lookup, deadline);
        struct buffer uri = {0};
        naptr_add_uri(&uri, answer);
        if (uri.len && !uri.failed)
            item->uri = arena_copy(keywords->arena, buffer_span(&uri));
        item->failed = dns_failed(answer) || uri.failed || (uri.len && !item->uri);
        buffer_free(&uri);
    }
}

void keywords_free(struct keywords *keywords)
{
    for (size_t i = 0; i < keywords->count; i++)
        dns_release(keywords->items[i].lookup);
}
