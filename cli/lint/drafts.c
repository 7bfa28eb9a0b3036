#include "cli/lint/drafts.h"

#include "record/presentation.h"

static struct span copy_span(struct drafts *drafts, struct span span)
{
    return span_make(arena_copy(&drafts->arena, span), span.len);
}

static const char *copy_text(struct drafts *drafts, const char *text)
{
    return text ? arena_copy(&drafts->arena, span_of(text)) : NULL;
}

void drafts_add(struct drafts *drafts, struct draft draft)
{
    struct draft *copy = arena_alloc(&drafts->arena, sizeof *copy);
    if (!copy)
        return;
    *copy = draft;
    copy->text = copy_span(drafts, draft.text);
    copy->rdata = copy_span(drafts, draft.rdata);
    copy->owner = copy_text(drafts, draft.owner);
    copy->syntax_error = copy_text(drafts, draft.syntax_error);
    *(drafts->last ? &drafts->last->next : &drafts->first) = copy;
    drafts->last = copy;
}

void drafts_add_typed(struct drafts *drafts, struct draft draft, struct span strings)
{
    struct buffer rdata = {0};
    struct error error;
    if (!presentation_to_rdata(&rdata, strings, &error))
        draft.syntax_error = error.text;
    draft.rdata = buffer_span(&rdata);
    drafts_add(drafts, draft);
    buffer_free(&rdata);
}

bool drafts_remember(struct drafts *drafts, struct table *set, struct span key)
{
    if (table_find(set, key))
        return false;
    table_add_new(set, &drafts->arena, key, sizeof(struct table_entry));
    return true;
}

void drafts_add_alias(struct drafts *drafts, const char *owner, const char *target)
{
    if (owner_is_for_sale(owner) || table_find(&drafts->aliases, span_of(owner)))
        drafts_remember(drafts, &drafts->aliases, span_of(target));
}

bool owner_is_for_sale(const char *owner)
{
    struct span rest = span_of(owner);
    return span_is(span_cut(&rest, '.'), "_for-sale");
}

void drafts_free(struct drafts *drafts)
{
    table_free(&drafts->aliases);
    arena_free(&drafts->arena);
}
