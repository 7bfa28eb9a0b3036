#include "cli/lint/zone.h"

#include <ldns/ldns.h>
#include <sysexits.h>

#include "cli/cli.h"
#include "names/host.h"

/* An entry whose parenthesis is still open after this many lines is taken to lack the other. */
enum { MAX_ENTRY_LINES = 100 };

enum { KEYWORD_SIZE = 32, SOA_FIELDS_BEFORE_MINIMUM = 6 };

/* The fields of a record. */
struct fields {
    struct span owner; /* empty if it is inherited */
    int64_t ttl;
    ldns_rr_type type; /* 0 for one that ldns does not know */
    struct span rdata;
};

/* Adds a line without its comment and parentheses, and returns how many of those are left open. */
static int add_line(struct buffer *entry, struct span line, int depth)
{
    bool is_quoted = false;
    for (size_t i = 0; i < line.len && (is_quoted || line.ptr[i] != ';'); i++) {
        char c = line.ptr[i];
        int nesting = is_quoted ? 0 : (c == '(') - (c == ')');
        bool is_blank = nesting || (!is_quoted && ascii_is_space(c));
        depth += nesting;
        is_quoted ^= c == '"';
        if (!is_blank || !span_ends_nocase(buffer_span(entry), " "))
            buffer_add_byte(entry, is_blank ? ' ' : c);
        if (c == '\\' && i + 1 < line.len)
            buffer_add_byte(entry, line.ptr[++i]);
    }
    return depth;
}

/* Joins the lines of one entry. Returns their number, or 0 if its parentheses do not pair up. */
static unsigned join_lines(struct buffer *entry, struct span *rest)
{
    int depth = add_line(entry, span_cut(rest, '\n'), 0);
    unsigned lines = 1;
    for (; depth > 0 && rest->len && lines < MAX_ENTRY_LINES; lines++) {
        add_line(entry, span_of(" "), 0);
        depth = add_line(entry, span_cut(rest, '\n'), depth);
    }
    return depth == 0 ? lines : 0;
}

static struct span take_word(struct span *rest)
{
    *rest = span_trim(*rest);
    return span_cut(rest, ' ');
}

/* Reads seconds, or a period such as 1h30m. */
static int64_t read_ttl(struct span word)
{
    char text[KEYWORD_SIZE];
    const char *end = text;
    if (!ascii_is_digit(span_at(word, 0)) || !span_copy(word, text, sizeof text))
        return TTL_UNKNOWN;
    int64_t ttl = ldns_str2period(text, &end);
    return *end ? TTL_UNKNOWN : ttl;
}

/* Reads a TTL and a class, both optional and in either order, and then a type and its RDATA. */
static bool read_after_owner(const struct zone *zone, struct span rest, struct fields *fields)
{
    char keyword[KEYWORD_SIZE];
    bool has_class = false;
    fields->ttl = TTL_UNKNOWN;
    for (;;) {
        struct span word = take_word(&rest);
        span_copy(word, keyword, sizeof keyword);
        if (fields->ttl == TTL_UNKNOWN && read_ttl(word) != TTL_UNKNOWN)
            fields->ttl = read_ttl(word);
        else if (!has_class && ldns_get_rr_class_by_name(keyword))
            has_class = true;
        else
            break;
    }
    fields->type = ldns_get_rr_type_by_name(keyword);
    fields->rdata = span_trim(rest);
    /* Prose such as "Buy a domain" is no A record. Providers have types of their own, like ALIAS.
     */
    bool is_in_capitals =
        *keyword && span_count(span_of(keyword), ascii_is_upper) == strlen(keyword);
    bool is_surely_record = has_class || fields->ttl != TTL_UNKNOWN || zone->has_entries;
    if (!fields->type)
        return is_surely_record && is_in_capitals;
    return is_surely_record || is_in_capitals || fields->type == LDNS_RR_TYPE_TXT;
}

/*
 * In a zone file, an entry has no owner exactly if it is indented. A pasted line may have been
 * indented or have lost its indent, so both readings are tried.
 */
static bool read_fields(const struct zone *zone, struct span entry, struct fields *fields)
{
    struct span rest = entry, first = take_word(&rest);
    if (span_find_any(first, "=\"") < first.len)
        return false;
    *fields = (struct fields){0};
    if ((span_starts(entry, " ") || !zone->has_entries) && read_after_owner(zone, entry, fields) &&
        (span_starts(entry, " ") || fields->type == LDNS_RR_TYPE_TXT))
        return true;
    fields->owner = first;
    return read_after_owner(zone, rest, fields);
}

void zone_read_name(struct buffer *name, struct span text, struct span origin)
{
    struct buffer whole = {0};
    if (span_is(text, "@") && origin.len)
        buffer_add(&whole, origin);
    else if (span_ends_nocase(text, ".") || origin.len == 0)
        buffer_add(&whole, text);
    else
        buffer_printf(&whole, "%.*s.%.*s", SPAN_ARGS(text), SPAN_ARGS(origin));
    /* A trip through ldns gives one spelling to names that are written with escapes. */
    ldns_rdf *parsed = ldns_dname_new_frm_str(buffer_text(&whole));
    char *printed = parsed ? ldns_rdf2str(parsed) : NULL;
    struct span plain = printed ? span_of(printed) : buffer_span(&whole);
    buffer_clear(name);
    for (size_t i = 0; i < plain.len - span_ends_nocase(plain, "."); i++)
        buffer_add_byte(name, ascii_lower(plain.ptr[i]));
    name->failed |= whole.failed;
    free(printed);
    ldns_rdf_deep_free(parsed);
    buffer_free(&whole);
}

