#include "settings/settings.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/list_file.h"
#include "names/host.h"
#include "settings/keys.h"

enum { MAX_WARNINGS = 50 };

struct file_reading {
    struct settings *settings;
    const char *file;
    struct assignment *last; /* the assignment that an indented line would continue */
};

static struct assignment *assignment_of(const struct settings *settings, const struct key *key)
{
    return &settings->assignments[key - keys];
}

/* A second line for a list looks as if it added to the first. */
static void warn_of_lost_list(struct settings *settings, const struct key *key)
{
    const struct assignment *earlier = assignment_of(settings, key);
    bool is_list = key->read_item == read_domain || key->read_item == read_brand ||
                   key->read_item == read_network || key->read_item == read_address;
    if (is_list && earlier->file && earlier->text.len)
        settings_warn(
            settings, key->name,
            (struct error){"passed over, since a later line sets it again; join the two"});
}

/* `file` is NULL for an override. */
static struct assignment *assign(struct settings *settings, struct span line, const char *file,
                                 struct error *error)
{
    struct span value = line;
    struct span name = span_trim(span_cut(&value, '='));
    if (!span_has(line, '=')) {
        error_set(error, "\"%.*s\" has no \"=\"; write key = value",
                  SPAN_ARGS(span_first(name, 80)));
        return NULL;
    }
    const struct key *key = key_find(name);
    if (!key) {
        key = key_suggest(name);
        error_set(error, "unknown setting \"%.*s\"; %s%s%s", SPAN_ARGS(span_first(name, 80)),
                  key ? "did you mean \"" : "forsale-milter -t -c /dev/null lists them all",
                  key ? key->name : "", key ? "\"?" : "");
        return NULL;
    }
    if (file)
        warn_of_lost_list(settings, key);
    struct assignment *assignment = assignment_of(settings, key);
    buffer_clear(&assignment->text);
    buffer_add(&assignment->text, without_quotes(span_trim(value)));
    assignment->file = file;
    assignment->is_override = !file;
    return assignment;
}

static bool read_file_line(void *context, struct span line, unsigned number, struct error *error)
{
    struct file_reading *reading = context;
    struct span text = line_without_comment(line);
    if (text.len == 0)
        return true;
    /* No list item holds "=", so an indented line that has one is a new assignment. */
    if (reading->last && ascii_is_space(span_at(line, 0)) && !span_has(text, '=')) {
        if (reading->last->text.len)
            buffer_add_byte(&reading->last->text, ' ');
        buffer_add(&reading->last->text, text);
        return true;
    }
    reading->last = assign(reading->settings, text, reading->file, error);
    if (reading->last)
        reading->last->line = number;
    return reading->last != NULL;
}

static bool read_file(struct settings *settings, const char *file, struct error *error)
{
    if (!file && access(DEFAULT_SETTINGS_FILE, F_OK) != 0 && errno == ENOENT)
        return true;
    struct file_reading reading = {
        .settings = settings,
        .file = arena_copy(&settings->arena, span_of(file ? file : DEFAULT_SETTINGS_FILE)),
    };
    return reading.file && read_lines(reading.file, read_file_line, &reading, error);
}

static bool read_value(struct settings *settings, const struct key *key, struct error *error)
{
    const struct buffer *text = &assignment_of(settings, key)->text;
    struct value value = {
        .text = span_of(arena_copy(&settings->arena, buffer_span(text))),
        .field = (char *)settings + key->offset,
        .settings = settings,
        .key = key,
        .arena = &settings->arena,
        .error = error,
    };
    bool ok = key->read(&value);
    if (text->failed || settings->arena.failed)
        return error_set(error, "out of memory");
    return ok || settings_blame(settings, key->name, error);
}

static bool read_source(struct settings *settings, const struct settings_source *source,
                        struct error *error)
{
    settings->assignments =
        arena_alloc(&settings->arena, key_count * sizeof *settings->assignments);
    if (!settings->assignments)
        return false;
    for (size_t i = 0; i < key_count; i++)
        buffer_add_text(&settings->assignments[i].text, keys[i].default_text);
    if (!read_file(settings, source->file, error))
        return false;
    for (size_t i = 0; i < source->override_count; i++)
        if (!assign(settings, span_of(source->overrides[i]), NULL, error))
            return error_prefix(error, "-o");
    for (size_t i = 0; i < key_count; i++)
        if (!read_value(settings, &keys[i], error))
            return false;
    return true;
}

struct settings *settings_load(const struct settings_source *source, struct error *error)
{
    /* A failed allocation leaves this in place. */
    *error = (struct error){"out of memory"};
    struct settings *settings = calloc(1, sizeof *settings);
    if (settings && read_source(settings, source, error))
        return settings;
    settings_free(settings);
    return NULL;
}

void settings_free(struct settings *settings)
{
    if (!settings)
        return;
    for (size_t i = 0; settings->assignments && i < key_count; i++)
        buffer_free(&settings->assignments[i].text);
    table_free(&settings->ignore_domains.domains);
    table_free(&settings->protected_domains.domains);
    table_free(&settings->lookalike_exceptions.domains);
    table_free(&settings->recipient_brands.domains);
    table_free(&settings->allow_senders.domains);
    table_free(&settings->skip_recipients.domains);
    buffer_free(&settings->warnings);
    arena_free(&settings->arena);
    free(settings);
}

void settings_print(const struct settings *settings, struct buffer *out)
{
    for (size_t i = 0; i < key_count; i++) {
        struct span text = buffer_span(&settings->assignments[i].text);
        buffer_printf(out, "%s =%s%.*s\n", keys[i].name, text.len ? " " : "", SPAN_ARGS(text));
    }
}

bool settings_blame(const struct settings *settings, const char *key, struct error *error)
{
    const struct assignment *assignment = assignment_of(settings, key_find(span_of(key)));
    if (assignment->file)
        return error_prefix(error, "%s:%u: %s", assignment->file, assignment->line, key);
    return error_prefix(error, "%s", key);
}

void settings_warn(struct settings *settings, const char *key, struct error warning)
{
    if (++settings->warning_count > MAX_WARNINGS)
        return;
    settings_blame(settings, key, &warning);
    buffer_add(&settings->warnings, span_make(warning.text, strlen(warning.text) + 1));
}

void settings_tell_warnings(const struct settings *settings, void (*tell)(const char *warning))
{
    size_t untold = settings->warning_count;
    for (struct span rest = buffer_span(&settings->warnings); rest.len; untold--)
        tell(span_cut(&rest, '\0').ptr);
    if (untold) {
        struct error more;
        error_set(&more, "%zu more warnings about the settings are not shown", untold);
        tell(more.text);
    }
}

bool settings_ignore(const struct settings *settings, const char *name)
{
    return host_is_among(name, &settings->ignore_domains.domains);
}

static bool in_networks(const struct list *networks, const struct ip_address *client)
{
    for (const struct list_item *item = networks->first; item; item = item->next)
        if (ip_network_contains(&item->network, client))
            return true;
    return false;
}

bool settings_trust(const struct settings *settings, const struct ip_address *client)
{
    return in_networks(&settings->trusted_networks, client);
}

bool settings_is_internal(const struct settings *settings, const struct ip_address *client)
{
    return in_networks(&settings->internal_networks, client);
}
