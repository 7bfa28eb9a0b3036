/* Settings whose value is a list. An item that starts with a slash is a file of more items. */
#include <limits.h>

#include "base/list_file.h"
#include "base/text.h"
#include "lists/domain_list.h"
#include "lists/entry.h"
#include "settings/addresses.h"
#include "settings/keys.h"

static bool is_not(const struct value *value, struct span item, const char *what)
{
    return error_set(value->error, "\"%.*s\" is not %s", SPAN_ARGS(span_first(item, HOST_MAX)),
                     what);
}

static bool read_file_line(void *context, struct span line, unsigned number, struct error *error)
{
    (void)error;
    struct value *value = context;
    value->line = number;
    struct span rest = line_without_comment(line), item;
    while (list_next_item(&rest, &item))
        if (item.len && !value->key->read_item(value, item))
            return false;
    return true;
}

static struct list_item *add_item(const struct value *value)
{
    struct list *list = value->field;
    struct list_item *item = arena_alloc(value->arena, sizeof *item);
    if (item) {
        *item = (struct list_item){.next = list->first, .file = value->file, .line = value->line};
        list->first = item;
    }
    return item;
}

/* Returns the name's item, which may be an earlier one, or NULL when out of memory. */
static struct list_item *add_domain(const struct value *value, const char *name)
{
    struct list *list = value->field;
    struct list_item *item = table_find(&list->domains, span_of(name));
    if (item)
        return item;
    item = add_item(value);
    if (item)
        item->domain = arena_copy(value->arena, span_of(name));
    if (item && item->domain && table_add(&list->domains, &item->entry, span_of(item->domain)))
        return item;
    value->arena->failed = true;
    return NULL;
}

static bool add_listed_brand(void *context, const char *name, unsigned line, struct error *error)
{
    (void)error;
    struct value *value = context;
    value->line = line;
    return add_domain(value, name);
}

static void warn(void *context, const struct error *warning)
{
    const struct value *value = context;
    settings_warn(value->settings, value->key->name, *warning);
}

static void warn_of_empty_file(struct value *value)
{
    struct error warning;
    error_set(&warning, "%s holds no domain, so it protects nothing", value->file);
    warn(value, &warning);
}

static bool read_brand_file(struct value *value, const char *column)
{
    struct domain_list_reader reader = {.column = column,
                                        .column_syntax = "/PATH:",
                                        .on_domain = add_listed_brand,
                                        .on_warning = warn,
                                        .context = value};
    if (!domain_list_read(value->file, &reader, value->error))
        return false;
    if (value->line == 0 && value->field != &value->settings->lookalike_exceptions)
        warn_of_empty_file(value);
    return true;
}

