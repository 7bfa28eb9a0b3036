#include "milter/forged.h"

#include "output/headers.h"

static const char *const own_names[OWN_NAME_COUNT] = {STATUS_HEADER, LISTING_HEADER,
                                                      LOOKALIKE_HEADER, SOLICIT_HEADER};

struct forged_name {
    struct table_entry entry; /* keyed in lower case, as MTAs number fields by name in any case */
    struct forged_name *next;
    int count;
};

struct renamed_field {
    struct renamed_field *previous;
    const char *name, *value;
};

static struct forged_name *entry_for(struct forged_fields *forged, struct span lower)
{
    struct forged_name *other = table_find(&forged->others_by_name, lower);
    if (other)
        return other;
    other = table_add_new(&forged->others_by_name, &forged->arena, lower, sizeof *other);
    if (!other)
        return NULL;
    other->next = forged->others;
    forged->others = other;
    return other;
}

static void note_other(struct forged_fields *forged, struct span name)
{
    struct buffer lower = {0};
    for (size_t i = 0; i < name.len; i++)
        buffer_add_byte(&lower, ascii_lower(name.ptr[i]));
    struct forged_name *other = lower.failed ? NULL : entry_for(forged, buffer_span(&lower));
    if (other)
        other->count++;
    buffer_free(&lower);
}

void forged_note(struct forged_fields *forged, const char *name)
{
    struct span text = span_of(name);
    if (!header_is_ours(text) && !span_starts_nocase(text, UNVERIFIED_HEADER))
        return;
    for (size_t i = 0; i < OWN_NAME_COUNT; i++) {
        if (span_is_nocase(text, own_names[i])) {
            forged->own_name_counts[i]++;
            return;
        }
    }
    note_other(forged, text);
}

/* Returns both texts as one, or NULL if there is no memory. */
static const char *joined(struct arena *arena, const char *start, struct span end)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s%.*s", start, SPAN_ARGS(end));
    return arena_keep(arena, &text);
}

void forged_note_trusted(struct forged_fields *forged, const char *name, const char *value)
{
    struct span ending = span_of(name);
    if (!span_take_nocase(&ending, UNVERIFIED_HEADER))
        return;
    struct renamed_field *field = arena_alloc(&forged->arena, sizeof *field);
    if (!field)
        return;
    *field =
        (struct renamed_field){forged->renamed, joined(&forged->arena, LISTING_HEADER, ending),
                               joined(&forged->arena, *value == ' ' ? "" : " ", span_of(value))};
    if (field->name && field->value) {
        forged->renamed = field;
        note_other(forged, span_of(name));
    }
}

/* The last field goes first, because Postfix renumbers after a deletion and Sendmail does not. */
static size_t remove_all(const struct mta *mta, const char *name, int count)
{
    size_t removed = 0;
    for (int number = count; number > 0; number--)
        removed += mta_delete_field(mta, name, number);
    return removed;
}

size_t forged_remove(const struct forged_fields *forged, const struct mta *mta)
{
    size_t total = 0;
    for (size_t i = 0; i < OWN_NAME_COUNT; i++)
        total += remove_all(mta, own_names[i], forged->own_name_counts[i]);
    for (const struct forged_name *other = forged->others; other; other = other->next)
        total += remove_all(mta, other->entry.key.ptr, other->count);
    for (const struct renamed_field *field = forged->renamed; field; field = field->previous)
        mta_prepend_field(mta, field->name, field->value);
    return forged->renamed ? 0 : total;
}

void forged_free(struct forged_fields *forged)
{
    table_free(&forged->others_by_name);
    arena_free(&forged->arena);
}
