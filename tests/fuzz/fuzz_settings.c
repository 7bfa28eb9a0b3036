/* Settings files, and the dates of stored mail. */
#include <assert.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/text.h"
#include "mail/date.h"
#include "settings/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* An item that starts with a slash would open a file of this machine. */
static bool may_name_a_file(struct span input)
{
    for (size_t i = 1; i < input.len; i++)
        if (input.ptr[i] == '/' && !ascii_is_alnum(input.ptr[i - 1]) && input.ptr[i - 1] != ':' &&
            input.ptr[i - 1] != ']')
            return true;
    /* Gzip or UTF-16 could hide one. */
    return span_starts(input, "\x1f\x8b") ||
           (span_has(input, '/') && !text_is_safe(span_first(input, 2)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct span input = span_make(data, size);
    assert(mail_date_parse(input) >= 0);
    if (may_name_a_file(input))
        return 0;
    char path[32];
    int file = memfd_create("settings", 0);
    ssize_t written = write(file, data, size);
    assert(written == (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct error error = {""};
    struct settings *settings = settings_load(&(struct settings_source){.file = path}, &error);
    assert(settings ? settings->max_lookups > 0 : strstr(error.text, path) != NULL);
    settings_free(settings);
    close(file);
    return 0;
}
