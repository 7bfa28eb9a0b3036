/* The public API: `struct forsale` is an engine, and `struct forsale_check` a check. */
#include "forsale/forsale.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "check/check.h"
#include "dns/rdata.h"
#include "output/headers.h"
#include "output/json.h"
#include "record/record.h"

_Static_assert((int)FORSALE_NO == STATUS_NO && (int)FORSALE_YES == STATUS_YES &&
                   (int)FORSALE_UNKNOWN == STATUS_UNKNOWN,
               "statuses are converted by a cast");

struct owned_record {
    struct forsale_record visible;
    struct record record;
};

struct owned_result {
    struct forsale_result visible;
    struct arena arena;
};

const char *forsale_version(void)
{
    return FORSALE_VERSION;
}

const struct forsale_record *forsale_record_read(const void *text, size_t len)
{
    struct owned_record *owned = calloc(1, sizeof *owned);
    if (!owned)
        return NULL;
    struct record *record = &owned->record;
    struct buffer rdata = {0};
    rdata_add_strings(&rdata, span_make(text, len));
    bool ok = !rdata.failed && record_read(record, buffer_span(&rdata));
    owned->visible = (struct forsale_record){
        .is_listing = record_has_version(buffer_span(&rdata)),
        .is_malformed = record_flags(record) & FLAG_MALFORMED,
        .is_unsafe = record_flags(record) & FLAG_UNSAFE_URI,
        .tag = record->tag ? tag_name(record->tag) : NULL,
        .value = record->tag ? buffer_text(&record->value) : NULL,
    };
    buffer_free(&rdata);
    if (ok)
        return &owned->visible;
    forsale_record_free(&owned->visible);
    return NULL;
}

void forsale_record_free(const struct forsale_record *record)
{
    struct owned_record *owned = (struct owned_record *)record;
    if (owned)
        record_free(&owned->record);
    free(owned);
}

static const char *keep_names(struct arena *arena, const char *const *names, unsigned set)
{
    struct buffer text = {0};
    buffer_add_bit_names(&text, names, set, ",");
    return arena_keep(arena, &text);
}

static const struct forsale_listing *copy_listing(struct arena *arena,
                                                  const struct listing *listing)
{
    const struct offer *offer = &listing->offer;
    struct forsale_listing *copy = arena_alloc(arena, sizeof *copy);
    if (!copy)
        return NULL;
    copy->domain = arena_copy(arena, span_of(listing->domain));
    copy->roles = keep_names(arena, role_names, listing->roles);
    copy->flags = keep_names(arena, flag_names, listing->flags);
    if (offer->price_count) {
        copy->currency = arena_copy(arena, span_of(offer->prices[0].currency));
        copy->amount = arena_copy(arena, span_of(offer->prices[0].amount));
    }
    if (offer->uris.count)
        copy->uri = arena_copy(arena, span_of(offer->uris.items[0]));
    return copy;
}

/* Frees both buffers. */
static const struct forsale_result *make_result(enum status status, const struct listing *listings,
                                                size_t count, struct buffer *headers,
                                                struct buffer *json)
{
    struct arena arena = {0};
    const struct forsale_listing **copies =
        arena_alloc(&arena, (count + 1) * sizeof(struct forsale_listing *));
    for (size_t i = 0; copies && i < count; i++)
        copies[i] = copy_listing(&arena, &listings[i]);
    struct forsale_result visible = {(enum forsale_status)status, count, copies, NULL, NULL};
    visible.headers = arena_keep(&arena, headers);
    visible.json = arena_keep(&arena, json);
    struct owned_result *owned = arena.failed ? NULL : malloc(sizeof *owned);
    if (!owned) {
        arena_free(&arena);
        errno = ENOMEM;
        return NULL;
    }
    *owned = (struct owned_result){visible, arena};
    return &owned->visible;
}

void forsale_result_free(const struct forsale_result *result)
{
    struct owned_result *owned = (struct owned_result *)result;
    if (owned)
        arena_free(&owned->arena);
    free(owned);
}

struct forsale *forsale_open(const char *file, const char *const *overrides, char *error,
                             size_t error_size)
{
    struct settings_source source = {.file = file, .overrides = (const char **)overrides};
    while (overrides && overrides[source.override_count])
        source.override_count++;
    struct error cause;
    struct engine *engine =
        engine_new(settings_load(&source, &cause), ENGINE_WITH_DNS, NULL, &cause);
    if (!engine && error_size)
        snprintf(error, error_size, "%s", cause.text);
    return (struct forsale *)engine;
}

void forsale_close(struct forsale *forsale)
{
    engine_release((struct engine *)forsale);
}

const struct forsale_result *forsale_lookup(struct forsale *forsale, const char *domain)
{
    const struct engine *engine = (struct engine *)forsale;
    char name[HOST_SIZE];
    enum host_kind kind = host_parse(span_of(domain), name);
    if (kind != HOST_NAME) {
        errno = kind == HOST_NO_MEMORY ? ENOMEM : EINVAL;
        return NULL;
    }
    struct inquiry inquiry;
    int64_t deadline = clock_now() + engine->settings->dns.timeout;
    inquiry_start(&inquiry, engine, name);
    inquiry_wait(&inquiry, deadline);
    inquiry_finish(&inquiry, deadline);
    struct buffer headers = {0}, json = {0};
    json_add_inquiry(&json, &inquiry);
    const struct forsale_result *result = make_result(
        inquiry.status, &inquiry.listing, inquiry.status == STATUS_YES, &headers, &json);
    inquiry_free(&inquiry);
    return result;
}

struct forsale_check *forsale_check_begin(struct forsale *forsale, const char *helo,
                                          const char *mail_from)
{
    struct check *check = check_begin((struct engine *)forsale);
    if (check && helo)
        check_helo(check, span_of(helo));
    if (check && mail_from)
        check_envelope(check, span_of(mail_from));
    return (struct forsale_check *)check;
}

void forsale_check_recipient(struct forsale_check *check, const char *address)
{
    check_recipient((struct check *)check, span_of(address));
}

void forsale_check_feed(struct forsale_check *check, const void *bytes, size_t len)
{
    check_feed((struct check *)check, span_make(bytes, len));
}

const struct forsale_result *forsale_check_finish(struct forsale_check *check)
{
    const struct result *found =
        check_finish((struct check *)check, &(struct origin){.time = time(NULL)});
    struct buffer headers = {0}, json = {0};
    headers_add(&headers, found);
    json_add_result(&json, found);
    const struct forsale_result *result =
        make_result(found->status, found->listings, found->found, &headers, &json);
    forsale_check_cancel(check);
    return result;
}

void forsale_check_cancel(struct forsale_check *check)
{
    check_free((struct check *)check);
}
