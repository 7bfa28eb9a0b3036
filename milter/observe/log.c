#include "milter/observe/log.h"

#include <inttypes.h>
#include <syslog.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/text.h"
#include "milter/observe/metrics.h"
#include "milter/observe/spool.h"
#include "pitch/reasons.h"

#define OWN_DOMAIN_WARNING                                                                         \
    "%s: own-domain: %s is protected, yet listed for sale; check its DNS zone"
#define NO_QUEUE_ID "NOQUEUE"

static void write_to_stderr(struct span lines)
{
    write_fully(STDERR_FILENO, lines);
}

static void write_to_syslog(struct span lines)
{
    while (lines.len) {
        struct span line = span_cut(&lines, '\n');
        syslog(span_starts(line, WARNING_PREFIX) ? LOG_WARNING : LOG_INFO, "%.*s", SPAN_ARGS(line));
    }
}

static struct spool spool = SPOOL(write_to_stderr, 1 << 20);

bool log_start(enum log_target target, struct error *error)
{
    /* libmilter reports its own troubles to syslog whatever we choose. */
    openlog("forsale-milter", LOG_PID, LOG_MAIL);
    if (target == LOG_TO_SYSLOG)
        spool.write = write_to_syslog;
    return spool_start(&spool, error);
}

static void send_line(struct buffer *line)
{
    buffer_add_byte(line, '\n');
    if (line->failed || !spool_add(&spool, buffer_span(line)))
        metrics_count(LOG_LINES_LOST, 1);
    buffer_free(line);
}

void log_info(const char *format, ...)
{
    struct buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&line, format, arguments);
    va_end(arguments);
    send_line(&line);
}

static void add_names(struct buffer *line, const char *start, const char *const *names,
                      unsigned set)
{
    buffer_add_text(line, set ? start : "");
    buffer_add_bit_names(line, names, set, ",");
}

static void add_likeliest_pitch(struct buffer *line, const struct result *result)
{
    const struct listing *best = NULL;
    for (size_t i = 0; i < result->found; i++) {
        const struct listing *listing = &result->listings[i];
        if (listing->has_pitch_score && (!best || listing->pitch_score > best->pitch_score))
            best = listing;
    }
    if (!best)
        return;
    buffer_printf(line, " pitch_score=%u", best->pitch_score);
    add_names(line, " reasons=", reason_names, best->reasons);
}

void log_result(const struct result *result, int64_t duration)
{
    const char *queue_id = result->queue_id ? result->queue_id : NO_QUEUE_ID;
    struct buffer line = {0};
    buffer_printf(&line, "%s: status=%s checked=%zu found=%zu failed=%zu skipped=%zu ms=%" PRId64,
                  queue_id, status_name(result->status), result->checked, result->found,
                  result->failed, result->skipped, duration / MILLISECOND);
    add_names(&line, " flags=", flag_names, result->flags);
    add_names(&line, " partial=", limit_names, result->limits);
    for (size_t i = 0; i < result->found && i < MAX_LISTING_HEADERS; i++)
        buffer_printf(&line, "%s%s", i ? "," : " listed=", result->listings[i].domain);
    add_names(&line, " unread=", unread_names, result->unread);
    for (size_t i = 0; i < result->lookalike_count; i++)
        buffer_printf(&line, "%s%s", i ? "," : " lookalikes=", result->lookalikes[i].domain);
    add_likeliest_pitch(&line, result);
    if (result->allow_senders)
        buffer_printf(&line, " allow_senders=%s", result->allow_senders);
    send_line(&line);

    for (size_t i = 0; i < result->found; i++)
        if (result->listings[i].flags & FLAG_OWN_DOMAIN)
            log_warning(OWN_DOMAIN_WARNING, queue_id, result->listings[i].domain);
    for (const struct withheld *at = result->withheld; at; at = at->next)
        if (at->flag == FLAG_OWN_DOMAIN)
            log_warning(OWN_DOMAIN_WARNING, queue_id, at->domain);
}

void log_unchecked(const char *queue_id, const char *status, const char *reason)
{
    struct buffer line = {0};
    text_add_safe(&line, span_of(queue_id ? queue_id : NO_QUEUE_ID));
    buffer_printf(&line, ": status=%s reason=%s", status, reason);
    send_line(&line);
}

void log_flush(int64_t deadline)
{
    spool_flush(&spool, deadline);
}
