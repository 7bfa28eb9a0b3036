#include "cli/report/format/summary.h"

#include "base/timestamp.h"
#include "output/display.h"

void summary_add_period(struct buffer *out, const struct report *report)
{
    const struct report_options *options = &report->options;
    if (report->tally.messages || report->totals.lookups) {
        buffer_printf(
            out, "%s to %s UTC",
            timestamp_minute(options->has_since ? options->since : report->totals.first).text,
            timestamp_minute(options->has_until ? options->until : report->totals.last).text);
    } else {
        buffer_add_text(out, report->state ? "No new mail was logged" : "Nothing was logged");
        if (options->has_since)
            buffer_printf(out, " since %s UTC", timestamp_minute(options->since).text);
        if (options->has_until)
            buffer_printf(out, " before %s UTC", timestamp_minute(options->until).text);
    }
    if (options->brands)
        buffer_printf(out, "; only for %s", options->brands);
    buffer_add_text(out, options->flags ? "; only with the flag " : "");
    buffer_add_bit_names(out, flag_names, options->flags, " or ");
    if (report->totals.rechecked_at)
        buffer_printf(out, "; rechecked at %s UTC",
                      timestamp_minute(report->totals.rechecked_at).text);
}

bool summary_has_changes(const struct report *report)
{
    const struct report_totals *totals = &report->totals;
    return report->has_baseline && !report->options.unlisted_only &&
           (report->state ? report->domains.count : totals->lookups || totals->rechecked_at);
}

void summary_add_baseline(struct buffer *out, const struct report *report)
{
    if (report->state)
        buffer_add_text(out, "the last run");
    else
        buffer_printf(out, "%s%s UTC", report->options.has_since ? "" : "the previous sweep, ",
                      timestamp_minute(moment_time(report->baseline)).text);
}

static void add_caveat(struct buffer *out, size_t count, const char *noun, const char *rest)
{
    if (count) {
        display_add_count(out, count, noun);
        buffer_printf(out, " %s\n", rest);
    }
}

void summary_add_caveats(struct buffer *out, const struct report *report)
{
    const struct report_totals *totals = &report->totals;
    add_caveat(out, report->tally.counts.unknown, "message",
               "could not be checked in full, and may have named a domain for sale.");
    add_caveat(out, totals->failed_lookups, "lookup",
               "in the sweeps got no answer from DNS, and may have missed a change.");
    add_caveat(out, totals->failed_rechecks, "name",
               "could not be rechecked, so what the logs say still stands.");
    add_caveat(out, totals->skipped_lines, "unreadable log line", "had to be skipped.");
    add_caveat(out, totals->unread_logs, "log", "could not be read in full.");
    if (!report->state && report->options.has_since && totals->shown.new_domains &&
        !totals->lines_before_period)
        buffer_add_text(out, "The logs hold nothing earlier, so every domain counts as new.\n");
}
