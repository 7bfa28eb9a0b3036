#include "cli/report/read/entry.h"

#include <assert.h>
#include <setjmp.h>
#include <stdalign.h>
#include <unistr.h>
#include <yajl/yajl_parse.h>

#include "base/text.h"
#include "base/timestamp.h"
#include "cli/report/read/plain_hosts.h"
#include "names/host.h"
#include "output/json.h"
#include "pitch/reasons.h"

const char *const dkim_result_names[DKIM_RESULT_COUNT + 1] = {"pass", "fail", "temperror", "none"};

/* yajl grows its stack in small steps, which would make deep nesting cost quadratic time. */
enum { MAX_DEPTH = 100 };

enum type { OBJECT, ARRAY, STRING, NUMBER, BOOLEAN };

/* clang-format off */
enum place {
    OUTSIDE, LINE, VERSION, TIME, CHECKED_AT, BY, QUEUE_ID, SOURCE, MESSAGE_ID, LOOKED_UP, STATUS,
    CHECKED, FAILED, SKIPPED, LIMITS, LIMIT,
    HOSTS, HOST, HOST_TEXT, HOST_DOMAIN, HOST_ROLES, HOST_ROLE, HOST_BRAND, HOST_LOOKALIKE,
    HOST_LOOKALIKE_NAME,
    LISTINGS, LISTING, DOMAIN, ROLES, ROLE, FLAGS, FLAG, REASONS, REASON, BRAND, LOOKALIKE, DKIM,
    PRICES, PRICE, CURRENCY, AMOUNT, CONTACTS, CONTACT, NOTES, NOTE,
    UNKNOWN,
};

#define KEY(text) {text, sizeof(text) - 1}
#define ITEM {"", 0}
/* clang-format on */

/*
 * The values that are read, each with the object or array that holds it. A value comes after its
 * parent in this table, and the items of an array come right after the array.
 */