/* Only a file of brands can be a table. `column` is empty, or what follows the path in its item. */
static bool read_file(struct value value, struct span path, struct span column)
{
    struct arena *arena = value.arena;
    bool is_of_brands = value.key->read_item == read_brand;
    if (column.len && !(is_of_brands && span_take(&column, ":")))
        return error_set(value.error, "%.*s%.*s: no such file", SPAN_ARGS(path), SPAN_ARGS(column));
    value.file = arena_copy(arena, path);
    value.line = 0;
    if (!value.file)
        return false;
    return is_of_brands ? read_brand_file(&value, column.len ? arena_copy(arena, column) : NULL)
                        : read_lines(value.file, read_file_line, &value, value.error);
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

static bool read_items(const struct value *value, struct span rest)
{
    for (struct span item, column;;) {
        rest = span_skip(rest, span_count(rest, separates_items));
        if (take_path(&rest, &item, &column)) {
            if (!read_file(*value, item, column))
                return false;
        } else if (!list_next_item(&rest, &item)) {
            return true;
        } else if (!value->key->read_item(value, item)) {
            return false;
        }
    }
}

bool read_list(const struct value *value)
{
    return read_items(value, value->text);
}

bool read_name_server(const struct value *value, struct span text)
{
    return name_servers_add(value->field, text, value->error);
}

static bool parse_domain(const struct value *value, struct span text, char name[HOST_SIZE])
{
    struct span bare = text;
    /* A domain always covers what is under it, so these spellings add nothing. */
    if (!span_take(&bare, "*."))
        span_take(&bare, ".");
    enum host_kind kind = host_parse(bare, name);
    if (kind == HOST_NO_MEMORY)
        return error_set(value->error, "out of memory");
    return kind == HOST_NAME ||
           is_not(value, text,
                  text_is_safe(text) ? "a domain name; write example.com, or /PATH for a file"
                                     : "plain UTF-8 text; save the file as UTF-8");
}

bool read_domain(const struct value *value, struct span text)
{
    char name[HOST_SIZE];
    return parse_domain(value, text, name) && add_domain(value, name);
}

/* A domain may be written as @example.com too. */
static bool parse_address(const struct value *value, struct span text, char key[ADDRESS_SIZE])
{
    struct span domain = text, local = span_of("");
    if (span_ends_nocase(domain, ">") && span_take(&domain, "<"))
        domain.len--;
    if (span_has(domain, '@'))
        local = without_quotes(span_cut(&domain, '@'));
    if (!local.len || span_is(local, "*"))
        return parse_domain(value, domain, key);
    char name[HOST_SIZE];
    return (span_find_any(local, "*:;<>()\"") == local.len && text_is_safe(local) &&
            host_parse(domain, name) == HOST_NAME && address_key(local, name, key)) ||
           is_not(value, text, "an address; write user@example.com, or a domain");
}

bool read_address(const struct value *value, struct span text)
{
    char key[ADDRESS_SIZE];
    return parse_address(value, text, key) && add_domain(value, key);
}

bool read_brand(const struct value *value, struct span text)
{
    char name[HOST_SIZE];
    if (!text_is_safe(text) && host_parse(text, name) != HOST_NAME)
        return is_not(value, text, "plain UTF-8 text; save the file as UTF-8");
    /* A relative path such as `lists.d/brands` must not pass for a URL. */
    if (span_has(text, '/') && span_find_text(text, "://") == text.len)
        return is_not(value, text, "a domain name; write example.com, or /PATH for a file");
    return entry_read_domain(text, name, value->error) && add_domain(value, name);
}

struct table_reading {
    struct value recipients;
    struct customer *customer; /* whom an indented line continues */
};

/* A recipient that has several lines gets the brands of them all. */
static bool start_customer(struct table_reading *table, struct span *rest)
{
    const struct value *value = &table->recipients;
    struct span recipient;
    char key[ADDRESS_SIZE];
    list_next_item(rest, &recipient);
    recipient.len -= span_ends_nocase(recipient, ":");
    struct list_item *item = parse_address(value, recipient, key) ? add_domain(value, key) : NULL;
    if (!item)
        return false;
    if (!item->customer)
        item->customer = arena_alloc(value->arena, sizeof *item->customer);
    table->customer = item->customer;
    return item->customer != NULL;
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
    struct value brands = table->recipients;
    brands.field = &table->customer->brands;
    bool ok = read_items(&brands, rest);
    table_free(&table->customer->brands.domains);
    return ok;
}

bool read_network(const struct value *value, struct span text)
{
    struct list_item *item = add_item(value);
    if (!item)
        return false;
    return ip_network_parse(text, &item->network) ||
           is_not(value, text, "a network; write 192.0.2.7, 192.0.2.0/24 or [2001:db8::]/32");
}

bool read_price(const struct value *value, struct span text)
{
    struct list_item *item = add_item(value);
    char *upper = arena_copy(value->arena, text);
    if (!item || !upper)
        return false;
    for (char *c = upper; ascii_is_alpha(*c); c++)
        *c = (char)(ascii_lower(*c) - 'a' + 'A');
    if (!price_is_valid(span_of(upper)))
        return is_not(value, text, "a price; write a currency and an amount, as in EUR10");
    return price_read(&item->price, span_of(upper), value->arena);
}

bool read_attachment_reader(const struct value *value, struct span text)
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
        if (!choices[i].readers && !span_is_nocase(value->text, "none"))
            return error_set(value->error, "\"none\" must be the whole value");
        *(unsigned *)value->field |= choices[i].readers;
        return true;
    }
    return is_not(value, text,
                  "a kind of attachment; use documents, archives, pdf-text, qr, all or none");
}

bool read_audit_field(const struct value *value, struct span text)
{
    static const char *const words[] = {"subject", "from", "client"};
    for (unsigned i = 0; i < COUNT_OF(words); i++) {
        if (span_is_nocase(text, words[i])) {
            *(unsigned *)value->field |= 1U << i;
            return true;
        }
    }
    return span_is_nocase(value->text, "none") ||
           is_not(value, text, "a field that can be logged; use subject, from or client");
}

bool read_customers(const struct value *value)
{
    /* A type in front, as in hash:/PATH, changes nothing: the text file is read. */
    struct span rest = span_skip(value->text, span_count(value->text, ascii_is_alpha));
    const char *path = span_starts(rest, ":/") ? rest.ptr + 1 : value->text.ptr;
    struct table_reading table = {.recipients = *value};
    table.recipients.file = path;
    if (*path && !read_lines(path, read_customer_line, &table, value->error))
        return false;
    if (*path && !table.customer)
        warn_of_empty_file(&table.recipients);
    return true;
}
