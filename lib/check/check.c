#include "check/check.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/text.h"
#include "check/conclude.h"
#include "check/triage.h"
#include "extract/extractor.h"
#include "extract/slicer.h"
#include "mail/date.h"
#include "names/host.h"
#include "settings/settings.h"

/* Identifiers are cut at the longest line that a message may have, which no honest one reaches. */
enum { LABEL_MAX_BYTES = 998 };

enum { EARLY_AUTHORS = 4 };

struct check {
    struct engine *engine;
    struct arena arena;
    struct findings findings;
    struct excerpt excerpt;
    struct extractor extractor;
    struct slicer slicer;
    struct field_reader fields; /* only for a raw message */
    struct plan plan;
    struct recipients recipients;
    struct signers signers;
    struct keywords keywords;
    unsigned roles_started;
    enum { READING_FIELDS, READING_BODY, SUBMITTED, SKIPPED } stage;
    time_t received;
    time_t dated;
    struct result result;
};

static field_visitor on_raw_field;

struct check *check_begin(struct engine *engine)
{
    struct check *check = malloc(sizeof *check);
    if (!check)
        return NULL;
    struct arena *arena = &check->arena;
    *check = (struct check){
        .engine = engine_hold(engine),
        .findings = {.suffixes = engine->suffixes, .arena = arena},
        .excerpt = {.limits = &check->findings.limits},
        .result = {.settings = engine->settings},
        .fields = {.visit = on_raw_field, .context = check, .limits = &check->result.limits},
        .plan = {.engine = engine,
                 .arena = arena,
                 .holds_back = engine->settings->skip_recipients.first},
        .recipients = {.engine = engine, .arena = arena, .limits = &check->result.limits},
        .signers = {.signatures = {.arena = arena, .resolver = engine->resolver},
                    .plan = &check->plan,
                    .findings = &check->findings},
        .keywords = {.arena = arena,
                     .ignored_domains = &engine->settings->ignore_domains.domains,
                     .suffixes = engine->suffixes,
                     .resolver = engine->resolver},
    };
    extractor_init(&check->extractor, &check->findings, &check->excerpt);
    check->extractor.attachments.sandbox = engine->sandbox;
    check->extractor.attachments.readers = engine->settings->read_attachments;
    return check;
}

/* A copy of a stranger's text that is safe to show. */
static const char *copy_label(struct check *check, struct span text)
{
    struct buffer safe = {0};
    text_add_safe(&safe, span_first(text, LABEL_MAX_BYTES));
    return arena_keep(&check->arena, &safe);
}

/* Looks up the first hosts in a sender role now, so that DNS works while the message arrives. */
static void start_sender(struct check *check, enum role role)
{
    if (check->roles_started & role)
        return;
    check->roles_started |= role;
    unsigned left = role == ROLE_FROM ? EARLY_AUTHORS : 1;
    for (const struct found_host *host = check->findings.first; host && left; host = host->next) {
        if (host->roles & role) {
            plan_add(&check->plan, host, role, true);
            left--;
        }
    }
}

static void plan_hosts(struct check *check, unsigned roles)
{
    for (const struct found_host *host = check->findings.first; host; host = host->next)
        if (host->roles & roles)
            plan_add(&check->plan, host, host->roles, false);
}

void check_client(struct check *check, const struct ip_address *client)
{
    /* An IPv6 client usually has a whole /64. */
    size_t len = client->family == AF_INET6 ? 8 : 4;
    check->extractor.attachments.client = table_hash(span_make(client->bytes, len));
}

void check_helo(struct check *check, struct span name)
{
    findings_add_host(&check->findings, span_trim(name), ROLE_HELO);
    start_sender(check, ROLE_HELO);
}

void check_envelope(struct check *check, struct span address)
{
    extractor_envelope(&check->extractor, address);
    start_sender(check, ROLE_ENVELOPE);
    address = span_trim(address);
    if (span_take(&address, "<"))
        address = span_first(address, span_find_last(address, '>'));
    check->result.mail_from = copy_label(check, address);
}

void check_recipient(struct check *check, struct span address)
{
    excerpt_recipient(&check->excerpt, address);
    recipients_add(&check->recipients, address);
    if (!check->plan.holds_back || check_is_skipped(check))
        return;
    check->plan.holds_back = false;
    for (const struct found_host *host = check->findings.first; host; host = host->next)
        plan_add(&check->plan, host, host->roles, true);
}

bool check_is_skipped(const struct check *check)
{
    return recipients_are_skipped(&check->recipients);
}

void check_mail_parameter(struct check *check, struct span parameter)
{
    if (check->engine->settings->solicit && span_take_nocase(&parameter, "SOLICIT="))
        keywords_add(&check->keywords, parameter);
}

void check_field(struct check *check, struct span name, struct span value)
{
    if (check->stage != READING_FIELDS)
        return;
    name = span_trim(name);
    extractor_field(&check->extractor, name, value);
    excerpt_field(&check->excerpt, name, value);
    recipients_field(&check->recipients, name, value);
    triage_field(&check->result, &check->arena, name, value);
    if (span_is_nocase(name, "From"))
        start_sender(check, ROLE_FROM);
    else if (span_is_nocase(name, "Sender"))
        start_sender(check, ROLE_SENDER);
    else if (span_is_nocase(name, "Reply-To"))
        start_sender(check, ROLE_REPLY_TO);
    else if (span_is_nocase(name, "Message-ID") && !check->result.message_id)
        check->result.message_id = copy_label(check, span_trim(value));
    if (check->engine->settings->dkim)
        signers_field(&check->signers, name, value);
    if (check->engine->settings->solicit)
        keywords_field(&check->keywords, name, value);
}

