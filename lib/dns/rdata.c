#include "dns/rdata.h"

bool rdata_take_string(struct span *rest, struct span *string)
{
    int len = span_at(*rest, 0);
    if (len < 0 || (size_t)len >= rest->len)
        return false;
    *string = span_first(span_skip(*rest, 1), (size_t)len);
    *rest = span_skip(*rest, (size_t)len + 1);
    return true;
}

size_t rdata_join_strings(struct buffer *out, struct span rdata)
{
    size_t count = 0;
    for (struct span string; rdata_take_string(&rdata, &string); count++)
        buffer_add(out, string);
    return count;
}

void rdata_add_strings(struct buffer *rdata, struct span text)
{
    do {
        struct span string = span_take_first(&text, UINT8_MAX);
        buffer_add_byte(rdata, (int)string.len);
        buffer_add(rdata, string);
    } while (text.len);
}
