/*
 * Character classes for ASCII. Unlike those of ctype.h they ignore the locale, and take any int,
 * such as a negative char or the -1 that span_at gives past the end.
 */
#ifndef BASE_ASCII_H
#define BASE_ASCII_H

#include <stdbool.h>

/* True for a byte from span_at that is ASCII. */
static inline bool ascii_is_any(int c)
{
    return c < 0x80;
}

static inline bool ascii_is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline bool ascii_is_upper(int c)
{
    return c >= 'A' && c <= 'Z';
}

static inline bool ascii_is_lower(int c)
{
    return c >= 'a' && c <= 'z';
}

static inline bool ascii_is_alpha(int c)
{
    return ascii_is_lower(c) || ascii_is_upper(c);
}

static inline bool ascii_is_alnum(int c)
{
    return ascii_is_alpha(c) || ascii_is_digit(c);
}

static inline bool ascii_is_space(int c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == '\f';
}

/* Printable and not a space. */
static inline bool ascii_is_visible(int c)
{
    return c > ' ' && c < 0x7f;
}

/* What host names and the usual header names are made of. */
static inline bool ascii_is_in_name(int c)
{
    return ascii_is_alnum(c) || c == '-' || c == '.' || c == '_';
}

static inline char ascii_lower(int c)
{
    return (char)(ascii_is_upper(c) ? c + ('a' - 'A') : c);
}

/* 0 to 15, or -1 for anything but a hexadecimal digit. */
static inline int ascii_hex_value(int c)
{
    if (ascii_is_digit(c))
        return c - '0';
    char lower = ascii_lower(c);
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* The byte that two hexadecimal digits stand for, or -1 unless both are such digits. */
static inline int ascii_hex_pair(int first, int second)
{
    int high = ascii_hex_value(first);
    int low = high >= 0 ? ascii_hex_value(second) : -1;
    return low >= 0 ? high * 16 + low : -1;
}

#endif
