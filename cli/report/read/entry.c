#include "cli/report/read/entry.h"

#include <unistr.h>
#include <yajl/yajl_parse.h>

#include "base/text.h"
#include "base/timestamp.h"
#include "cli/need.h"
#include "names/host.h"
#include "output/json.h"
#include "pitch/reasons.h"

const char *const dkim_result_names[DKIM_RESULT_COUNT + 1] = {"pass", "fail", "temperror", "none"};

/* yajl grows its stack in small steps, which would make deep nesting cost quadratic time. */
enum { MAX_NESTING = 100 };

/* From NAMES on, each is an array. From HOSTS on, its items are objects. */
enum type { COUNT, TEXT, NAME, NAMES, LINES, HOSTS, LISTINGS, PRICES };

/* A key that is read, and the field that takes its value. */
struct member {
    struct span key;
    size_t offset;
    enum type type;
    const char *const *names;     /* for NAME and NAMES: names[i] sets the bit 1 << i */
    const struct member *members; /* of an array's objects */
};

struct line {
    struct entry entry;
    uint64_t version;
    struct span time;
    struct span checked_at;
    struct span status;
};

struct price_text {
    struct span currency;
    struct span amount;
};

#define KEY(text, object, field) .key = {text, sizeof(text) - 1}, offsetof(struct object, field)

static const struct member price_members[] = {
    {KEY("currency", price_text, currency), TEXT},
    {KEY("amount", price_text, amount), TEXT},
    {.key = {0}},
};

static const struct member listing_members[] = {
    {KEY("domain", entry_listing, domain), TEXT},
    {KEY("roles", entry_listing, roles), NAMES, role_names},
    {KEY("flags", entry_listing, flags), NAMES, flag_names},
    {KEY("reasons", entry_listing, reasons), NAMES, reason_names},
    {KEY("brand", entry_listing, brand), TEXT},
    {KEY("lookalike", entry_listing, lookalike), TEXT},
    {KEY("dkim", entry_listing, dkim), NAME, dkim_result_names},
    {KEY("fval", entry_listing, prices), PRICES, .members = price_members},
    {KEY("furi", entry_listing, contacts), LINES},
    {KEY("ftxt", entry_listing, notes), LINES},
    {.key = {0}},
};

static const struct member host_members[] = {
    {KEY("host", entry_host, name), TEXT},
    {KEY("domain", entry_host, domain), TEXT},
    {KEY("roles", entry_host, roles), NAMES, role_names},
    {KEY("brand", entry_host, brand), TEXT},
    {KEY("lookalike", entry_host, lookalike), TEXT},
    {KEY("lookalike_name", entry_host, lookalike_name), TEXT},
    {.key = {0}},
};

static const struct member line_members[] = {
    {KEY("v", line, version), COUNT},
    {KEY("time", line, time), TEXT},
    {KEY("checked_at", line, checked_at), TEXT},
    {KEY("by", line, entry.by), TEXT},
    {KEY("queue_id", line, entry.queue_id), TEXT},
    {KEY("source", line, entry.source), TEXT},
    {KEY("message_id", line, entry.message_id), TEXT},
    {KEY("client", line, entry.client), TEXT},
    {KEY("from", line, entry.from), TEXT},
    {KEY("subject", line, entry.subject), TEXT},
    {KEY("domain", line, entry.looked_up), TEXT},
    {KEY("status", line, status), TEXT},
    {KEY("checked", line, entry.checked), COUNT},
    {KEY("failed", line, entry.failed), COUNT},
    {KEY("skipped", line, entry.skipped), COUNT},
    {KEY("partial", line, entry.limits), NAMES, limit_names},
    {KEY("hosts", line, entry.hosts), HOSTS, .members = host_members},
    {KEY("listings", line, entry.listings), LISTINGS, .members = listing_members},
    {KEY("withheld", line, entry.withheld), LISTINGS, .members = listing_members},
    {.key = {0}},
};

/* An object that is being read. */
struct frame {
    char *object;
    const struct member *members;
    const struct member *member; /* of the last key; NULL if that is unknown */
    bool is_in_array;
};

