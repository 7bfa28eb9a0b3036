#include "record/price.h"

#include <assert.h>

static const char iso_currencies[][4] = {
#include "currencies.inc"
};

static struct span currency_of(struct span text)
{
    return span_first(text, span_count(text, ascii_is_upper));
}

static bool is_number(struct span text)
{
    return text.len > 0 && span_count(text, ascii_is_digit) == text.len;
}

bool price_is_valid(struct span text)
{
    struct span amount = span_skip(text, currency_of(text).len);
    bool has_fraction = span_has(amount, '.');
    return amount.len < text.len && is_number(span_cut(&amount, '.')) &&
           (!has_fraction || is_number(amount));
}

bool price_read(struct price *price, struct span text, struct arena *arena)
{
    assert(price_is_valid(text));
    struct span currency = currency_of(text);
    price->currency = arena_copy(arena, currency);
    price->amount = arena_copy(arena, span_skip(text, currency.len));
    return price->currency && price->amount;
}

bool price_has_iso_currency(struct span text)
{
    for (size_t i = 0; i < COUNT_OF(iso_currencies); i++)
        if (span_is(currency_of(text), iso_currencies[i]))
            return true;
    return false;
}

/* Drops leading and trailing zeros, so that equal amounts have equal parts. */
static void split_amount(struct span amount, struct span *whole, struct span *fraction)
{
    while (span_take(&amount, "0"))
        continue;
    *fraction = amount;
    *whole = span_cut(fraction, '.');
    while (span_ends_nocase(*fraction, "0"))
        fraction->len--;
}

int price_compare_amounts(struct span a, struct span b)
{
    struct span a_whole, a_fraction, b_whole, b_fraction;
    split_amount(a, &a_whole, &a_fraction);
    split_amount(b, &b_whole, &b_fraction);
    if (a_whole.len != b_whole.len)
        return a_whole.len < b_whole.len ? -1 : 1;
    int order = span_compare(a_whole, b_whole);
    return order ? order : span_compare(a_fraction, b_fraction);
}

bool price_is_below(const struct price *price, const struct price *threshold)
{
    return strcmp(price->currency, threshold->currency) == 0 &&
           price_compare_amounts(span_of(price->amount), span_of(threshold->amount)) < 0;
}
