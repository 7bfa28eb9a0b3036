#include "settings/values.h"

#include <stdlib.h>
#include <sys/un.h>

#include "base/clock.h"
#include "names/host.h"
#include "settings/keys.h"

struct unit {
    const char *name;
    uint64_t factor;
};

static bool expected(const struct value *value, const char *what)
{
    return error_set(value->error, "\"%.*s\" is not valid; use %s",
                     SPAN_ARGS(span_first(value->text, HOST_MAX)), what);
}

bool read_text(const struct value *value)
{
    *(const char **)value->field = value->text.ptr;
    return true;
}

bool read_host_name(const struct value *value)
{
    char name[HOST_SIZE] = "";
    if (value->text.len && host_parse(value->text, name) != HOST_NAME)
        return expected(value, "a host name such as mx.example.net");
    *(const char **)value->field = arena_copy(value->arena, span_of(name));
    return true;
}

bool read_switch(const struct value *value)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (span_is_nocase(value->text, words[i])) {
            *(bool *)value->field = i % 2;
            return true;
        }
    }
    return expected(value, "yes or no");
}

bool read_choice(const struct value *value)
{
    for (unsigned i = 0; value->key->choices[i]; i++) {
        if (span_is_nocase(value->text, value->key->choices[i])) {
            *(unsigned *)value->field = i;
            return true;
        }
    }
    struct buffer words = {0};
    for (const char *const *choice = value->key->choices; *choice; choice++)
        buffer_printf(&words, "%s%s", !words.len ? "" : choice[1] ? ", " : " or ", *choice);
    expected(value, buffer_text(&words));
    buffer_free(&words);
    return false;
}

bool read_number(const struct value *value)
{
    uint64_t number = 0;
    if (!span_to_number(value->text, value->key->most, &number) || number < value->key->least)
        return error_set(value->error, "\"%.*s\" is not valid; use a whole number from %u to %u",
                         SPAN_ARGS(span_first(value->text, HOST_MAX)), value->key->least,
                         value->key->most);
    *(unsigned *)value->field = (unsigned)number;
    return true;
}

bool read_mode(const struct value *value)
{
    struct span digits = value->text;
    if (digits.len == 4)
        span_take(&digits, "0");
    if (digits.len != 3 || strspn(digits.ptr, "01234567") != 3)
        return expected(value, "an octal mode such as 0660");
    *(unsigned *)value->field = (unsigned)strtoul(digits.ptr, NULL, 8);
    return true;
}

/* Parses a number with up to three decimals that is followed by one of the units. */
static bool parse_quantity(struct span text, const struct unit *units, size_t count,
                           uint64_t *quantity)
{
    struct span fraction = span_first(text, strspn(text.ptr, "0123456789."));
    struct span unit = span_trim(span_skip(text, fraction.len));
    uint64_t whole = 0, thousandths = 0;
    if (!span_to_number(span_cut(&fraction, '.'), UINT32_MAX, &whole) || fraction.len > 3 ||
        (fraction.len && !span_to_number(fraction, 999, &thousandths)))
        return false;
    for (size_t i = fraction.len; i < 3; i++)
        thousandths *= 10;
    for (size_t i = 0; i < count; i++) {
        if (span_is_nocase(unit, units[i].name)) {
            *quantity = whole * units[i].factor + thousandths * units[i].factor / 1000;
            return true;
        }
    }
    return false;
}

bool read_duration(const struct value *value)
{
    static const struct unit units[] = {
        {"ms", MILLISECOND}, {"s", SECOND}, {"", SECOND}, {"m", 60 * SECOND}};
    uint64_t duration = 0;
    if (!parse_quantity(value->text, units, COUNT_OF(units), &duration) ||
        duration < 10 * MILLISECOND || duration > 60 * SECOND)
        return expected(value, "a time from 10ms to 60s, such as 2s or 500ms");
    *(int64_t *)value->field = (int64_t)duration;
    return true;
}

bool read_size(const struct value *value)
{
    static const struct unit units[] = {
        {"", 1},         {"K", 1 << 10},   {"KB", 1 << 10}, {"KiB", 1 << 10}, {"M", 1 << 20},
        {"MB", 1 << 20}, {"MiB", 1 << 20}, {"G", 1 << 30},  {"GB", 1 << 30},  {"GiB", 1 << 30}};
    uint64_t *size = value->field;
    if (!parse_quantity(value->text, units, COUNT_OF(units), size) || *size > UINT64_C(64) << 30)
        return expected(value, "a size from 0 to 64G, such as 512K or 32M");
    return true;
}

/* Parses HOST:PORT as Postfix writes it, or PORT@HOST or PORT as Sendmail does. */
static bool parse_inet(const struct value *value, struct span text, int family)
{
    struct endpoint *endpoint = value->field;
    struct span host;
    if (span_has(text, '@') || span_count(text, ascii_is_digit) == text.len) {
        uint16_t second_port = 0;
        if (!port_parse(span_cut(&text, '@'), &endpoint->port) ||
            !split_host_and_port(text, &host, &second_port) || second_port)
            return false;
    } else if (!split_host_and_port(text, &host, &endpoint->port)) {
        return false;
    }
    endpoint->family = span_has(host, ':') ? AF_INET6 : family;
    endpoint->name = arena_copy(value->arena, span_is(host, "*") ? span_of("") : host);
    endpoint->text = value->text.ptr;
    return endpoint->port != 0;
}

bool read_milter_socket(const struct value *value)
{
    static const char forms[] = "unix:/PATH, inet:HOST:PORT or inet:PORT@HOST";
    struct span text = value->text;
    if (span_take_nocase(&text, "inet:"))
        return parse_inet(value, text, AF_INET) || expected(value, forms);
    if (span_take_nocase(&text, "inet6:"))
        return parse_inet(value, text, AF_INET6) || expected(value, forms);
    bool is_path = span_take_nocase(&text, "unix:") || span_take_nocase(&text, "local:") ||
                   span_starts(text, "/");
    if (!is_path || text.len == 0)
        return expected(value, forms);
    /* libmilter allows one byte less than the system. */
    size_t longest = sizeof((struct sockaddr_un){0}.sun_path) - 2;
    if (text.len > longest)
        return error_set(value->error, "the path has %zu bytes; use one of at most %zu", text.len,
                         longest);
    *(struct endpoint *)value->field = (struct endpoint){AF_UNIX, text.ptr, 0, value->text.ptr};
    return true;
}

bool read_listen_address(const struct value *value)
{
    struct span text = value->text;
    span_take_nocase(&text, "inet:");
    return value->text.len == 0 || (span_has(text, ':') && parse_inet(value, text, AF_INET)) ||
           expected(value, "HOST:PORT, such as 127.0.0.1:9895");
}
