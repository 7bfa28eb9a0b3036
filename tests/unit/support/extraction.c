#include "tests/unit/support/extraction.h"

#include <stdlib.h>

struct span extraction_take_chunk(struct span *rest, uint64_t *cut)
{
    size_t len = *cut == CUT_WHOLE ? rest->len : 1;
    if (*cut > CUT_BYTES) {
        *cut = (*cut * 6364136223846793005U + 1442695040888963407U) | 2;
        len += (*cut >> 33) % (2U << (*cut >> 61));
    }
    struct span chunk = span_first(*rest, len);
    *rest = span_skip(*rest, len);
    return chunk;
}

void extraction_begin(struct extraction *extraction)
{
    static struct suffix_list *suffixes;
    struct error error;
    if (!suffixes && !(suffixes = suffix_list_load(NULL, &error)))
        abort();
    *extraction =
        (struct extraction){.findings = {.suffixes = suffixes, .arena = &extraction->arena}};
}

static void on_field(void *extractor, struct span name, struct span value)
{
    extractor_field(extractor, name, value);
}

void extraction_read_message(struct extraction *extraction, struct span message, uint64_t cut)
{
    struct extractor extractor;
    extractor_init(&extractor, &extraction->findings, NULL);
    struct field_reader fields = {
        .visit = on_field, .context = &extractor, .limits = &extraction->findings.limits};
    enum fields_status status = FIELDS_MORE;
    struct span chunk = span_of("");
    while (message.len && status == FIELDS_MORE) {
        chunk = extraction_take_chunk(&message, &cut);
        status = field_reader_feed(&fields, &chunk);
    }
    field_reader_flush(&fields);
    if (status != FIELDS_END)
        extractor_body(&extractor, buffer_span(&fields.held));
    field_reader_reset(&fields);
    extractor_body(&extractor, chunk);
    while (message.len)
        extractor_body(&extractor, extraction_take_chunk(&message, &cut));
    extractor_finish(&extractor);
    extractor_free(&extractor);
}

static int by_name(const void *left, const void *right)
{
    const struct found_host *const *a = left;
    const struct found_host *const *b = right;
    return strcmp((*a)->name, (*b)->name);
}

void extraction_describe(const struct extraction *extraction, struct buffer *out)
{
    const struct found_host *hosts[MOST_HOSTS];
    size_t count = 0;
    for (const struct found_host *host = extraction->findings.first; host; host = host->next)
        hosts[count++] = host;
    qsort(hosts, count, sizeof(const struct found_host *), by_name);
    for (size_t i = 0; i < count; i++) {
        buffer_printf(out, "%s%s=", i ? " " : "", hosts[i]->name);
        buffer_add_bit_names(out, role_names, hosts[i]->roles, ",");
        if (hosts[i]->masked)
            buffer_add_byte(out, '!');
    }
    if (extraction->findings.unread) {
        buffer_add_text(out, count++ ? " unread=" : "unread=");
        buffer_add_bit_names(out, unread_names, extraction->findings.unread, ",");
    }
    if (extraction->findings.limits) {
        buffer_add_text(out, count ? " partial=" : "partial=");
        buffer_add_bit_names(out, limit_names, extraction->findings.limits, ",");
    }
}

void extraction_free(struct extraction *extraction)
{
    findings_free(&extraction->findings);
    arena_free(&extraction->arena);
}
