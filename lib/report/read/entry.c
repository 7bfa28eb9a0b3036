#include "report/read/entry.h"

#include <setjmp.h>
#include <stdalign.h>
#include <unistr.h>
#include <yajl/yajl_parse.h>

#include "base/text.h"
#include "base/timestamp.h"
#include "names/host.h"
#include "output/json.h"

const char *const dkim_result_names[DKIM_RESULT_COUNT + 1] = {"pass", "fail", "temperror", "none"};

/* yajl grows its stack in small steps, which would make deep nesting cost quadratic time. */
enum { MAX_DEPTH = 100 };

enum type { OBJECT, ARRAY, STRING, NUMBER, BOOLEAN };

/* clang-format off */
enum place {
    OUTSIDE, LINE, VERSION, TIME, STATUS, BY, QUEUE_ID, SOURCE, LISTINGS, LISTING, DOMAIN, ROLES,
    ROLE, FLAGS, FLAG, BRAND, LOOKALIKE, DKIM, PRICES, PRICE, CURRENCY, AMOUNT, CONTACTS, CONTACT,
    NOTES, NOTE, UNKNOWN,
};
/* clang-format on */

/* The values that are read. The items of an array have the place that follows the array's own. */
static const struct {
    enum place parent;
    enum type type;
    const char *key;
} places[UNKNOWN] = {
    [OUTSIDE] = {UNKNOWN, ARRAY, NULL},
    [LINE] = {OUTSIDE, OBJECT, NULL},
    [VERSION] = {LINE, NUMBER, "v"},
    [TIME] = {LINE, STRING, "time"},
    [STATUS] = {LINE, STRING, "status"},
    [BY] = {LINE, STRING, "by"},
    [QUEUE_ID] = {LINE, STRING, "queue_id"},
    [SOURCE] = {LINE, STRING, "source"},
    [LISTINGS] = {LINE, ARRAY, "listings"},
    [LISTING] = {LISTINGS, OBJECT, NULL},
    [DOMAIN] = {LISTING, STRING, "domain"},
    [ROLES] = {LISTING, ARRAY, "roles"},
    [ROLE] = {ROLES, STRING, NULL},
    [FLAGS] = {LISTING, ARRAY, "flags"},
    [FLAG] = {FLAGS, STRING, NULL},
    [BRAND] = {LISTING, STRING, "brand"},
    [LOOKALIKE] = {LISTING, STRING, "lookalike"},
    [DKIM] = {LISTING, STRING, "dkim"},
    [PRICES] = {LISTING, ARRAY, "fval"},
    [PRICE] = {PRICES, OBJECT, NULL},
    [CURRENCY] = {PRICE, STRING, "currency"},
    [AMOUNT] = {PRICE, STRING, "amount"},
    [CONTACTS] = {LISTING, ARRAY, "furi"},
    [CONTACT] = {CONTACTS, STRING, NULL},
    [NOTES] = {LISTING, ARRAY, "ftxt"},
    [NOTE] = {NOTES, STRING, NULL},
};

struct parser {
    struct entry *entry;
    struct arena *arena;
    jmp_buf no_memory;
    enum place container;
    enum place member;    /* where the last key leads */
    size_t unknown_depth; /* inside a value that is passed over */
    uint64_t version;
    bool has_time;
    struct span currency;
    struct span amount;
    struct buffer list;
    struct buffer safe;
};

/* yajl does not check its allocations, so when one fails we jump out of yajl with longjmp. */
static void *allocate(struct parser *parser, size_t size)
{
    void *memory = arena_alloc(parser->arena, size);
    if (!memory)
        longjmp(parser->no_memory, 1);
    return memory;
}

struct block {
    size_t size;
    alignas(max_align_t) char bytes[];
};

static void *grow_block(void *context, void *bytes, size_t size)
{
    struct block *block = allocate(context, sizeof *block + size);
    block->size = size;
    if (bytes) {
        const struct block *old = (void *)((char *)bytes - offsetof(struct block, bytes));
        memcpy(block->bytes, bytes, old->size < size ? old->size : size);
    }
    return block->bytes;
}