struct parser {
    struct line line;
    struct span json;
    struct arena *arena;
    struct frame frames[4]; /* outside the line, the line, a host or a listing, a price */
    struct frame *top;
    size_t unknown_depth; /* inside a value that is passed over */
    struct price_text price;
    struct buffer list;
    struct buffer safe;
};

static struct span keep(struct parser *parser, const struct buffer *text)
{
    return span_make(or_exit(arena_copy(parser->arena, need_span(text))), text->len);
}

static struct span safe_text(struct parser *parser, struct span text)
{
    /* yajl hands a string without escapes over in place, and most need no change. */
    bool is_in_place = (uintptr_t)text.ptr - (uintptr_t)parser->json.ptr < parser->json.len;
    if (is_in_place && span_count(text, ascii_is_visible) == text.len)
        return text;
    parser->line.entry.has_invalid_bytes |= u8_check((const uint8_t *)text.ptr, text.len) != NULL;
    buffer_clear(&parser->safe);
    text_add_safe(&parser->safe, text);
    return keep(parser, &parser->safe);
}

static unsigned bit_named(const char *const *names, struct span name)
{
    for (unsigned i = 0; names[i]; i++)
        if (span_is(name, names[i]))
            return 1U << i;
    return 0;
}

static void add_item(struct buffer *list, struct span item)
{
    buffer_add_text(list, list->len && item.len ? "\n" : "");
    buffer_add(list, item);
}

static void *field_of(const struct frame *frame)
{
    return frame->object + frame->member->offset;
}

static int on_key(void *context, const unsigned char *bytes, size_t len)
{
    struct parser *parser = context;
    if (parser->unknown_depth)
        return true;
    const struct member *member = parser->top->members;
    while (member->key.len && !span_equal(member->key, span_make(bytes, len)))
        member++;
    parser->top->member = member->key.len ? member : NULL;
    return true;
}

static int on_string(void *context, const unsigned char *bytes, size_t len)
{
    struct parser *parser = context;
    const struct frame *top = parser->top;
    if (!top->member)
        return true;
    enum type type = top->member->type;
    if (type == COUNT || type >= HOSTS || top->is_in_array != (type >= NAMES))
        return false;
    struct span text = safe_text(parser, span_make(bytes, len));
    if (type == TEXT)
        *(struct span *)field_of(top) = text;
    else if (type == LINES)
        add_item(&parser->list, text);
    else
        *(unsigned *)field_of(top) |= bit_named(top->member->names, text);
    return true;
}

static int on_number(void *context, const char *digits, size_t len)
{
    const struct frame *top = ((struct parser *)context)->top;
    struct span fraction = span_make(digits, len);
    return !top->member || (top->member->type == COUNT &&
                            span_to_number(span_cut(&fraction, '.'), UINT32_MAX, field_of(top)));
}

static int on_boolean(void *context, int value)
{
    (void)value;
    return !((struct parser *)context)->top->member;
}

static int on_array(void *context)
{
    struct parser *parser = context;
    struct frame *top = parser->top;
    if (!top->member)
        return top != parser->frames && ++parser->unknown_depth <= MAX_NESTING;
    if (top->is_in_array || top->member->type < NAMES)
        return false;
    buffer_clear(&parser->list);
    return top->is_in_array = true;
}

static void *new_item(struct parser *parser, const struct frame *outer)
{
    enum type type = outer->member->type;
    if (type == HOSTS) {
        struct entry_host *host = or_exit(arena_alloc(parser->arena, sizeof *host));
        struct entry_host **first = field_of(outer);
        host->next = *first;
        return *first = host;
    }
    if (type == LISTINGS) {
        struct entry_listing *listing = or_exit(arena_alloc(parser->arena, sizeof *listing));
        struct entry_listing **first = field_of(outer);
        listing->next = *first;
        return *first = listing;
    }
    return memset(&parser->price, 0, sizeof parser->price);
}

