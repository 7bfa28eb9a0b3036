#include "extract/url/encodings.h"

#define ZLIB_CONST
#include <zlib.h>

#include "extract/url/path_reader.h"
#include "extract/work.h"
#include "mail/encoding/transfer.h"
#include "url/url.h"

/* A group is the four characters that encode three bytes. */
enum { GROUP = 4 };

/*
 * "http" and "www." in base64, at each of their three alignments. A marker leaves out the
 * characters that also depend on the byte before it, and its `lead` stands in for those.
 */
static const struct marker {
    const char *lead;
    const char *text;
    size_t key; /* the index of its 'H' or its first '3', which is what the search looks for */
} markers[] = {
    {"", "aHR0c", 1}, {"IG", "h0dH", 3}, {"ICB", "odHRw", 2},
    {"", "d3d3L", 1}, {"IH", "d3dy", 1}, {"ICB", "3d3cu", 0},
};

static inline scan_matches is_marker_key(scan_bytes c)
{
    return (c == 'H') | (c == '3');
}

/* Returns the first marker in `word` with its index in `*at`, or NULL. */
static const struct marker *find_marker(struct findings *findings, struct span word, size_t *at)
{
    for (size_t i = 0; (i += scan_find(span_skip(word, i), is_marker_key)) < word.len; i++) {
        if (span_at(word, i + 1) != 'R' && span_at(word, i + 1) != 'd' &&
            span_at(word, i - 1) != 'd')
            continue;
        work_spend(findings, 3 * WORK_STEP);
        for (const struct marker *marker = markers; marker < markers + COUNT_OF(markers);
             marker++) {
            *at = i - marker->key;
            if (i >= marker->key && span_starts(span_skip(word, *at), marker->text))
                return marker;
        }
    }
    return NULL;
}

static bool is_in_either_alphabet(int c)
{
    return ascii_is_alnum(c) || c == '+' || c == '/' || c == '-' || c == '_';
}

/*
 * Returns the base64 that `text` starts with, if that encodes ASCII and `lead` characters came
 * before it. ASCII gives a slash only as the last character of a group, so any other slash ends a
 * segment of the URL's path.
 */
static struct span encoded_text(struct span text, size_t lead)
{
    size_t len = 0;
    while (is_in_either_alphabet(span_at(text, len)) &&
           (text.ptr[len] != '/' || (lead + len) % GROUP == GROUP - 1))
        len++;
    struct span run = span_first(text, len);
    /* A plain URL may follow without a separator. */
    if (span_at(text, len) == ':' || span_at(text, len) == '%')
        run.len -= url_trailing_scheme_length(run);
    return run;
}

static bool is_printable(int c)
{
    return c >= ' ' && c < 0x7f;
}

/* True if the start of the word decodes to printable ASCII, which a random token hardly ever does.
 */
static bool encodes_text(struct buffer *scratch, struct span word)
{
    /* These are the first characters that a printable byte can give. */
    if (!(word.ptr[0] >= 'I' && word.ptr[0] <= 'Z') && !(word.ptr[0] >= 'a' && word.ptr[0] <= 'f'))
        return false;
    base64_add_decoded(scratch, span_first(word, MIN_BASE64));
    bool is_text = span_count(buffer_span(scratch), is_printable) == scratch->len;
    buffer_clear(scratch);
    return is_text;
}

/* The headers of zlib at each of its levels, and that of gzip. */
static bool is_compressed(struct span word)
{
    return span_starts(word, "eJ") || span_starts(word, "eN") || span_starts(word, "eA") ||
           span_starts(word, "eF") || span_starts(word, "H4sI");
}

/* Adds as much as can be inflated. Returns true if the data was a whole stream. */
static bool add_inflated(struct findings *findings, struct buffer *out, struct span data)
{
    enum { ZLIB_OR_GZIP = MAX_WBITS + 32 };
    z_stream inflater = {.next_in = (const Bytef *)data.ptr, .avail_in = (uInt)data.len};
    if (!buffer_reserve(out, URL_WINDOW) || inflateInit2(&inflater, ZLIB_OR_GZIP) != Z_OK) {
        out->failed = true;
        return false;
    }
    inflater.next_out = (Bytef *)out->data;
    inflater.avail_out = URL_WINDOW;
    int status = inflate(&inflater, Z_FINISH);
    out->len = URL_WINDOW - inflater.avail_out;
    out->failed |= status == Z_MEM_ERROR;
    inflateEnd(&inflater);
    work_spend(findings, 2 * WORK_READER + out->len * WORK_PARSED_BYTE);
    if (status != Z_STREAM_END && inflater.avail_out == 0)
        findings->limits |= LIMIT_LENGTH;
    return status == Z_STREAM_END;
}

static bool take_compressed(struct findings *findings, struct buffer *out, struct span *rest)
{
    struct span run = span_first(*rest, span_count(*rest, is_in_either_alphabet));
    struct buffer data = {0};
    base64_add_decoded(&data, run);
    work_spend(findings, run.len * WORK_PARSED_BYTE);
    bool is_whole = add_inflated(findings, out, buffer_span(&data));
    out->failed |= data.failed;
    buffer_free(&data);
    if (!is_whole && out->len < MIN_BASE64) {
        buffer_clear(out);
        return false;
    }
    /* What follows a slash may be another segment of the path, so it is left to be searched. */
    *rest = span_skip(*rest, span_find(run, '/'));
    return true;
}

static void take_text(struct buffer *out, struct span *rest, const char *lead)
{
    struct span run = encoded_text(*rest, strlen(lead));
    struct buffer aligned = {0};
    buffer_add_text(&aligned, lead);
    buffer_add(&aligned, run);
    base64_add_decoded(out, buffer_span(&aligned));
    out->failed |= aligned.failed;
    buffer_free(&aligned);
    *rest = span_skip(*rest, run.len);
}

bool encodings_take_base64(struct findings *findings, struct buffer *out, struct span *rest,
                           size_t word_len)
{
    if (is_compressed(*rest) &&
        span_count(span_first(*rest, MIN_BASE64), is_in_either_alphabet) == MIN_BASE64 &&
        take_compressed(findings, out, rest))
        return true;
    if (word_len < MIN_BASE64)
        return false;
    struct span word = span_first(*rest, word_len);
    size_t at = 0;
    const struct marker *marker = find_marker(findings, word, &at);
    /* Text from the start of the word is the better reading, unless the marker disagrees with it.
     */
    if ((!marker || at % GROUP == strlen(marker->lead)) && encodes_text(out, word)) {
        take_text(out, rest, "");
        return true;
    }
    if (!marker)
        return false;
    *rest = span_skip(*rest, at);
    take_text(out, rest, marker->lead);
    return true;
}

void encodings_add_unescaped(struct buffer *out, struct span text)
{
    if (!buffer_reserve(out, text.len))
        return;
    while (text.len) {
        size_t plain = scan_find(text, encodings_may_start_escape);
        buffer_add(out, span_first(text, plain));
        text = span_skip(text, plain);
        int escaped =
            span_starts(text, "\\u00") ? ascii_hex_pair(span_at(text, 4), span_at(text, 5)) : -1;
        if (escaped >= 0 && escaped < 0x80) {
            buffer_add_byte(out, escaped);
            text = span_skip(text, strlen("\\u00XX"));
        } else if (text.len) {
            buffer_add_byte(out, span_take_byte(&text, '%'));
        }
    }
}