/* Leaves to ldns the TXT data that is not all quoted: bare words, and the \# form of RFC 3597. */
static void add_unquoted_txt(struct drafts *drafts, struct draft draft, struct span strings)
{
    struct buffer line = {0}, rdata = {0};
    ldns_rr *record = NULL;
    buffer_printf(&line, ". TXT %.*s", SPAN_ARGS(strings));
    if (ldns_rr_new_frm_str(&record, buffer_text(&line), 0, NULL, NULL) != LDNS_STATUS_OK)
        draft.syntax_error = "the text cannot be read; put it in quotes";
    for (size_t i = 0; record && i < ldns_rr_rd_count(record); i++) {
        const ldns_rdf *string = ldns_rr_rdf(record, i);
        buffer_add(&rdata, span_make(ldns_rdf_data(string), ldns_rdf_size(string)));
    }
    draft.rdata = buffer_span(&rdata);
    drafts_add(drafts, draft);
    drafts->arena.failed |= rdata.failed;
    ldns_rr_free(record);
    buffer_free(&line);
    buffer_free(&rdata);
}

static void set_owner(struct zone *zone, struct span text)
{
    struct span origin = buffer_span(&zone->origin);
    zone_read_name(&zone->owner, text, span_of(""));
    zone->repeats_origin = origin.len && !span_ends_nocase(text, ".") &&
                           host_is_within(buffer_text(&zone->owner), buffer_text(&zone->origin));
    zone_read_name(&zone->owner, text, origin);
}

/* Without $TTL, a record inherits the last TTL that was given, or else the SOA's minimum. */
static void inherit_ttl(struct zone *zone, struct fields fields)
{
    if (fields.type == LDNS_RR_TYPE_SOA && fields.ttl == TTL_UNKNOWN) {
        for (int i = 0; i < SOA_FIELDS_BEFORE_MINIMUM; i++)
            take_word(&fields.rdata);
        fields.ttl = read_ttl(take_word(&fields.rdata));
    }
    if (!zone->has_default_ttl && fields.ttl != TTL_UNKNOWN)
        zone->ttl = fields.ttl;
}

static void read_record(struct zone *zone, struct fields fields, struct draft draft,
                        struct drafts *drafts)
{
    if (fields.owner.len)
        set_owner(zone, fields.owner);
    inherit_ttl(zone, fields);
    draft.owner = zone->owner.len ? buffer_text(&zone->owner) : NULL;
    draft.repeats_origin = zone->repeats_origin;
    draft.ttl = fields.ttl != TTL_UNKNOWN ? fields.ttl : zone->ttl;
    if (fields.type == LDNS_RR_TYPE_TXT && span_starts(fields.rdata, "\"")) {
        drafts_add_typed(drafts, draft, fields.rdata);
    } else if (fields.type == LDNS_RR_TYPE_TXT) {
        add_unquoted_txt(drafts, draft, fields.rdata);
    } else if (fields.type == LDNS_RR_TYPE_CNAME && draft.owner) {
        struct buffer target = {0};
        zone_read_name(&target, fields.rdata, buffer_span(&zone->origin));
        drafts_add_alias(drafts, draft.owner, buffer_text(&target));
        buffer_free(&target);
    }
}

static bool read_directive(struct zone *zone, struct span entry, struct draft place)
{
    struct span directive = take_word(&entry), argument = take_word(&entry);
    if (span_is_nocase(directive, "$ORIGIN")) {
        zone_read_name(&zone->origin, argument, buffer_span(&zone->origin));
    } else if (span_is_nocase(directive, "$TTL")) {
        zone->ttl = read_ttl(argument);
        zone->has_default_ttl = true;
    } else if (span_is_nocase(directive, "$INCLUDE") || span_is_nocase(directive, "$GENERATE")) {
        cli_error(EX_OK, "%s:%u: %.*s is not followed, so its records are not checked",
                  place.file ? place.file : "argument", place.line, SPAN_ARGS(directive));
    } else {
        return false;
    }
    return true;
}

unsigned zone_take_entry(struct zone *zone, struct span *rest, struct draft place,
                         struct drafts *drafts)
{
    struct buffer entry = {0};
    struct span after = *rest;
    unsigned lines = join_lines(&entry, &after);
    struct fields fields;
    bool is_record = read_fields(zone, buffer_span(&entry), &fields);
    place.text = span_trim(buffer_span(&entry));
    if (is_record && lines == 0) {
        after = *rest;
        lines = 1;
        place.text = span_trim(span_cut(&after, '\n'));
        place.syntax_error = "the parentheses do not pair up";
        drafts_add(drafts, place);
    } else if (is_record) {
        read_record(zone, fields, place, drafts);
    } else if (!read_directive(zone, place.text, place)) {
        lines = 0;
    }
    if (lines) {
        *rest = after;
        zone->has_entries = true;
    }
    drafts->arena.failed |= entry.failed || zone->owner.failed || zone->origin.failed;
    buffer_free(&entry);
    return lines;
}

void zone_free(struct zone *zone)
{
    buffer_free(&zone->origin);
    buffer_free(&zone->owner);
}
