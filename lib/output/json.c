#include "output/json.h"

#include "base/json_writer.h"
#include "base/timestamp.h"
#include "pitch/reasons.h"

static void put_names(struct json_writer *json, const char *key, const char *const *names,
                      unsigned set)
{
    json_open_array(json, key);
    for (unsigned i = 0; names[i]; i++)
        if (set & 1U << i)
            json_put_text(json, NULL, names[i]);
    json_close_array(json);
}

static void put_texts(struct json_writer *json, const char *key, const struct texts *texts)
{
    json_open_array(json, key);
    for (size_t i = 0; i < texts->count; i++)
        json_put_text(json, NULL, texts->items[i]);
    json_close_array(json);
}

static void put_prices(struct json_writer *json, const struct offer *offer)
{
    json_open_array(json, "fval");
    for (size_t i = 0; i < offer->price_count; i++) {
        json_open_object(json, NULL);
        json_put_text(json, "currency", offer->prices[i].currency);
        json_put_text(json, "amount", offer->prices[i].amount);
        json_close_object(json);
    }
    json_close_array(json);
}

/* Either the faults that raise a flag, or the mere warnings. */
static void put_problems(struct json_writer *json, const struct offer *offer, bool flagged)
{
    json_open_array(json, flagged ? "problems" : "warnings");
    for (size_t i = 0; i < offer->problem_count; i++) {
        for (enum fault fault = FAULT_NONE; fault < FAULT_COUNT; fault++) {
            const struct fault_description *description = &fault_descriptions[fault];
            if (!(offer->problems[i].faults & 1U << fault) || (description->flag != 0) != flagged)
                continue;
            json_open_object(json, NULL);
            json_put_text(json, "code", description->code);
            json_put_text(json, "section", description->section);
            json_put_text(json, "text", description->text);
            json_put_text(json, "record", offer->problems[i].record);
            json_close_object(json);
        }
    }
    json_close_array(json);
}

