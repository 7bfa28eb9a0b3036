/* A base URL, a NUL and a URL, or a URL alone. The URL is then looked up as a contact. */
#include "extract/url/reader.h"
#include "tests/fuzz/support/cuts.h"

static void feed(struct url_reader *reader, struct link link, struct span url, uint64_t cut)
{
    url_reader_begin(reader, link);
    while (url.len)
        url_reader_write(reader, extraction_take_chunk(&url, &cut));
    url_reader_end(reader);
}

static void read_url(struct extraction *extraction, struct span input, uint64_t cut,
                     struct buffer *out)
{
    struct findings *findings = &extraction->findings;
    struct url_scope scope = {0};
    struct url_reader reader = {.scope = &scope};
    if (span_has(input, '\0'))
        feed(&reader, link_for(findings, ROLE_OF_BASE), span_cut(&input, '\0'), cut);
    feed(&reader, link_for(findings, ROLE_LINK), input, cut);
    url_scope_finish(&scope, &extraction->findings);
    char uri[UINT8_MAX + 1];
    span_copy(span_first(input, UINT8_MAX), uri, sizeof uri);
    buffer_printf(out, "%d ", contacts_have(&findings->contacts, uri));
    url_reader_free(&reader);
    url_scope_free(&scope);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compare_cuts(read_url, span_make(data, size));
    return 0;
}
