#include "cli/doctor/findings.h"

#include <stdio.h>

#include "base/text.h"
#include "cli/cli.h"
#include "cli/doctor/strings.h"
#include "cli/registry.h"
#include "settings/keys.h"

static size_t counts[SEVERITY_COUNT];
static struct registry printed;
static bool last_was_repeat, is_brief;

void findings_omit_sound(void)
{
    is_brief = true;
}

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
    last_was_repeat = (is_brief && severity == SOUND) || table_find(&printed.table, span_of(text));
    if (last_was_repeat)
        return;
    registry_get(&printed, span_of(text), sizeof(struct table_entry));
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

const char *settings_file(void)
{
    const char *file = cli_settings_source()->file;
    return file ? file : DEFAULT_SETTINGS_FILE;
}

const struct assignment *setting_named(const struct settings *settings, const char *key)
{
    return &settings->assignments[key_find(span_of(key)) - keys];
}

void remedy_setting(const struct settings *settings, const char *key, const char *value)
{
    const char *file = shell_word(settings_file());
    /* This deletes the key's line, and the indented lines that continue it. */
    if (setting_named(settings, key)->file)
        remedy("sed -i --follow-symlinks '/^\\s*%s\\s*=/I{:a;$d;N;s/\\n\\s[^=]*$//;ta;D}' %s", key,
               file);
    remedy("printf '\\n%%s\\n' %s >> %s", shell_word(string_printf("%s = %s", key, value)), file);
}

size_t findings_conclude(void)
{
    size_t faults = counts[FAULT], advice = counts[ADVICE];
    printf("\n%zu %s, %zu %s of advice.%s\n", faults, faults == 1 ? "fault" : "faults", advice,
           advice == 1 ? "piece" : "pieces",
           faults + advice ? " Run the commands that you want as root, then run this again." : "");
    return faults;
}
