#include "cli/doctor/findings.h"

#include <stdio.h>

#include "base/table.h"
#include "base/text.h"
#include "cli/cli.h"
#include "cli/doctor/strings.h"
#include "settings/settings.h"

static size_t counts[SEVERITY_COUNT];
static struct table printed;
static bool last_was_repeat;

/* Files and programs supply some of the text, so it is made safe for a terminal. */
__attribute__((format(printf, 1, 0))) static const char *safe_text(const char *format,
                                                                   va_list arguments)
{
    struct buffer text = {0}, safe = {0};
    buffer_vprintf(&text, format, arguments);
    text_add_safe(&safe, span_of(string_from_buffer(&text)));
    return string_from_buffer(&safe);
}

void finding(enum severity severity, const char *format, ...)
{
    static const char *const labels[SEVERITY_COUNT] = {"ok", "advice", "fault"};
    va_list arguments;
    va_start(arguments, format);
    const char *text = safe_text(format, arguments);
    va_end(arguments);
    last_was_repeat = table_find(&printed, span_of(text)) != NULL;
    if (last_was_repeat)
        return;
    table_add(&printed, doctor_alloc(sizeof(struct table_entry)), span_of(text));
    counts[severity]++;
    printf("%s: %s\n", labels[severity], text);
}

void remedy(const char *format, ...)
{
    if (last_was_repeat)
        return;
    va_list arguments;
    va_start(arguments, format);
    printf("    %s\n", safe_text(format, arguments));
    va_end(arguments);
}

/* The last line for a key counts, so appending one needs no knowledge of what the file holds. */
static const char *setting_command(const char *key, const char *value)
{
    const char *file = cli_settings_source()->file;
    return string_printf("printf '\\n%%s\\n' %s >> %s",
                         shell_word(string_printf("%s = %s", key, value)),
                         shell_word(file ? file : DEFAULT_SETTINGS_FILE));
}

void remedy_setting(const char *key, const char *value)
{
    remedy("%s", setting_command(key, value));
}

void remedy_setting_example(const char *key, const char *example)
{
    remedy("# %s", setting_command(key, example));
}

size_t findings_conclude(void)
{
    size_t faults = counts[FAULT], advice = counts[ADVICE];
    printf("\n%zu %s, %zu %s of advice.%s\n", faults, faults == 1 ? "fault" : "faults", advice,
           advice == 1 ? "piece" : "pieces",
           faults + advice ? " Run the commands that you want as root, then run this again." : "");
    return faults;
}