static void *new_block(void *context, size_t size)
{
    return grow_block(context, NULL, size);
}

static void leave_block(void *context, void *bytes)
{
    (void)context;
    (void)bytes;
}

static struct span keep(struct parser *parser, const struct buffer *text)
{
    if (text->failed)
        longjmp(parser->no_memory, 1);
    struct span bytes = buffer_span(text);
    return span_make(memcpy(allocate(parser, bytes.len + 1), bytes.ptr, bytes.len), bytes.len);
}

static struct span keep_safe(struct parser *parser, struct span text)
{
    buffer_clear(&parser->safe);
    text_add_safe(&parser->safe, text);
    return keep(parser, &parser->safe);
}

/* Comparing the first byte first saves a strlen for most names. */
static bool is_named(struct span text, const char *name)
{
    return span_at(text, 0) == name[0] && span_is(text, name);
}

static unsigned bit_named(const char *const *names, struct span name)
{
    for (unsigned i = 0; names[i]; i++)
        if (is_named(name, names[i]))
            return 1U << i;
    return 0;
}

static void start_list_item(struct buffer *list)
{
    if (list->len)
        buffer_add_byte(list, '\n');
}

static enum place current_place(const struct parser *parser)
{
    if (parser->unknown_depth)
        return UNKNOWN;
    return places[parser->container].type == ARRAY ? parser->container + 1 : parser->member;
}

static bool may_be(enum place place, enum type type)
{
    return place == UNKNOWN || places[place].type == type;
}

static int on_key(void *context, const unsigned char *bytes, size_t len)
{
    struct parser *parser = context;
    if (parser->unknown_depth)
        return true;
    enum place place = parser->container;
    while (place < UNKNOWN && !(places[place].parent == parser->container &&
                                is_named(span_make(bytes, len), places[place].key)))
        place++;
    parser->member = place;
    return true;
}

static void read_listing_text(struct parser *parser, enum place place, struct span text)
{
    struct entry_listing *listing = parser->entry->listings;
    if (place == DOMAIN) {
        listing->domain = keep_safe(parser, text);
    } else if (place == ROLE) {
        listing->roles |= bit_named(role_names, text);
    } else if (place == FLAG) {
        listing->flags |= bit_named(flag_names, text);
    } else if (place == DKIM) {
        listing->dkim = bit_named(dkim_result_names, text);
    } else if (place == BRAND) {
        listing->brand = keep_safe(parser, text);
    } else if (place == LOOKALIKE) {
        listing->lookalike = keep_safe(parser, text);
    } else if (place == CURRENCY) {
        parser->currency = keep_safe(parser, text);
    } else if (place == AMOUNT) {
        parser->amount = keep_safe(parser, text);
    } else if (text.len) {
        start_list_item(&parser->list);
        text_add_safe(&parser->list, text);
    }
}

static enum status status_named(struct span name)
{
    enum status status = 0;
    while (status < STATUS_COUNT && !span_is(name, status_name(status)))
        status++;
    return status;
}

static int on_string(void *context, const unsigned char *bytes, size_t len)
{
    struct parser *parser = context;
    struct entry *entry = parser->entry;
    struct span text = span_make(bytes, len);
    enum place place = current_place(parser);
    if (place == UNKNOWN || !may_be(place, STRING))
        return place == UNKNOWN;
    entry->has_invalid_bytes |= u8_check(bytes, len) != NULL;
    if (place == TIME)
        parser->has_time = timestamp_parse(text, &entry->time);
    else if (place == STATUS)
        entry->status = status_named(text);
    else if (place == BY)
        entry->by = keep_safe(parser, text);
    else if (place == QUEUE_ID)
        entry->queue_id = keep_safe(parser, text);
    else if (place == SOURCE)
        entry->source = keep_safe(parser, text);
    else
        read_listing_text(parser, place, text);
    return true;
}

static int on_number(void *context, const char *digits, size_t len)
{
    struct parser *parser = context;
    if (current_place(parser) != VERSION)
        return may_be(current_place(parser), NUMBER);
    struct span fraction = span_make(digits, len);
    return span_to_number(span_cut(&fraction, '.'), UINT32_MAX, &parser->version);
}

