/*
 * Prints what the doctor finds. A fault keeps the filter from doing its job, and advice is about a
 * choice that is the admin's. Each is followed by the commands that mend it. A finding that comes
 * up again, as for a second listener with the same settings, is printed only once. Errors of output
 * are left for main to report.
 */
#ifndef CLI_DOCTOR_FINDINGS_H
#define CLI_DOCTOR_FINDINGS_H

#include "settings/settings.h"

enum severity { SOUND, ADVICE, FAULT, SEVERITY_COUNT };

void finding(enum severity severity, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* From now on, only faults and advice are printed. */
void findings_omit_sound(void);

/* Prints a shell command that mends the last finding. Its words must be quoted by shell_word. */
void remedy(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Returns the path of our settings file. */
const char *settings_file(void);

const struct assignment *setting_named(const struct settings *settings, const char *key);

/* Prints the commands that set a key in our settings file. */
void remedy_setting(const struct settings *settings, const char *key, const char *value);

/* Prints the closing line, and returns the number of faults. */
size_t findings_conclude(void);

#define RELOAD_FILTER "systemctl reload forsale-milter"
#define RESTART_FILTER "systemctl restart forsale-milter"

#endif
