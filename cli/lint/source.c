#include "cli/lint/source.h"

#include "base/input.h"
#include "base/list_file.h"
#include "cli/lint/zone.h"
#include "names/host.h"

struct source {
    struct drafts *drafts;
    struct draft place; /* the file and line that the next draft gets */
    struct zone zone;
    struct buffer name;  /* the last name that host or nslookup gave text for */
    bool is_tool_output; /* their banner has been seen, so other lines are their remarks */
};

/* Cuts a line of the form NAME PHRASE VALUE. */
static bool cut_at_phrase(struct span line, const char *phrase, struct span *name,
                          struct span *value)
{
    *name = span_first(line, span_find_any(line, " \t"));
    *value = span_trim(span_skip(line, name->len));
    bool has_phrase = span_take(value, phrase) && span_find_any(*name, "=\"") == name->len;
    *value = span_trim(*value);
    return has_phrase;
}

static void add_text(struct source *source, struct span line, struct span strings)
{
    struct draft draft = source->place;
    draft.text = line;
    draft.owner = source->name.len ? buffer_text(&source->name) : NULL;
    drafts_add_typed(source->drafts, draft, strings);
}

/* Reads a TXT record or an alias as host or nslookup prints it. */
static bool read_answer(struct source *source, struct span line)
{
    struct span name, value;
    if (cut_at_phrase(line, "descriptive text", &name, &value) ||
        cut_at_phrase(line, "text =", &name, &value)) {
        zone_read_name(&source->name, name, span_of(""));
        /* The nslookup of Windows puts the strings on the lines that follow. */
        if (value.len) {
            add_text(source, line, value);
            buffer_clear(&source->name);
        }
        return true;
    }
    if (!cut_at_phrase(line, "is an alias for", &name, &value) &&
        !cut_at_phrase(line, "canonical name =", &name, &value))
        return false;
    struct buffer owner = {0}, target = {0};
    zone_read_name(&owner, name, span_of(""));
    zone_read_name(&target, value, span_of(""));
    drafts_add_alias(source->drafts, buffer_text(&owner), buffer_text(&target));
    buffer_free(&owner);
    buffer_free(&target);
    return true;
}

static bool starts_with_one_of(struct span line, const char *const *starts)
{
    for (; *starts; starts++)
        if (span_starts(line, *starts))
            return true;
    return false;
}

/* True for a line of host, nslookup or `dig +short` that is no record. */
static bool is_remark(struct source *source, struct span line)
{
    static const char *const banners[] = {"Server:", "Using domain server:", "Trying \"",
                                          "Non-authoritative answer:", NULL};
    static const char *const remarks[] = {"Host ", "** ", "*** ", "Received ", NULL};
    if (starts_with_one_of(line, banners)) {
        source->is_tool_output = true;
        return true;
    }
    if (span_starts(line, "\"") || span_starts_nocase(line, "v="))
        return false;
    char host[HOST_SIZE];
    struct span name, value;
    return source->is_tool_output || starts_with_one_of(line, remarks) ||
           cut_at_phrase(line, "has no TXT record", &name, &value) ||
           (span_ends_nocase(line, ".") && host_parse(line, host) == HOST_NAME &&
            host_parent(host));
}

/* Takes the strings of one record, which the nslookup of Windows prints on a line each. */
static unsigned take_strings(struct source *source, struct span *rest)
{
    struct buffer strings = {0};
    unsigned lines = 0;
    for (struct span after = *rest; after.len; *rest = after, lines++) {
        struct span line = span_trim(span_cut(&after, '\n'));
        if (!span_starts(line, "\""))
            break;
        buffer_printf(&strings, "%s%.*s", lines ? " " : "", SPAN_ARGS(line));
    }
    add_text(source, buffer_span(&strings), buffer_span(&strings));
    source->drafts->arena.failed |= strings.failed;
    buffer_free(&strings);
    return lines;
}

static void read_text(struct source *source, struct span rest)
{
    for (unsigned lines; rest.len; source->place.line += lines) {
        struct span after = rest, line = span_trim(span_cut(&after, '\n'));
        lines = 1;
        if (line.len == 0 || span_starts(line, ";") || span_starts(line, "#")) {
            rest = after;
            continue;
        }
        source->drafts->has_input = true;
        if (source->name.len && span_starts(line, "\"")) {
            lines = take_strings(source, &rest);
            continue;
        }
        if (!read_answer(source, line)) {
            lines = zone_take_entry(&source->zone, &rest, source->place, source->drafts);
            if (lines)
                continue;
            lines = 1;
            if (!is_remark(source, line))
                add_text(source, line, line);
        }
        rest = after;
    }
}

static struct source source_begin(struct drafts *drafts, const char *file)
{
    return (struct source){.drafts = drafts,
                           .place = {.file = file, .line = 1, .ttl = TTL_UNKNOWN},
                           .zone = {.ttl = TTL_UNKNOWN}};
}

static void source_end(struct source *source)
{
    zone_free(&source->zone);
    buffer_free(&source->name);
}

static bool collect_line(void *text, struct span line, unsigned number, struct error *error)
{
    (void)number, (void)error;
    buffer_add(text, line);
    buffer_add_byte(text, '\n');
    return true;
}

bool source_read_file(struct drafts *drafts, const char *path, struct error *error)
{
    struct buffer text = {0};
    struct source source = source_begin(drafts, input_name(path));
    bool was_read = read_lines(path, collect_line, &text, error);
    read_text(&source, buffer_span(&text));
    drafts->arena.failed |= text.failed;
    source_end(&source);
    buffer_free(&text);
    return was_read;
}

void source_read_argument(struct drafts *drafts, struct span text)
{
    struct source source = source_begin(drafts, NULL);
    struct span rest = text;
    drafts->has_input = true;
    /* One line is taken exactly as it is, even if it looks like a comment or ends in a space. */
    if (span_has(text, '\n') && !span_starts(text, "v="))
        read_text(&source, text);
    else if (!read_answer(&source, span_trim(text)) &&
             !zone_take_entry(&source.zone, &rest, source.place, drafts))
        add_text(&source, text, text);
    source_end(&source);
}
