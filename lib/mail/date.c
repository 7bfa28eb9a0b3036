#include "mail/date.h"

#include "base/list_file.h"

static bool take_number(struct span *rest, uint64_t max, int *number)
{
    struct span digits = span_take_while(rest, ascii_is_digit);
    uint64_t value = 0;
    bool ok = span_to_number(digits, max, &value);
    *number = (int)value;
    return ok;
}

static bool read_month(struct span word, int *month)
{
    static const char *const names[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                        "jul", "aug", "sep", "oct", "nov", "dec"};
    for (*month = 0; *month < (int)COUNT_OF(names); ++*month)
        if (span_starts_nocase(word, names[*month]))
            return true;
    return false;
}

/* An unknown zone counts as UTC (RFC 5322, 4.3). */
static int minutes_east(struct span zone)
{
    static const char *const american[] = {"EDT", "EST", "CDT", "CST", "MDT", "MST", "PDT", "PST"};
    for (int i = 0; i < (int)COUNT_OF(american); i++)
        if (span_is_nocase(zone, american[i]))
            return -60 * (4 + (i + 1) / 2);
    int sign = span_take(&zone, "-") ? -1 : span_take(&zone, "+"), number = 0;
    return take_number(&zone, 2359, &number) ? sign * (number / 100 * 60 + number % 100) : 0;
}

time_t mail_date_parse(struct span text)
{
    struct span day, month, year, time, zone;
    if (list_next_item(&text, &day) && ascii_is_alpha(span_at(day, 0)))
        list_next_item(&text, &day);
    list_next_item(&text, &month);
    list_next_item(&text, &year);
    list_next_item(&text, &time);
    list_next_item(&text, &zone);
    struct tm date = {0};
    if (!take_number(&day, 31, &date.tm_mday) || !read_month(month, &date.tm_mon) ||
        !take_number(&year, 9998, &date.tm_year) || !take_number(&time, 23, &date.tm_hour) ||
        !span_take(&time, ":") || !take_number(&time, 59, &date.tm_min) ||
        (span_take(&time, ":") && !take_number(&time, 60, &date.tm_sec)))
        return 0;
    date.tm_year += date.tm_year < 50 ? 100 : date.tm_year >= 1000 ? -1900 : 0;
    date.tm_min -= minutes_east(zone);
    time_t seconds = timegm(&date);
    return seconds > 0 ? seconds : 0;
}
