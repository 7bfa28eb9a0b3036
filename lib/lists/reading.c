#include "lists/reading.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/input.h"
#include "lists/entry.h"

bool reading_take_entry(const struct reading *reading, struct span entry, unsigned line)
{
    const struct domain_list_reader *reader = reading->reader;
    char name[HOST_SIZE];
    bool is_domain = entry_read_domain(entry, name, reading->error);
    if (reading->is_lenient && !(is_domain && host_parent(name))) {
        reading_warn(reading, line, "passed over \"%.*s\", which is no domain", SPAN_ARGS(entry));
        return true;
    }
    if (is_domain && reader->on_domain(reader->context, name, line, reading->error))
        return true;
    error_prefix(reading->error, "%s:%u", input_name(reading->path), line);
    if (is_domain || !reader->on_bad_entry)
        return false;
    reader->on_bad_entry(reader->context, reading->error);
    return true;
}

void reading_warn(const struct reading *reading, unsigned line, const char *format, ...)
{
    struct error text, warning;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.text, sizeof text.text, format, arguments);
    va_end(arguments);
    error_set(&warning, "%s:%u: %s", input_name(reading->path), line, text.text);
    reading->reader->on_warning(reading->reader->context, &warning);
}
