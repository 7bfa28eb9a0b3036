#include "milter/message.h"

#include "base/clock.h"
#include "milter/active_engine.h"
#include "milter/libmilter/listener.h"
#include "milter/observe/audit.h"
#include "milter/observe/log.h"
#include "milter/observe/metrics.h"
#include "milter/traffic.h"
#include "output/headers.h"

/* What the log says about a message that is not checked on purpose. */
static const char *const skip_reasons[MESSAGE_KIND_COUNT] = {
    [FROM_TRUSTED_NETWORK] = "trusted_networks",
    [FROM_INTERNAL_NETWORK] = "internal_networks",
    [FROM_AUTHENTICATED_USER] = "authenticated",
    [TO_SKIPPED_RECIPIENTS] = "skip_recipients",
};

static enum message_kind kind_of_message(const struct peer *peer, const struct settings *settings)
{
    if (settings_trust(settings, &peer->client))
        return FROM_TRUSTED_NETWORK;
    if (settings_is_internal(settings, &peer->client))
        return FROM_INTERNAL_NETWORK;
    if (settings->skip_authenticated && mta_macro(&peer->mta, "{auth_authen}"))
        return FROM_AUTHENTICATED_USER;
    return TO_BE_CHECKED;
}

static void begin_check(struct check *check, const struct peer *peer, char **arguments)
{
    check_client(check, &peer->client);
    if (peer->helo)
        check_helo(check, span_of(peer->helo));
    check_envelope(check, span_of(arguments[0]));
    for (size_t i = 1; arguments[0] && arguments[i]; i++)
        check_mail_parameter(check, span_of(arguments[i]));
}

void message_begin(struct message *message, const struct peer *peer, char **arguments)
{
    message_reset(message);
    traffic.begun++;
    struct engine *engine = active_engine_hold();
    message->kind = kind_of_message(peer, engine->settings);
    if (message->kind == TO_BE_CHECKED && !peer->helo_lost)
        message->check = check_begin(engine);
    engine_release(engine);
    if (message->check)
        begin_check(message->check, peer, arguments);
}

void message_recipient(struct message *message, struct span address)
{
    if (!message->check)
        return;
    check_recipient(message->check, address);
    message->kind = check_is_skipped(message->check) ? TO_SKIPPED_RECIPIENTS : TO_BE_CHECKED;
}

void message_field(struct message *message, const struct peer *peer, const char *name,
                   const char *value)
{
    if (message->kind == FROM_TRUSTED_NETWORK)
        forged_note_trusted(&message->forged, name, value);
    else
        forged_note(&message->forged, name);
    if (!message->check)
        return;
    if (peer->mta.keeps_leading_space) {
        check_field(message->check, span_of(name), span_of(value));
        return;
    }
    /* This MTA removed the white space after the colon. DKIM hashes it, so we assume one space. */
    struct buffer spaced = {0};
    buffer_printf(&spaced, " %s", value);
    check_field(message->check, span_of(name),
                spaced.failed ? span_of(value) : buffer_span(&spaced));
    buffer_free(&spaced);
}

void message_body(struct message *message, struct span chunk)
{
    if (message->check)
        check_body(message->check, chunk);
}

static const struct result *await_result(struct check *check, const struct origin *origin)
{
    if (check_submit(check) == 0)
        return check_finish_now(check, origin);
    if (!traffic_begin_wait()) {
        metrics_count(MESSAGES_OVER_BOUND, 1);
        return check_finish_now(check, origin);
    }
    listener_wake_worker();
    const struct result *result = check_finish(check, origin);
    traffic.waiting--;
    return result;
}

static void insert_status_without_memory(const struct mta *mta)
{
    mta_prepend_field(mta, STATUS_HEADER, " " STATUS_WITHOUT_MEMORY);
}

/* Each field is inserted at the top, so they are inserted from the last to the first. */
static void insert_headers(const struct mta *mta, const struct result *result)
{
    struct buffer fields = {0};
    headers_add(&fields, result);
    bool ok = !fields.failed;
    for (size_t start = fields.len; ok && start-- > 0;) {
        char *name = fields.data + start;
        if (start > 0 && (name[-1] != '\n' || name[0] == '\t'))
            continue;
        fields.data[fields.len - 1] = '\0';
        fields.len = start;
        char *value = name;
        strsep(&value, ":");
        ok = mta_prepend_field(mta, name, value);
    }
    if (!ok)
        insert_status_without_memory(mta);
    buffer_free(&fields);
}

static void annotate(struct message *message, const struct peer *peer)
{
    int64_t start = clock_now();
    char client[INET6_ADDRSTRLEN];
    const struct origin origin = {
        .by = mta_macro(&peer->mta, "j"),
        .queue_id = mta_macro(&peer->mta, "i"),
        .client = peer->client.family ? ip_address_format(&peer->client, client) : NULL,
        .time = time(NULL),
    };
    const struct result *result = await_result(message->check, &origin);
    int64_t duration = clock_now() - start;
    metrics_message(result, duration);
    log_result(result, duration);
    audit_result(result);
    insert_headers(&peer->mta, result);
}

void message_end(struct message *message, const struct peer *peer)
{
    metrics_count(FORGED_HEADERS, forged_remove(&message->forged, &peer->mta));
    if (message->check && message->kind == TO_BE_CHECKED) {
        annotate(message, peer);
    } else if (skip_reasons[message->kind]) {
        metrics_count(SKIPPED_MESSAGES, 1);
        log_unchecked(mta_macro(&peer->mta, "i"), "skipped", skip_reasons[message->kind]);
    } else {
        insert_status_without_memory(&peer->mta);
        metrics_message(&(struct result){.status = STATUS_UNKNOWN, .limits = LIMIT_MEMORY}, 0);
        log_unchecked(mta_macro(&peer->mta, "i"), status_name(STATUS_UNKNOWN), "memory");
    }
    message_reset(message);
}

void message_reset(struct message *message)
{
    check_free(message->check);
    forged_free(&message->forged);
    if (message->kind != NO_MESSAGE)
        traffic.ended++;
    *message = (struct message){0};
}