static void end_fields(struct check *check)
{
    if (check->stage != READING_FIELDS)
        return;
    check->stage = check_is_skipped(check) ? SKIPPED : READING_BODY;
    if (check->stage == SKIPPED)
        return;
    if (check->signers.signatures.count)
        plan_hosts(check, SENDER_ROLES);
    signers_end_fields(&check->signers);
}

void check_body(struct check *check, struct span chunk)
{
    end_fields(check);
    if (check->stage != READING_BODY)
        return;
    signers_review(&check->signers);
    signatures_body(&check->signers.signatures, chunk);
    for (struct span slice; slicer_next(&check->slicer, &chunk, &slice);)
        extractor_body(&check->extractor, slice);
}

/* A stored message carries its envelope and its time in its fields. */
static void on_raw_field(void *context, struct span name, struct span value)
{
    struct check *check = context;
    if (span_is_nocase(name, "Received"))
        triage_received(&check->result, &check->arena, value);
    if (span_is_nocase(name, "Return-Path") && !(check->roles_started & ROLE_ENVELOPE))
        check_envelope(check, value);
    else if (span_is_nocase(name, "Received") && !check->received)
        check->received = mail_date_parse(span_skip(value, span_find_last(value, ';') + 1));
    else if (span_is_nocase(name, "Date") && !check->received && !check->dated)
        check->dated = mail_date_parse(value);
    check_field(check, name, value);
}

/* As in Postfix, a line that is no field is the first line of the body. */
void check_feed(struct check *check, struct span chunk)
{
    if (check->stage == READING_FIELDS) {
        enum fields_status status = field_reader_feed(&check->fields, &chunk);
        if (status == FIELDS_MORE)
            return;
        if (status == FIELDS_STRAY)
            check_body(check, buffer_span(&check->fields.held));
        field_reader_reset(&check->fields);
    }
    check_body(check, chunk);
}

void check_cut_short(struct check *check)
{
    check->result.is_cut_short = true;
    check_rebuilt(check);
}

void check_rebuilt(struct check *check)
{
    check->signers.is_rebuilt = true;
}

size_t check_submit(struct check *check)
{
    field_reader_flush(&check->fields);
    if (check->fields.held.len)
        check_body(check, buffer_span(&check->fields.held));
    field_reader_reset(&check->fields);
    end_fields(check);
    if (check->stage == SKIPPED)
        return 0;
    if (check->stage != SUBMITTED) {
        if (slicer_rest(&check->slicer).len)
            extractor_body(&check->extractor, slicer_rest(&check->slicer));
        extractor_finish(&check->extractor);
        plan_hosts(check, ~0U);
        plan_ask(&check->plan);
        check->stage = SUBMITTED;
    }
    signers_review(&check->signers);
    return plan_unanswered(&check->plan) + signers_unanswered(&check->signers) +
           keywords_unanswered(&check->keywords);
}

static const char *by_name(struct check *check, const char *offered)
{
    char name[HOST_SIZE];
    const char *chosen = check->engine->settings->hostname;
    if (!*chosen)
        chosen = offered && host_parse(span_of(offered), name) == HOST_NAME
                     ? arena_copy(&check->arena, span_of(name))
                     : NULL;
    return chosen ? chosen : check->engine->hostname;
}

static void describe_origin(struct check *check, const struct origin *origin)
{
    struct result *result = &check->result;
    const time_t times[] = {origin->time, check->received, check->dated, time(NULL)};
    for (size_t i = 0; i < COUNT_OF(times) && !result->time; i++)
        result->time = times[i];
    result->by = by_name(check, origin->by);
    result->queue_id = origin->queue_id ? copy_label(check, span_of(origin->queue_id)) : NULL;
    result->client = origin->client ? copy_label(check, span_of(origin->client)) : result->client;
    result->source = origin->source ? copy_label(check, span_of(origin->source)) : NULL;
}

static const struct result *finish(struct check *check, const struct origin *origin,
                                   int64_t patience)
{
    check_submit(check);
    int64_t deadline = clock_now() + patience;
    struct result *result = &check->result;
    describe_origin(check, origin);
    if (check->stage == SKIPPED) {
        result->is_skipped = true;
        result->status = STATUS_UNKNOWN;
        return result;
    }
    /* Signers come first, as their keys need a second round trip. */
    signers_finish(&check->signers, result->time, deadline);
    plan_wait(&check->plan, deadline);
    keywords_finish(&check->keywords, deadline);

    result->checked_at = check->engine->resolver ? time(NULL) : 0;
    result->unread = check->findings.unread;
    result->hosts = check->findings.first;
    result->solicitations = check->keywords.items;
    result->solicitation_count = check->keywords.count;
    result->limits |=
        check->findings.limits | check->signers.signatures.limits | check->keywords.limits;
    conclude(result, &check->signers, &check->excerpt, &check->recipients);
    return result;
}

const struct result *check_finish(struct check *check, const struct origin *origin)
{
    return finish(check, origin, check->engine->settings->dns.timeout);
}

const struct result *check_finish_now(struct check *check, const struct origin *origin)
{
    return finish(check, origin, 0);
}

void check_free(struct check *check)
{
    if (!check)
        return;
    field_reader_reset(&check->fields);
    extractor_free(&check->extractor);
    recipients_free(&check->recipients);
    excerpt_free(&check->excerpt);
    keywords_free(&check->keywords);
    signatures_free(&check->signers.signatures);
    plan_free(&check->plan);
    findings_free(&check->findings);
    arena_free(&check->arena);
    engine_release(check->engine);
    free(check);
}
