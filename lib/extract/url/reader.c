#include "extract/url/reader.h"

#include <assert.h>

#include "base/scan.h"
#include "extract/text/bare_name.h"
#include "extract/text/phone.h"
#include "extract/url/wrappers.h"
#include "extract/work.h"
#include "url/url.h"

/*
 * This much of a base's directory is kept. No record's furi is this long, so no page in a longer
 * directory could match one.
 */
enum { MAX_BASE = 300 };

static bool is_blank(int c)
{
    return c <= ' ';
}

static inline scan_matches is_dropped(scan_bytes c)
{
    return (c == '\t') | (c == '\n') | (c == '\r');
}

static struct span without_final_blanks(struct span text)
{
    while (text.len && is_blank(span_at(text, text.len - 1)))
        text.len--;
    return text;
}

static struct span base_scheme(const struct url_scope *scope)
{
    struct span base = buffer_span(&scope->base);
    return span_cut(&base, ':');
}

static void set_base(struct url_reader *reader, const struct url *url, struct found_host *host)
{
    struct url_scope *scope = reader->scope;
    struct span file = span_first(url->path, span_find_any(url->path, "?#"));
    scope->base_host = host;
    buffer_add(&scope->base, span_first(url->scheme, MAX_BASE));
    buffer_add_byte(&scope->base, ':');
    buffer_add(&scope->base, span_first(span_first(file, span_find_last(file, '/')), MAX_BASE));
    buffer_add_byte(&scope->base, '/');
    scope->base_hash = table_hash(buffer_span(&scope->base)) + host->entry.hash;
    note_if_failed(&reader->link.findings->limits, &scope->base);
}

/*
 * The base's own path was searched for embedded URLs when it was set. It is searched again only if
 * a reference can complete one, so that a long base does not make each short reference costly.
 */
static void read_against_base(struct url_reader *reader, struct span reference, bool is_whole)
{
    struct url_scope *scope = reader->scope;
    assert(scope->base_host);
    struct span directory = buffer_span(&scope->base);
    span_cut(&directory, ':');
    link_add_known_host(&reader->link, scope->base_host);
    if (is_whole &&
        findings_repeat_url(reader->link.findings, reference, scope->base_hash ^ reader->link.role))
        return;
    work_spend(reader->link.findings, WORK_LOOKUP + directory.len * WORK_STEP);
    path_reader_begin(&reader->path, &reader->link, scope->base_host);
    if (!url_is_slash(span_at(reference, 0))) {
        path_reader_write(&reader->path, directory);
        if (!span_ends_nocase(directory, "//") &&
            !wrappers_target_offset(scope->base_host->name, directory))
            reader->path.searched = reader->path.window.len;
    }
    path_reader_write(&reader->path, reference);
    reader->state = URL_IN_PATH;
}

/* With no base to resolve it against, clients take "www.example.net/a" for a web address. */
static struct found_host *take_schemeless_host(struct url_reader *reader, struct span *reference)
{
    struct span name = span_first(*reference, span_count(*reference, bare_name_allows_byte));
    int after = span_at(*reference, name.len);
    bool is_www = span_starts_nocase(name, "www.");
    if ((after >= 0 && !url_ends_authority(after)) ||
        !bare_name_has_suffix(reader->link.findings, name) ||
        !(is_www || (reader->link.is_followed && bare_name_looks_like_host(name, after == '/'))))
        return NULL;
    *reference = span_skip(*reference, name.len);
    return link_add_host(&reader->link, name);
}

static struct found_host *add_host(struct url_reader *reader, struct url *url)
{
    if (url->kind == URL_RELATIVE) {
        reader->scope->relative_roles |= reader->link.role;
        return take_schemeless_host(reader, &url->path);
    }
    if (url->kind == URL_OPAQUE || !url_has_valid_port(url))
        return NULL;
    /* Apps put their own words where a host would be. */
    if (url->kind == URL_HOSTED && !bare_name_has_suffix(reader->link.findings, url->host))
        return NULL;
    return link_add_host(&reader->link, url->host);
}