static const struct {
    enum place parent;
    enum type type;
    struct span key;
} places[UNKNOWN] = {
    [OUTSIDE] = {UNKNOWN, ARRAY, ITEM},
    [LINE] = {OUTSIDE, OBJECT, ITEM},
    [VERSION] = {LINE, NUMBER, KEY("v")},
    [TIME] = {LINE, STRING, KEY("time")},
    [CHECKED_AT] = {LINE, STRING, KEY("checked_at")},
    [BY] = {LINE, STRING, KEY("by")},
    [QUEUE_ID] = {LINE, STRING, KEY("queue_id")},
    [SOURCE] = {LINE, STRING, KEY("source")},
    [MESSAGE_ID] = {LINE, STRING, KEY("message_id")},
    [LOOKED_UP] = {LINE, STRING, KEY("domain")},
    [STATUS] = {LINE, STRING, KEY("status")},
    [CHECKED] = {LINE, NUMBER, KEY("checked")},
    [FAILED] = {LINE, NUMBER, KEY("failed")},
    [SKIPPED] = {LINE, NUMBER, KEY("skipped")},
    [LIMITS] = {LINE, ARRAY, KEY("partial")},
    [LIMIT] = {LIMITS, STRING, ITEM},
    [HOSTS] = {LINE, ARRAY, KEY("hosts")},
    [HOST] = {HOSTS, OBJECT, ITEM},
    [HOST_TEXT] = {HOST, STRING, KEY("host")},
    [HOST_DOMAIN] = {HOST, STRING, KEY("domain")},
    [HOST_ROLES] = {HOST, ARRAY, KEY("roles")},
    [HOST_ROLE] = {HOST_ROLES, STRING, ITEM},
    [HOST_BRAND] = {HOST, STRING, KEY("brand")},
    [HOST_LOOKALIKE] = {HOST, STRING, KEY("lookalike")},
    [HOST_LOOKALIKE_NAME] = {HOST, STRING, KEY("lookalike_name")},
    [LISTINGS] = {LINE, ARRAY, KEY("listings")},
    [LISTING] = {LISTINGS, OBJECT, ITEM},
    [DOMAIN] = {LISTING, STRING, KEY("domain")},
    [ROLES] = {LISTING, ARRAY, KEY("roles")},
    [ROLE] = {ROLES, STRING, ITEM},
    [FLAGS] = {LISTING, ARRAY, KEY("flags")},
    [FLAG] = {FLAGS, STRING, ITEM},
    [REASONS] = {LISTING, ARRAY, KEY("reasons")},
    [REASON] = {REASONS, STRING, ITEM},
    [BRAND] = {LISTING, STRING, KEY("brand")},
    [LOOKALIKE] = {LISTING, STRING, KEY("lookalike")},
    [DKIM] = {LISTING, STRING, KEY("dkim")},
    [PRICES] = {LISTING, ARRAY, KEY("fval")},
    [PRICE] = {PRICES, OBJECT, ITEM},
    [CURRENCY] = {PRICE, STRING, KEY("currency")},
    [AMOUNT] = {PRICE, STRING, KEY("amount")},
    [CONTACTS] = {LISTING, ARRAY, KEY("furi")},
    [CONTACT] = {CONTACTS, STRING, ITEM},
    [NOTES] = {LISTING, ARRAY, KEY("ftxt")},
    [NOTE] = {NOTES, STRING, ITEM},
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

unsigned entry_bit_named(const char *const *names, struct span name)
{
    /* Comparing the first byte first saves a strlen for most names. */
    for (unsigned i = 0; names[i]; i++)
        if (span_at(name, 0) == names[i][0] && span_is(name, names[i]))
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
    struct span key = span_make(bytes, len);
    enum place place = parser->container + 1;
    /* This loop runs for every key of every line, so the test that most often fails comes first. */
    while (place < UNKNOWN &&
           !(places[place].key.len == len && places[place].parent == parser->container &&
             span_equal(places[place].key, key)))
        place++;
    parser->member = place;
    return true;
}

static void read_listing_text(struct parser *parser, enum place place, struct span text)
{
    struct entry_listing *listing = parser->entry->listings;
    assert(listing);
    if (place == DOMAIN) {
        listing->domain = keep_safe(parser, text);
    } else if (place == ROLE) {
        listing->roles |= entry_bit_named(role_names, text);
    } else if (place == FLAG) {
        listing->flags |= entry_bit_named(flag_names, text);
    } else if (place == REASON) {
        listing->reasons |= entry_bit_named(reason_names, text);
    } else if (place == DKIM) {
        listing->dkim = entry_bit_named(dkim_result_names, text);
    } else if (place == BRAND) {
        listing->brand = keep_safe(parser, text);
    } else if (place == LOOKALIKE) {
        listing->lookalike = keep_safe(parser, text);
    } else if (place == CURRENCY) {
        parser->currency = keep_safe(parser, span_trim(text));
    } else if (place == AMOUNT) {
        parser->amount = keep_safe(parser, span_trim(text));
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

static void read_host_text(struct parser *parser, enum place place, struct span text)
{
    struct entry_host *host = parser->entry->hosts;
    assert(host);
    if (place == HOST_TEXT)
        host->name = keep_safe(parser, text);
    else if (place == HOST_DOMAIN)
        host->domain = keep_safe(parser, text);
    else if (place == HOST_ROLE)
        host->roles |= entry_bit_named(role_names, text);
    else if (place == HOST_BRAND)
        host->brand = keep_safe(parser, text);
    else if (place == HOST_LOOKALIKE_NAME)
        host->lookalike_name = keep_safe(parser, text);
    else
        host->lookalike = keep_safe(parser, text);
}

static bool read_line_text(struct parser *parser, enum place place, struct span text)
{
    struct entry *entry = parser->entry;
    if (place == TIME)
        return parser->has_time = timestamp_parse(text, &entry->time);
    if (place == CHECKED_AT)
        return timestamp_parse(text, &entry->checked_at);
    if (place == STATUS)
        entry->status = status_named(text);
    else if (place == LIMIT)
        entry->limits |= entry_bit_named(limit_names, text);
    else if (place == BY)
        entry->by = keep_safe(parser, text);
    else if (place == QUEUE_ID)
        entry->queue_id = keep_safe(parser, text);
    else if (place == SOURCE)
        entry->source = keep_safe(parser, text);
    else if (place == MESSAGE_ID)
        entry->message_id = keep_safe(parser, text);
    else
        entry->looked_up = keep_safe(parser, text);
    return true;
}

static int on_string(void *context, const unsigned char *bytes, size_t len)
{
    struct parser *parser = context;
    struct span text = span_make(bytes, len);
    enum place place = current_place(parser);
    if (place == UNKNOWN || !may_be(place, STRING))
        return place == UNKNOWN;
    parser->entry->has_invalid_bytes |= u8_check(bytes, len) != NULL;
    if (place < HOSTS)
        return read_line_text(parser, place, text);
    (place < LISTINGS ? read_host_text : read_listing_text)(parser, place, text);
    return true;
}

static int on_number(void *context, const char *digits, size_t len)
{
    struct parser *parser = context;
    enum place place = current_place(parser);
    if (place == UNKNOWN || !may_be(place, NUMBER))
        return place == UNKNOWN;
    uint64_t *number = place == VERSION   ? &parser->version
                       : place == CHECKED ? &parser->entry->checked
                       : place == FAILED  ? &parser->entry->failed
                                          : &parser->entry->skipped;
    struct span fraction = span_make(digits, len);
    return span_to_number(span_cut(&fraction, '.'), UINT32_MAX, number);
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
    if (place == HOST) {
        struct entry_host *host = allocate(parser, sizeof *host);
        host->next = parser->entry->hosts;
        parser->entry->hosts = host;
    } else if (place == LISTING) {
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
    assert(place != OUTSIDE);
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

static bool is_whole_labels_of(struct span end, struct span name)
{
    size_t start = name.len - end.len;
    return end.len <= name.len && span_equal(span_skip(name, start), end) &&
           (start == 0 || span_at(name, start - 1) == '.');
}

/* Makes each host keep the promises of struct entry_host. */
static void mend_hosts(struct entry *entry)
{
    for (struct entry_host *host = entry->hosts; host; host = host->next) {
        if (host->name.len > HOST_MAX)
            host->name = span_of("");
        if (!is_whole_labels_of(host->domain, host->name))
            host->domain = span_of("");
        if (!is_whole_labels_of(host->lookalike_name, host->name))
            host->lookalike_name = span_of("");
    }
}

/* A line with a time is a message's. A lookup's line has none, and names its domain instead. */
static bool complete_entry(const struct parser *parser)
{
    struct entry *entry = parser->entry;
    mend_hosts(entry);
    if (parser->has_time)
        entry->looked_up = span_of("");
    else
        entry->time = entry->checked_at;
    return parser->version && entry->status != STATUS_COUNT &&
           (parser->has_time || (entry->looked_up.len > 0 && entry->looked_up.len <= HOST_MAX));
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
    struct line_parts parts = plain_hosts_take(parser->entry, json, parser->arena);
    bool whole = feed(yajl, parts.before) && feed(yajl, parts.after) &&
                 yajl_complete_parse(yajl) == yajl_status_ok;
    if (parser->version > JSON_FORMAT_VERSION)
        return ENTRY_TOO_NEW;
    return whole && complete_entry(parser) ? ENTRY_VALID : ENTRY_DAMAGED;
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

bool entry_is_incomplete(const struct entry *entry)
{
    return entry->status == STATUS_UNKNOWN || entry->failed || entry->skipped ||
           entry->limits & ~(unsigned)LIMIT_HEADERS;
}
