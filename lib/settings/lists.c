/* Settings whose value is a list. An item that starts with a slash is a file of more items. */
#include <unistd.h>

#include "base/list_file.h"
#include "base/text.h"
#include "lists/domain_list.h"
#include "lists/entry.h"
#include "settings/values.h"

struct list_reading {
    const struct value *value;
    bool (*read_item)(const struct list_reading *reading, struct span item);
    bool (*read_file)(struct list_reading *reading, char *path); /* NULL for a file of items */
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

static bool read_file(struct list_reading reading, struct span path)
{
    char *copy = arena_copy(reading.value->arena, path);
    if (!copy)
        return out_of_memory(&reading);
    reading.file = copy;
    return reading.read_file ? reading.read_file(&reading, copy)
                             : read_lines(copy, read_file_line, &reading, reading.value->error);
}

static bool read_list(struct list_reading reading)
{
    struct span rest = reading.value->text, item;
    while (list_next_item(&rest, &item))
        if (!(span_starts(item, "/") ? read_file(reading, item)
                                     : reading.read_item(&reading, item)))
            return false;
    return true;
}

static struct list_item *add_item(const struct list_reading *reading)
{
    struct list *list = reading->value->field;
    struct list_item *item = arena_alloc(reading->value->arena, sizeof *item);
    if (item) {
        *item =
            (struct list_item){.next = list->first, .file = reading->file, .line = reading->line};
        list->first = item;
    }
    return item;
}

static bool read_name_server(const struct list_reading *reading, struct span text)
{
    return name_servers_add(reading->value->field, text, reading->value->error);
}

static bool add_domain(const struct list_reading *reading, const char *name)
{
    struct list *list = reading->value->field;
    if (table_find(&list->domains, span_of(name)))
        return true;
    struct list_item *item = add_item(reading);
    if (item)
        item->domain = arena_copy(reading->value->arena, span_of(name));
    return (item && item->domain &&
            table_add(&list->domains, &item->entry, span_of(item->domain))) ||
           out_of_memory(reading);
}

static bool read_domain(const struct list_reading *reading, struct span text)
{
    struct span bare = text;
    /* A domain always covers what is under it, so these spellings add nothing. */
    if (!span_take(&bare, "*."))
        span_take(&bare, ".");
    char name[HOST_SIZE];
    enum host_kind kind = host_parse(bare, name);
    if (kind == HOST_NO_MEMORY)
        return out_of_memory(reading);
    if (kind != HOST_NAME && !text_is_safe(text))
        return is_not(reading, text, "plain UTF-8 text; save the file as UTF-8");
    if (kind != HOST_NAME)
        return is_not(reading, text, "a domain name; write example.com, or /PATH for a file");
    return add_domain(reading, name);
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

static bool add_listed_brand(void *context, const char *name, unsigned line, struct error *error)
{
    (void)error;
    struct list_reading *reading = context;
    reading->line = line;
    return add_domain(reading, name);
}

/* PATH:COLUMN chooses a column of a table, unless a file has that whole name. */
static bool read_brand_file(struct list_reading *reading, char *path)
{
    char *colon = strrchr(path, ':');
    bool has_column = colon && !strchr(colon, '/') && access(path, F_OK) != 0;
    if (has_column)
        *colon = '\0';
    struct domain_list_reader reader = {.column = has_column ? colon + 1 : NULL,
                                        .column_syntax = "/PATH:",
                                        .on_domain = add_listed_brand,
                                        .context = reading};
    bool ok = domain_list_read(path, &reader, reading->value->error);
    struct list *list = reading->value->field;
    if (reading->line == 0)
        list->empty_file = path;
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

bool read_name_servers(const struct value *value)
{
    return read_list((struct list_reading){.value = value, .read_item = read_name_server});
}

bool read_domains(const struct value *value)
{
    return read_list((struct list_reading){.value = value, .read_item = read_domain});
}

bool read_brand_list(const struct value *value)
{
    return read_list((struct list_reading){
        .value = value, .read_item = read_brand, .read_file = read_brand_file});
}

bool read_networks(const struct value *value)
{
    return read_list((struct list_reading){.value = value, .read_item = read_network});
}

bool read_prices(const struct value *value)
{
    return read_list((struct list_reading){.value = value, .read_item = read_price});
}

bool read_attachment_readers(const struct value *value)
{
    return read_list((struct list_reading){.value = value, .read_item = read_attachment_reader});
}