static void begin_payload(struct url_reader *reader, struct span rest, bool is_whole)
{
    if (!is_whole && !span_has(rest, ','))
        reader->link.findings->limits |= LIMIT_LENGTH;
    struct span media_type = span_cut(&rest, ',');
    if (reader->scope->open_data)
        reader->payload = reader->scope->open_data(reader->scope->context, media_type);
    stream_write(reader->payload, rest);
}

/* Reads the start of a URL, and leaves the reader in the state that the rest of it needs. */
static void read_start(struct url_reader *reader, struct url url, bool is_whole)
{
    struct found_host *host = NULL;
    reader->state = URL_IN_PAYLOAD;
    switch (url.kind) {
    case URL_INERT:
        return;
    case URL_DATA:
        begin_payload(reader, url.path, is_whole);
        return;
    case URL_TEL:
        phone_read_uri(&reader->link, url.path);
        return;
    case URL_MAILTO:
        link_add_mailto(&reader->link, url.path);
        if (!is_whole)
            reader->link.findings->limits |= LIMIT_LENGTH;
        url.path = span_skip(url.path, span_find(url.path, '?'));
        break;
    default:
        if (url.kind == URL_RELATIVE && reader->scope->base_host) {
            read_against_base(reader, url.path, is_whole);
            return;
        }
        host = add_host(reader, &url);
        if (host && reader->link.role == ROLE_OF_BASE)
            set_base(reader, &url, host);
    }
    if (is_whole) {
        path_read(&reader->link, host, url.path);
        return;
    }
    path_reader_begin(&reader->path, &reader->link, host);
    path_reader_write(&reader->path, url.path);
    reader->state = URL_IN_PATH;
}

static void add_squeezed_host(struct buffer *out, struct span host)
{
    /* Only escapes above ASCII are decoded, so that none turns into a separator. */
    struct buffer decoded = {0};
    while (host.len) {
        struct span rest = host;
        int byte = span_take_byte(&rest, '%');
        buffer_add_byte(&decoded, byte >= 0x80 ? byte : host.ptr[0]);
        host = byte >= 0x80 ? rest : span_skip(host, 1);
    }
    url_add_visible(out, buffer_span(&decoded), false);
    out->failed |= decoded.failed;
    buffer_free(&decoded);
}

/* Drops from an unfinished authority all that cannot change the host. */
static void squeeze_authority(struct url_reader *reader, struct url url, bool ends_in_blank)
{
    struct buffer squeezed = {0};
    buffer_add(&squeezed, span_first(url.scheme, MAX_BASE));
    buffer_add_text(&squeezed, url.scheme.len ? "://@" : "//@");
    size_t host_at = squeezed.len;
    if (!url.has_userinfo && url.host.len == 0 && url.port.len == 0 && squeezed.len)
        host_at = --squeezed.len; /* more slashes may follow */
    work_spend(reader->link.findings, url.host.len * WORK_STEP);
    add_squeezed_host(&squeezed, url.host);
    if (span_take(&url.port, ":")) {
        while (url.port.len > 1 && span_take(&url.port, "0"))
            continue;
        buffer_add_byte(&squeezed, ':');
        buffer_add(&squeezed, url.port);
    }
    if (squeezed.len > URL_WINDOW / 2) {
        /* No host is this long. It is userinfo if an '@' follows, and invalid if none does. */
        squeezed.len = host_at;
        buffer_add_byte(&squeezed, '^');
    }
    if (ends_in_blank)
        buffer_add_byte(&squeezed, ' ');
    buffer_free(&reader->start);
    reader->start = squeezed;
}

