/*
 * Runs a program such as postconf, without a shell, and collects its output. The program is looked
 * for in PATH, and then in the folders for system programs, which a user's PATH often lacks.
 */
#ifndef CLI_DOCTOR_TOOL_H
#define CLI_DOCTOR_TOOL_H

#include <stdbool.h>

struct tool_run {
    bool was_found;
    bool succeeded;
    const char *output;
    const char *complaint; /* its last line on standard error, or why it could not be run */
};

/* `arguments` start with the program's name, and end with NULL. */
struct tool_run tool_run(const char *const *arguments, const char *input);

/* Returns the text of a file, or NULL with errno set. */
const char *file_text(const char *path);

#endif
