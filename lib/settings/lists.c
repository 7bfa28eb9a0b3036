/* Settings whose value is a list. An item that starts with a slash is a file of more items. */
#include <limits.h>

#include "base/list_file.h"
#include "base/text.h"
#include "lists/domain_list.h"
#include "lists/entry.h"
#include "settings/addresses.h"
#include "settings/values.h"

struct list_reading;
typedef bool item_reader(const struct list_reading *reading, struct span item);
static item_reader read_brand;

struct list_reading {
    const struct value *value;
    struct list *list; /* where the value is a struct list */
    item_reader *read_item;
    const char *file;
    unsigned line;
};

static bool is_not(const struct list_reading *reading, struct span item, const char *what)
{
    return error_set(reading->value->error, "\"%.*s\" is not %s",
                     SPAN_ARGS(span_first(item, HOST_MAX)), what);
}

static bool out_of_memory(const struct list_reading *reading)
{
    return error_set(reading->value->error, "out of memory");
}

static bool read_file_line(void *context, struct span line, unsigned number, struct error *error)
{
    (void)error;
    struct list_reading *reading = context;
    reading->line = number;
    struct span rest = line_without_comment(line), item;
    while (list_next_item(&rest, &item))
        if (item.len && !reading->read_item(reading, item))
            return false;
    return true;
}

static struct list_item *add_item(const struct list_reading *reading)
{
    struct list *list = reading->list;
    struct list_item *item = arena_alloc(reading->value->arena, sizeof *item);
    if (item) {
        *item =
            (struct list_item){.next = list->first, .file = reading->file, .line = reading->line};
        list->first = item;
    }
    return item;
}

static bool add_domain(const struct list_reading *reading, const char *name)
{
    struct table *domains = &reading->list->domains;
    if (table_find(domains, span_of(name)))
        return true;
    struct list_item *item = add_item(reading);
    if (item)
        item->domain = arena_copy(reading->value->arena, span_of(name));
    return (item && item->domain && table_add(domains, &item->entry, span_of(item->domain))) ||
           out_of_memory(reading);
}

static bool add_listed_brand(void *context, const char *name, unsigned line, struct error *error)
{
    (void)error;
    struct list_reading *reading = context;
    reading->line = line;
    return add_domain(reading, name);
}

static void warn(void *context, const struct error *warning)
{
    const struct list_reading *reading = context;
    settings_warn(reading->value->settings, reading->value->key, *warning);
}

static void warn_of_empty_file(struct list_reading *reading)
{
    struct error warning;
    error_set(&warning, "%s holds no domain, so it protects nothing", reading->file);
    warn(reading, &warning);
}

static bool read_brand_file(struct list_reading *reading, const char *column)
{
    struct domain_list_reader reader = {.column = column,
                                        .column_syntax = "/PATH:",
                                        .on_domain = add_listed_brand,
                                        .on_warning = warn,
                                        .context = reading};
    if (!domain_list_read(reading->file, &reader, reading->value->error))
        return false;
    if (reading->line == 0 && reading->list != &reading->value->settings->lookalike_exceptions)
        warn_of_empty_file(reading);
    return true;
}

/* Only a file of brands can be a table. `column` is empty, or what follows the path in its item. */
static bool read_file(struct list_reading reading, struct span path, struct span column)
{
    struct arena *arena = reading.value->arena;
    bool is_of_brands = reading.read_item == read_brand;
    if (column.len && !(is_of_brands && span_take(&column, ":")))
        return error_set(reading.value->error, "%.*s%.*s: no such file", SPAN_ARGS(path),
                         SPAN_ARGS(column));
    reading.file = arena_copy(arena, path);
    reading.line = 0;
    if (!reading.file)
        return out_of_memory(&reading);
    return is_of_brands ? read_brand_file(&reading, column.len ? arena_copy(arena, column) : NULL)
                        : read_lines(reading.file, read_file_line, &reading, reading.value->error);
}

/*
 * The length of the longest start of the text that is a file's path and ends before a separator, so
 * that a path may hold spaces and commas. 0 if there is none.
 */
static size_t path_length(struct span text)
{
    char path[PATH_MAX];
    for (size_t len = span_first(text, sizeof path - 1).len; len > 0; len--)
        if (span_find_any(span_first(span_skip(text, len), 1), " \t,:") == 0 &&
            span_copy(span_first(text, len), path, sizeof path) && list_is_file(path))
            return len;
    return 0;
}