static void read_full_window(struct url_reader *reader)
{
    struct span window = buffer_span(&reader->start);
    struct span text = without_final_blanks(window);
    struct url url = url_split(text, base_scheme(reader->scope));
    work_spend(reader->link.findings, window.len * WORK_PARSED_BYTE);
    if ((url.kind == URL_WEB || url.kind == URL_HOSTED) && url.path.len == 0)
        squeeze_authority(reader, url, text.len < window.len);
    else if (text.len < URL_WINDOW / 2)
        reader->start.len = text.len + 1;
    else
        read_start(reader, url, false);
}

void url_reader_drop(struct url_reader *reader)
{
    stream_free(reader->payload);
    reader->payload = NULL;
    reader->state = URL_IDLE;
}

void url_reader_begin(struct url_reader *reader, struct link link)
{
    url_reader_drop(reader);
    reader->link = link;
    reader->state = URL_IN_START;
    buffer_clear(&reader->start);
}

static void write_run(struct url_reader *reader, struct span run)
{
    if (reader->start.len == 0)
        run = span_skip(run, span_count(run, is_blank));
    while (run.len && reader->state == URL_IN_START && !reader->start.failed)
        if (buffer_fill(&reader->start, &run, URL_WINDOW))
            read_full_window(reader);
    if (reader->state == URL_IN_PATH)
        path_reader_write(&reader->path, run);
    else
        stream_write(reader->payload, run);
}

void url_reader_write(struct url_reader *reader, struct span bytes)
{
    while (bytes.len && reader->state != URL_IDLE &&
           (reader->state != URL_IN_PAYLOAD || reader->payload)) {
        struct span run = span_first(bytes, scan_find(bytes, is_dropped));
        work_spend(reader->link.findings, WORK_STEP + run.len * WORK_SCANNED_BYTE);
        write_run(reader, run);
        bytes = span_skip(bytes, run.len + 1);
    }
}

/*
 * Documents repeat their images and links many times. Returns true if this absolute URL was read
 * before in the same role. An anchor's target is always read, as its hosts have to be collected.
 */
static bool is_repeated(struct url_reader *reader, struct span text)
{
    struct findings *findings = reader->link.findings;
    if (reader->link.collected || reader->link.role == ROLE_OF_BASE ||
        !(span_starts(text, "https://") || span_starts(text, "http://")))
        return false;
    return findings_repeat_url(findings, text, reader->link.role);
}

void url_reader_end(struct url_reader *reader)
{
    if (reader->state == URL_IN_START) {
        struct span text = without_final_blanks(buffer_span(&reader->start));
        work_spend(reader->link.findings, WORK_LOOKUP);
        if (!findings_are_closed(reader->link.findings) && !is_repeated(reader, text))
            read_start(reader, url_split(text, base_scheme(reader->scope)), true);
        note_if_failed(&reader->link.findings->limits, &reader->start);
    }
    if (reader->state == URL_IN_PATH)
        path_reader_end(&reader->path, " ");
    stream_close(&reader->payload);
    reader->state = URL_IDLE;
}

void url_reader_free(struct url_reader *reader)
{
    stream_free(reader->payload);
    buffer_free(&reader->path.window);
    buffer_free(&reader->start);
}

/* A saved page says where it came from. That host counts only if the page has relative URLs. */
static void add_outer_base(const struct url_scope *scope, struct findings *findings)
{
    note_if_failed(&findings->limits, &scope->outer_base);
    if (scope->outer_base.len == 0 || scope->relative_roles == 0)
        return;
    struct url url = url_split(buffer_span(&scope->outer_base), span_of(""));
    struct link link = link_for(findings, scope->relative_roles);
    if (url.kind == URL_WEB)
        link_add_host(&link, url.host);
}

void url_scope_finish(struct url_scope *scope, struct findings *findings)
{
    if (!scope->base_host) {
        add_outer_base(scope, findings);
        return;
    }
    scope->base_host->roles |= scope->relative_roles;
    if (scope->base_host->roles == 0)
        scope->base_host->roles = ROLE_LINK;
}

void url_scope_free(struct url_scope *scope)
{
    buffer_free(&scope->base);
    buffer_free(&scope->outer_base);
}
