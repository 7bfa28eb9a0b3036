#include "cli/setup/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sysexits.h>
#include <unistd.h>

#include "cli/cli.h"
#include "cli/doctor/strings.h"

static char folder[] = "/tmp/forsale-setup.XXXXXX";
static const char *paths[2];
static bool is_read = true;

static void remove_draft(void)
{
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        unlink(paths[i]);
    rmdir(folder);
}

/* postconf would wait for a file that was changed within the last second. */
static void backdate(void)
{
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        utimensat(AT_FDCWD, paths[i], (const struct timespec[2]){0}, 0);
}

void draft_require(struct tool_run run)
{
    if (!run.succeeded)
        exit(cli_error(EX_CONFIG, "nothing was changed: %s", run.complaint));
}

void draft_open(struct postfix *postfix, const char *main_cf, const char *master_cf)
{
    bool ok = mkdtemp(folder);
    paths[0] = string_printf("%s/main.cf", folder);
    paths[1] = string_printf("%s/master.cf", folder);
    ok = ok && atexit(remove_draft) == 0;
    for (size_t i = 0; ok && i < COUNT_OF(paths); i++) {
        FILE *file = fopen(paths[i], "we");
        ok = file && fputs(i == 0 ? main_cf : master_cf, file) >= 0;
        ok = file && fclose(file) == 0 && ok;
    }
    if (!ok)
        exit(cli_error(EX_CANTCREAT, "cannot write to %s: %s", folder, strerror(errno)));
    backdate();
    postfix->draft = folder;
}

const char *draft_postconf(const struct postfix *postfix, const char *option, const char *word)
{
    struct tool_run run = postconf(postfix, "", option, word);
    draft_require(run);
    if (strpbrk(option, "eX")) {
        is_read = false;
        backdate();
    }
    return string_of(span_trim(span_of(run.output)));
}

void draft_set(const struct postfix *postfix, const char *id, const char *name, const char *value)
{
    const char *key = id ? string_printf("%s/%s", id, name) : name;
    /* postconf -P refuses white space, which only the service's whole entry can hold. */
    bool needs_braces = id && value && strpbrk(value, " \t");
    if (!value && !strstr(span_of(file_text(paths[id != NULL])).ptr, name))
        return;
    if (!value || needs_braces)
        draft_postconf(postfix, id ? "-PX" : "-X", key);
    if (needs_braces)
        draft_postconf(postfix, "-Me",
                       string_printf("%s=%s -o { %s = %s }", id, draft_postconf(postfix, "-M", id),
                                     name, value));
    else if (value)
        draft_postconf(postfix, id ? "-Pe" : "-e", string_printf("%s=%s", key, value));
}

void draft_read(struct postfix *postfix)
{
    if (!is_read)
        draft_require(postfix_read(postfix));
    is_read = true;
}