static void put_listings(struct json_writer *json, const struct listing *listings, size_t count)
{
    json_open_array(json, "listings");
    for (size_t i = 0; i < count; i++) {
        const struct listing *listing = &listings[i];
        json_open_object(json, NULL);
        json_put_text(json, "domain", listing->domain);
        put_names(json, "roles", role_names, listing->roles);
        put_names(json, "flags", flag_names, listing->flags);
        if (listing->has_pitch_score)
            json_put_count(json, "pitch_score", listing->pitch_score);
        put_names(json, "reasons", reason_names, listing->reasons);
        json_put_text(json, "brand", listing->brand);
        json_put_text(json, "lookalike", listing->lookalike);
        json_put_text(json, "dkim", listing->dkim);
        json_put_text(json, "alias", listing->alias);
        json_put_count(json, "ttl", listing->ttl);
        json_put_truth(json, "dnssec", listing->dnssec);
        put_prices(json, &listing->offer);
        put_texts(json, "furi", &listing->offer.uris);
        put_texts(json, "ftxt", &listing->offer.notes);
        put_texts(json, "fcod", &listing->offer.codes);
        put_problems(json, &listing->offer, true);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_imitation(struct json_writer *json, const struct found_host *host, const char *name,
                          const char *brand, const char *kind)
{
    json_put_text(json, "brand", brand);
    json_put_text(json, "lookalike", kind);
    if (!host->domain || strcmp(name, host->domain) != 0)
        json_put_text(json, "lookalike_name", name);
}

static void put_imitated_brand(struct json_writer *json, const struct result *result,
                               const struct found_host *host)
{
    for (size_t i = 0; i < result->lookalike_count; i++) {
        const struct lookalike *lookalike = &result->lookalikes[i];
        if (host_is_within(host->name, lookalike->domain)) {
            put_imitation(json, host, lookalike->domain, lookalike->brand, lookalike->kind);
            return;
        }
    }
    const struct withheld *at = result->withheld;
    while (at && !(at->flag == FLAG_LOOKALIKE && host_is_within(host->name, at->domain)))
        at = at->next;
    if (at)
        put_imitation(json, host, at->domain, at->brand, at->kind);
}

static void put_withheld(struct json_writer *json, const struct withheld *withheld)
{
    if (!withheld)
        return;
    json_open_array(json, "withheld");
    for (; withheld; withheld = withheld->next) {
        json_open_object(json, NULL);
        json_put_text(json, "domain", withheld->domain);
        put_names(json, "flags", flag_names, withheld->flag);
        json_put_text(json, "brand", withheld->brand);
        json_put_text(json, "lookalike", withheld->kind);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_hosts(struct json_writer *json, const struct result *result)
{
    json_open_array(json, "hosts");
    for (const struct found_host *host = result->hosts; host; host = host->next) {
        if (!host->roles)
            continue;
        json_open_object(json, NULL);
        json_put_text(json, "host", host->name);
        json_put_text(json, "domain", host->domain);
        put_names(json, "roles", role_names, host->roles);
        put_imitated_brand(json, result, host);
        json_close_object(json);
    }
    json_close_array(json);
}

static void put_solicitation(struct json_writer *json, const struct solicitation *solicitation)
{
    json_put_text(json, "keyword", solicitation->keyword);
    json_put_text(json, "uri", solicitation->uri);
    if (solicitation->failed)
        json_put_truth(json, "failed", true);
}

/* "v" comes first: that is how a report finds the next entry after a torn one. */
static void begin_line(struct json_writer *json, struct buffer *out)
{
    json_begin(json, out);
    json_put_count(json, "v", JSON_FORMAT_VERSION);
}

static void put_checked_at(struct json_writer *json, time_t checked_at)
{
    if (checked_at)
        json_put_text(json, "checked_at", timestamp_full(checked_at).text);
}

void json_add_result(struct buffer *out, const struct result *result)
{
    struct json_writer json;
    begin_line(&json, out);
    json_put_text(&json, "time", timestamp_full(result->time).text);
    put_checked_at(&json, result->checked_at);
    json_put_text(&json, "by", result->by);
    json_put_text(&json, "queue_id", result->queue_id);
    json_put_text(&json, "client", result->client);
    json_put_text(&json, "source", result->source);
    json_put_text(&json, "mail_from", result->mail_from);
    json_put_text(&json, "message_id", result->message_id);
    json_put_text(&json, "from", result->from);
    json_put_text(&json, "subject", result->subject);
    json_put_text(&json, "status", status_name(result->status));
    json_put_count(&json, "checked", result->checked);
    json_put_count(&json, "found", result->found);
    json_put_count(&json, "failed", result->failed);
    json_put_count(&json, "skipped", result->skipped);
    put_names(&json, "partial", limit_names, result->limits);
    put_names(&json, "unread", unread_names, result->unread);
    json_put_text(&json, "unchecked", result->is_skipped ? "skip_recipients" : NULL);
    json_put_text(&json, "allow_senders", result->allow_senders);
    put_hosts(&json, result);
    put_listings(&json, result->listings, result->found);
    put_withheld(&json, result->withheld);
    json_open_array(&json, "solicit");
    for (size_t i = 0; i < result->solicitation_count; i++) {
        json_open_object(&json, NULL);
        put_solicitation(&json, &result->solicitations[i]);
        json_close_object(&json);
    }
    json_close_array(&json);
    json_end(&json);
}

void json_add_inquiry(struct buffer *out, const struct inquiry *inquiry)
{
    bool is_listed = inquiry->status == STATUS_YES;
    struct json_writer json;
    begin_line(&json, out);
    json_put_text(&json, "domain", inquiry->name);
    put_checked_at(&json, inquiry->checked_at);
    json_put_text(&json, "status", status_name(inquiry->status));
    json_put_text(&json, "reason", inquiry->reason);
    json_put_text(&json, "listed_parent", inquiry->listed_parent);
    put_listings(&json, &inquiry->listing, is_listed);
    if (is_listed && inquiry->wildcard_is_known)
        json_put_truth(&json, "wildcard", inquiry->is_wildcard);
    if (is_listed)
        put_problems(&json, &inquiry->listing.offer, false);
    json_end(&json);
}

void json_add_solicitation(struct buffer *out, const struct solicitation *solicitation)
{
    struct json_writer json;
    begin_line(&json, out);
    put_solicitation(&json, solicitation);
    json_end(&json);
}
