#include "report/format/summary.h"

#include "base/timestamp.h"
#include "output/display.h"

void summary_add_period(struct buffer *out, const struct report *report)
{
    const struct report_totals *totals = &report->totals;
    time_t start = report->has_since ? report->since : totals->first;
    if (totals->messages)
        buffer_printf(out, "%s to %s UTC", timestamp_minute(start).text,
                      timestamp_minute(totals->last).text);
    else if (report->has_since)
        buffer_printf(out, "Nothing was logged since %s UTC", timestamp_minute(start).text);
    else
        buffer_add_text(out, "Nothing was logged");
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
    add_caveat(out, totals->unknown, "message",
               "could not be checked in full, and may have named a domain for sale.");
    add_caveat(out, totals->skipped_lines, "unreadable log line", "had to be skipped.");
    add_caveat(out, totals->unread_logs, "log", "could not be read in full.");
    if (totals->new_domains && totals->messages == report->entries)
        buffer_add_text(out, "The logs hold nothing earlier, so every domain counts as new.\n");
}
