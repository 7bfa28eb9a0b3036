#include "base/timestamp.h"

static const time_t END_OF_9999 = 253402300799;

static bool take_number(struct span *rest, size_t digits, uint64_t max, int *number)
{
    uint64_t value = 0;
    if (rest->len < digits || !span_to_number(span_first(*rest, digits), max, &value))
        return false;
    *rest = span_skip(*rest, digits);
    *number = (int)value;
    return true;
}

static bool take_date(struct span *rest, time_t *midnight)
{
    int year = 0, month = 0, day = 0;
    if (!take_number(rest, 4, 9999, &year) || !span_take(rest, "-") ||
        !take_number(rest, 2, 12, &month) || !span_take(rest, "-") ||
        !take_number(rest, 2, 31, &day))
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *midnight = timegm(&date);
    /* timegm accepts 30 February and moves it into March, which is how we notice. */
    return date.tm_mon == month - 1;
}

static bool take_clock(struct span *rest, time_t *seconds)
{
    int hour = 0, minute = 0, second = 0;
    if (!take_number(rest, 2, 23, &hour) || !span_take(rest, ":") ||
        !take_number(rest, 2, 59, &minute) ||
        (span_take(rest, ":") && !take_number(rest, 2, 60, &second)))
        return false;
    if (span_take(rest, "."))
        *rest = span_skip(*rest, span_count(*rest, ascii_is_digit));
    *seconds = (hour * 60 + minute) * 60 + second;
    return true;
}

static bool take_zone(struct span *rest, time_t *offset)
{
    int hours = 0, minutes = 0;
    if (rest->len == 0 || span_take_nocase(rest, "z"))
        return true;
    bool west = span_take(rest, "-");
    if (!(west || span_take(rest, "+")) || !take_number(rest, 2, 23, &hours))
        return false;
    span_take(rest, ":");
    bool ok = take_number(rest, 2, 59, &minutes);
    *offset = (time_t)(hours * 60 + minutes) * (west ? -60 : 60);
    return ok;
}

bool timestamp_parse(struct span text, time_t *time)
{
    time_t midnight = 0, seconds = 0, offset = 0;
    if (!take_date(&text, &midnight))
        return false;
    if ((span_take_nocase(&text, "t") || span_take(&text, " ")) &&
        !(take_clock(&text, &seconds) && take_zone(&text, &offset)))
        return false;
    *time = midnight + seconds - offset;
    return text.len == 0 && *time >= 0 && *time <= END_OF_9999;
}

bool timestamp_parse_since(struct span text, time_t now, time_t *time)
{
    text = span_trim(text);
    size_t digits = span_count(text, ascii_is_digit);
    char letter = ascii_lower(span_at(text, digits));
    time_t hours = letter == 'h' ? 1 : letter == 'd' ? 24 : letter == 'w' ? 7 * 24 : 0;
    uint64_t count = 0;
    if (!hours || text.len != digits + 1 ||
        !span_to_number(span_first(text, digits), UINT32_MAX, &count))
        return timestamp_parse(text, time);
    time_t age = (time_t)count * hours * 3600;
    *time = age < now ? now - age : 0;
    return true;
}

struct timestamp timestamp_full(time_t time)
{
    struct timestamp stamp = {""};
    struct tm parts;
    if (gmtime_r(&time, &parts))
        strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    return stamp;
}

struct timestamp timestamp_minute(time_t time)
{
    struct timestamp stamp = timestamp_full(time);
    stamp.text[strlen("2026-12-20")] = ' ';
    stamp.text[strlen("2026-12-20 09:30")] = '\0';
    return stamp;
}

struct timestamp timestamp_date(time_t time)
{
    struct timestamp stamp = timestamp_full(time);
    stamp.text[strlen("2026-12-20")] = '\0';
    return stamp;
}