static int on_boolean(void *context, int value)
{
    (void)value;
    return may_be(current_place(context), BOOLEAN);
}

static bool enter(struct parser *parser, enum type type)
{
    enum place place = current_place(parser);
    if (place == UNKNOWN)
        return ++parser->unknown_depth <= MAX_DEPTH;
    parser->container = place;
    if (place == LISTING) {
        struct entry_listing *listing = allocate(parser, sizeof *listing);
        listing->next = parser->entry->listings;
        parser->entry->listings = listing;
    } else if (place == PRICE) {
        parser->currency = parser->amount = span_of("");
    } else {
        buffer_clear(&parser->list);
    }
    return may_be(place, type);
}

static int on_object(void *context)
{
    return enter(context, OBJECT);
}

static int on_array(void *context)
{
    return enter(context, ARRAY);
}

static int on_end(void *context)
{
    struct parser *parser = context;
    if (parser->unknown_depth) {
        parser->unknown_depth--;
        return true;
    }
    struct entry_listing *listing = parser->entry->listings;
    enum place place = parser->container;
    parser->container = places[place].parent;
    if (place == PRICE) {
        start_list_item(&parser->list);
        buffer_add(&parser->list, parser->currency);
        buffer_add_byte(&parser->list, '\t');
        buffer_add(&parser->list, parser->amount);
        return parser->currency.len && parser->amount.len;
    }
    if (place == PRICES)
        listing->prices = keep(parser, &parser->list);
    else if (place == CONTACTS)
        listing->contacts = keep(parser, &parser->list);
    else if (place == NOTES)
        listing->notes = keep(parser, &parser->list);
    return place != LISTING || (listing->domain.len > 0 && listing->domain.len <= HOST_MAX);
}

/*
 * Most of a line is its hosts, which a report does not use. Where they stand just as we write them,
 * and no torn write lies among them, this cuts them off `json` and returns what stood before.
 */
static struct span take_up_to_hosts(struct span *json)
{
    size_t start = span_find_text(*json, "\"hosts\":[{") + strlen("\"hosts\":[");
    struct span rest = span_skip(*json, start);
    struct span hosts = span_first(rest, span_find_text(rest, "}]") + 1);
    rest = span_skip(rest, hosts.len);
    if (!span_starts(rest, "],\"listings\":") || span_find_text(hosts, ENTRY_START) < hosts.len)
        return span_of("");
    struct span before = span_first(*json, start);
    *json = rest;
    return before;
}

static bool feed(yajl_handle yajl, struct span json)
{
    return yajl_parse(yajl, (const unsigned char *)json.ptr, json.len) == yajl_status_ok;
}

static enum entry_verdict parse(struct parser *parser, struct span json)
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
    yajl_alloc_funcs allocator = {new_block, grow_block, leave_block, parser};
    yajl_handle yajl = yajl_alloc(&callbacks, &allocator, parser);
    yajl_config(yajl, yajl_dont_validate_strings, 1);
    struct span start = take_up_to_hosts(&json);
    bool whole =
        feed(yajl, start) && feed(yajl, json) && yajl_complete_parse(yajl) == yajl_status_ok;
    if (parser->version > JSON_FORMAT_VERSION)
        return ENTRY_TOO_NEW;
    bool complete = parser->version && parser->has_time && parser->entry->status != STATUS_COUNT;
    return whole && complete ? ENTRY_VALID : ENTRY_DAMAGED;
}

/* This is a function of its own because a longjmp would leave entry_parse's variables undefined. */
static enum entry_verdict parse_guarded(struct parser *parser, struct span json)
{
    if (setjmp(parser->no_memory))
        return ENTRY_NO_MEMORY;
    return parse(parser, json);
}

enum entry_verdict entry_parse(struct entry *entry, struct span json, struct arena *arena)
{
    *entry = (struct entry){.status = STATUS_COUNT};
    struct parser parser = {.entry = entry, .arena = arena};
    enum entry_verdict verdict = parse_guarded(&parser, json);
    buffer_free(&parser.list);
    buffer_free(&parser.safe);
    return verdict;
}