/* Takes a path, perhaps in quotes, and any ":COLUMN" after it, off a list that starts with one. */
static bool take_path(struct span *rest, struct span *path, struct span *column)
{
    struct span text = *rest;
    bool is_quoted = span_take(&text, "\"") || span_take(&text, "'");
    if (!span_starts(text, "/"))
        return false;
    size_t end = is_quoted ? span_find(text, rest->ptr[0]) : text.len;
    size_t len = path_length(span_first(text, end));
    *path = span_first(text, len ? len : is_quoted ? end : span_find(text, ','));
    if (!is_quoted)
        end = path->len + span_find_any(span_skip(text, path->len), " \t,");
    *column = span_skip(span_first(text, end), path->len);
    *rest = span_skip(text, end + is_quoted);
    if (span_starts(*rest, ":"))
        list_next_item(rest, column);
    return true;
}

static bool is_separator(int c)
{
    return c == ',' || ascii_is_space(c);
}

static bool read_items(struct list_reading reading, struct span rest)
{
    for (struct span item, column;;) {
        rest = span_skip(rest, span_count(rest, is_separator));
        if (take_path(&rest, &item, &column)) {
            if (!read_file(reading, item, column))
                return false;
        } else if (!list_next_item(&rest, &item)) {
            return true;
        } else if (!reading.read_item(&reading, item)) {
            return false;
        }
    }
}

static bool read_list(const struct value *value, item_reader *read_item)
{
    return read_items(
        (struct list_reading){.value = value, .list = value->field, .read_item = read_item},
        value->text);
}

static bool read_name_server(const struct list_reading *reading, struct span text)
{
    return name_servers_add(reading->value->field, text, reading->value->error);
}

static bool parse_domain(const struct list_reading *reading, struct span text, char name[HOST_SIZE])
{
    struct span bare = text;
    /* A domain always covers what is under it, so these spellings add nothing. */
    if (!span_take(&bare, "*."))
        span_take(&bare, ".");
    enum host_kind kind = host_parse(bare, name);
    if (kind == HOST_NO_MEMORY)
        return out_of_memory(reading);
    return kind == HOST_NAME ||
           is_not(reading, text,
                  text_is_safe(text) ? "a domain name; write example.com, or /PATH for a file"
                                     : "plain UTF-8 text; save the file as UTF-8");
}

static bool read_domain(const struct list_reading *reading, struct span text)
{
    char name[HOST_SIZE];
    return parse_domain(reading, text, name) && add_domain(reading, name);
}

/* A domain may be written as @example.com too. */
static bool parse_address(const struct list_reading *reading, struct span text,
                          char key[ADDRESS_SIZE])
{
    struct span domain = text, local = span_of("");
    if (span_ends_nocase(domain, ">") && span_take(&domain, "<"))
        domain.len--;
    if (span_has(domain, '@'))
        local = without_quotes(span_cut(&domain, '@'));
    if (!local.len || span_is(local, "*"))
        return parse_domain(reading, domain, key);
    char name[HOST_SIZE];
    return (span_find_any(local, "*:;<>()\"") == local.len && text_is_safe(local) &&
            host_parse(domain, name) == HOST_NAME && address_key(local, name, key)) ||
           is_not(reading, text, "an address; write user@example.com, or a domain");
}

static bool read_address(const struct list_reading *reading, struct span text)
{
    char key[ADDRESS_SIZE];
    return parse_address(reading, text, key) && add_domain(reading, key);
}

static bool read_brand(const struct list_reading *reading, struct span text)
{
    char name[HOST_SIZE];
    if (!text_is_safe(text) && host_parse(text, name) != HOST_NAME)
        return is_not(reading, text, "plain UTF-8 text; save the file as UTF-8");
    /* A relative path such as `lists.d/brands` must not pass for a URL. */
    if (span_has(text, '/') && span_find_text(text, "://") == text.len)
        return is_not(reading, text, "a domain name; write example.com, or /PATH for a file");
    return entry_read_domain(text, name, reading->value->error) && add_domain(reading, name);
}

struct table_reading {
    struct list_reading recipients;
    struct customer *customer; /* whom an indented line continues */
};

/* A recipient that has several lines gets the brands of them all. */
static bool start_customer(struct table_reading *table, struct span *rest)
{
    const struct list_reading *reading = &table->recipients;
    struct span recipient;
    char key[ADDRESS_SIZE];
    list_next_item(rest, &recipient);
    recipient.len -= span_ends_nocase(recipient, ":");
    if (!parse_address(reading, recipient, key) || !add_domain(reading, key))
        return false;
    struct list_item *item = table_find(&reading->list->domains, span_of(key));
    if (!item->customer)
        item->customer = arena_alloc(reading->value->arena, sizeof *item->customer);
    table->customer = item->customer;
    return item->customer || out_of_memory(reading);
}