static int on_object(void *context)
{
    struct parser *parser = context;
    const struct frame *outer = parser->top;
    if (outer == parser->frames)
        *++parser->top = (struct frame){.object = (char *)&parser->line, line_members};
    else if (!outer->member)
        return ++parser->unknown_depth <= MAX_NESTING;
    else if (outer->is_in_array && outer->member->members)
        *++parser->top = (struct frame){.object = new_item(parser, outer), outer->member->members};
    return parser->top != outer;
}

static bool end_price(struct parser *parser)
{
    struct span currency = span_trim(parser->price.currency);
    struct span amount = span_trim(parser->price.amount);
    add_item(&parser->list, currency);
    buffer_add_byte(&parser->list, '\t');
    buffer_add(&parser->list, amount);
    return currency.len && amount.len;
}

static int on_end(void *context)
{
    struct parser *parser = context;
    struct frame *top = parser->top;
    if (parser->unknown_depth) {
        parser->unknown_depth--;
    } else if (top->is_in_array) {
        top->is_in_array = false;
        if (top->member->type == LINES || top->member->type == PRICES)
            *(struct span *)field_of(top) = keep(parser, &parser->list);
    } else {
        parser->top--;
        return top->members != price_members || end_price(parser);
    }
    return true;
}

static bool is_name(struct span text)
{
    return text.len > 0 && text.len <= HOST_MAX;
}

/* Makes the entry keep the promises of entry.h. Returns false if it cannot. */
static bool complete_entry(struct line *line)
{
    struct entry *entry = &line->entry;
    for (struct entry_host *host = entry->hosts; host; host = host->next) {
        if (!is_name(host->name))
            host->name = span_of("");
        if (!host_span_is_within(host->name, host->domain))
            host->domain = span_of("");
        if (!host_span_is_within(host->name, host->lookalike_name))
            host->lookalike_name = span_of("");
    }
    for (const struct entry_listing *listing = entry->listings; listing; listing = listing->next)
        if (!is_name(listing->domain))
            return false;
    while (!span_is(line->status, status_name(entry->status)))
        if (++entry->status == STATUS_COUNT)
            return false;
    if (line->checked_at.ptr && !timestamp_parse(line->checked_at, &entry->checked_at))
        return false;
    /* A line with a time is a message's. A lookup's line has none, and names its domain instead. */
    entry->time = entry->checked_at;
    if (!line->time.ptr)
        return is_name(entry->looked_up);
    entry->looked_up = span_of("");
    return timestamp_parse(line->time, &entry->time);
}

/* yajl does not check its allocations. */
static void *grow_block(void *context, void *block, size_t size)
{
    (void)context;
    return or_exit(realloc(block, size));
}

static void *new_block(void *context, size_t size)
{
    return grow_block(context, NULL, size);
}

static void free_block(void *context, void *block)
{
    (void)context;
    free(block);
}

enum entry_verdict entry_parse(struct entry *entry, struct span json, struct arena *arena)
{
    static const yajl_callbacks callbacks = {
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_object,
        .yajl_map_key = on_key,
        .yajl_end_map = on_end,
        .yajl_start_array = on_array,
        .yajl_end_array = on_end,
    };
    struct parser parser = {.json = json, .arena = arena, .top = parser.frames};
    yajl_handle yajl = yajl_alloc(
        &callbacks, &(yajl_alloc_funcs){new_block, grow_block, free_block, NULL}, &parser);
    yajl_config(yajl, yajl_dont_validate_strings, 1);
    bool is_valid = yajl_parse(yajl, (const unsigned char *)json.ptr, json.len) == yajl_status_ok &&
                    yajl_complete_parse(yajl) == yajl_status_ok && parser.line.version &&
                    complete_entry(&parser.line);
    yajl_free(yajl);
    buffer_free(&parser.list);
    buffer_free(&parser.safe);
    *entry = parser.line.entry;
    if (parser.line.version > JSON_FORMAT_VERSION)
        return ENTRY_TOO_NEW;
    return is_valid ? ENTRY_VALID : ENTRY_DAMAGED;
}

bool entry_is_incomplete(const struct entry *entry)
{
    return entry->status == STATUS_UNKNOWN || entry->failed || entry->skipped ||
           entry->limits & ~(unsigned)LIMIT_HEADERS;
}
