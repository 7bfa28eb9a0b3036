#include "tests/fuzz/support/cuts.h"

#include <stdio.h>
#include <stdlib.h>

#include "extract/url/path_reader.h"
#include "mail/encoding/charset.h"
#include "names/host.h"

static void add_padded(struct buffer *out, struct span input)
{
    size_t mark = span_find_text(input, "~~");
    int digit = span_at(input, mark + 2);
    size_t len = ascii_is_digit(digit) ? (size_t)(digit - '0') : 0;
    buffer_add(out, span_first(input, mark));
    if (len && len <= mark) {
        while (out->len < URL_WINDOW + 2 * mark)
            buffer_add(out, span_make(input.ptr + mark - len, len));
        mark += strlen("~~N");
    }
    buffer_add(out, span_skip(input, mark));
}

static void add_result(struct buffer *out, fuzz_reader *read, struct span input, uint64_t cut)
{
    struct extraction extraction;
    extraction_begin(&extraction);
    read(&extraction, input, cut, out);
    extraction_describe(&extraction, out);
    for (const struct found_host *host = extraction.findings.first; host; host = host->next) {
        char name[HOST_SIZE];
        if (host_parse(span_of(host->name), name) != HOST_NAME || strcmp(name, host->name) != 0 ||
            host->roles == 0)
            abort();
    }
    for (size_t i = 0; i < CONTACT_KINDS; i++)
        buffer_printf(out, " %zu", extraction.findings.contacts.sets[i].table.count);
    extraction_free(&extraction);
}

void fuzz_compare_cuts(fuzz_reader *read, struct span input)
{
    struct buffer padded = {0};
    struct buffer whole = {0};
    struct buffer cut = {0};
    add_padded(&padded, input);
    add_result(&whole, read, buffer_span(&padded), CUT_WHOLE);
    bool by_bytes = input.len % 2 && padded.len == input.len;
    add_result(&cut, read, buffer_span(&padded), by_bytes ? CUT_BYTES : input.len + 2);
    if (!span_equal(buffer_span(&whole), buffer_span(&cut))) {
        fprintf(stderr, "whole: %s\ncut:   %s\n", buffer_text(&whole), buffer_text(&cut));
        abort();
    }
    buffer_free(&padded);
    buffer_free(&whole);
    buffer_free(&cut);
}

void fuzz_feed_bytes(struct stream *stream, struct span input, uint64_t cut)
{
    while (input.len)
        stream_write(stream, extraction_take_chunk(&input, &cut));
    stream_close(&stream);
}

void fuzz_feed_text(struct stream *stream, struct span input, uint64_t cut, struct quota *quota)
{
    struct buffer text = {0};
    charset_add_utf8(&text, span_of("utf-8"), input, quota);
    for (struct span rest = buffer_span(&text); rest.len;) {
        struct span chunk = extraction_take_chunk(&rest, &cut);
        for (; rest.len && (span_at(rest, 0) & 0xc0) == 0x80; rest = span_skip(rest, 1))
            chunk.len++;
        stream_write(stream, chunk);
    }
    stream_close(&stream);
    buffer_free(&text);
}