static bool read_customer_line(void *context, struct span line, unsigned number,
                               struct error *error)
{
    struct table_reading *table = context;
    struct span rest = line_without_comment(line);
    bool continues = ascii_is_space(span_at(line, 0));
    table->recipients.line = number;
    if (!rest.len)
        return true;
    if (continues && !table->customer)
        return error_set(error, "an indented line continues the one before, and there is none");
    if (!continues && !start_customer(table, &rest))
        return false;
    struct list_reading brands = table->recipients;
    brands.list = &table->customer->brands;
    brands.read_item = read_brand;
    bool ok = read_items(brands, rest);
    table_free(&brands.list->domains);
    return ok;
}

static bool read_network(const struct list_reading *reading, struct span text)
{
    struct list_item *item = add_item(reading);
    if (!item)
        return out_of_memory(reading);
    return ip_network_parse(text, &item->network) ||
           is_not(reading, text, "a network; write 192.0.2.7, 192.0.2.0/24 or [2001:db8::]/32");
}

static bool read_price(const struct list_reading *reading, struct span text)
{
    struct list_item *item = add_item(reading);
    char *upper = arena_copy(reading->value->arena, text);
    if (!item || !upper)
        return out_of_memory(reading);
    for (char *c = upper; ascii_is_alpha(*c); c++)
        *c = (char)(ascii_lower(*c) - 'a' + 'A');
    if (!price_is_valid(span_of(upper)))
        return is_not(reading, text, "a price; write a currency and an amount, as in EUR10");
    return price_read(&item->price, span_of(upper), reading->value->arena) ||
           out_of_memory(reading);
}

static bool read_attachment_reader(const struct list_reading *reading, struct span text)
{
    static const struct {
        const char *word;
        unsigned readers;
    } choices[] = {{"documents", READ_DOCUMENTS}, {"archives", READ_ARCHIVES},
                   {"pdf-text", READ_PDF_TEXT},   {"qr", READ_QR},
                   {"all", READ_ALL_ATTACHMENTS}, {"none", 0}};
    for (size_t i = 0; i < COUNT_OF(choices); i++) {
        if (!span_is_nocase(text, choices[i].word))
            continue;
        if (!choices[i].readers && !span_is_nocase(reading->value->text, "none"))
            return error_set(reading->value->error, "\"none\" must be the whole value");
        *(unsigned *)reading->value->field |= choices[i].readers;
        return true;
    }
    return is_not(reading, text,
                  "a kind of attachment; use documents, archives, pdf-text, qr, all or none");
}

static bool read_audit_field(const struct list_reading *reading, struct span text)
{
    static const char *const words[] = {"subject", "from", "client"};
    for (unsigned i = 0; i < COUNT_OF(words); i++) {
        if (span_is_nocase(text, words[i])) {
            *(unsigned *)reading->value->field |= 1U << i;
            return true;
        }
    }
    return span_is_nocase(reading->value->text, "none") ||
           is_not(reading, text, "a field that can be logged; use subject, from or client");
}

bool read_name_servers(const struct value *value)
{
    return read_list(value, read_name_server);
}

bool read_domains(const struct value *value)
{
    return read_list(value, read_domain);
}

bool read_brand_list(const struct value *value)
{
    return read_list(value, read_brand);
}

bool read_addresses(const struct value *value)
{
    return read_list(value, read_address);
}

bool read_customers(const struct value *value)
{
    /* A type in front, as in hash:/PATH, changes nothing: the text file is read. */
    struct span rest = span_skip(value->text, span_count(value->text, ascii_is_alpha));
    const char *path = span_starts(rest, ":/") ? rest.ptr + 1 : value->text.ptr;
    struct table_reading table = {
        .recipients = {.value = value, .list = value->field, .file = path}};
    if (*path && !read_lines(path, read_customer_line, &table, value->error))
        return false;
    if (*path && !table.customer)
        warn_of_empty_file(&table.recipients);
    return true;
}

bool read_networks(const struct value *value)
{
    return read_list(value, read_network);
}

bool read_prices(const struct value *value)
{
    return read_list(value, read_price);
}

bool read_attachment_readers(const struct value *value)
{
    return read_list(value, read_attachment_reader);
}

bool read_audit_fields(const struct value *value)
{
    return read_list(value, read_audit_field);
}
