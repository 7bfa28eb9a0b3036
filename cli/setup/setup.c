/* forsale setup postfix: the command line, and the way from a draft to the real files. */
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sysexits.h>
#include <xxhash.h>

#include "base/text.h"
#include "cli/cli.h"
#include "cli/doctor/findings.h"
#include "cli/doctor/milter_list.h"
#include "cli/doctor/strings.h"
#include "cli/setup/attach.h"
#include "cli/setup/changes.h"
#include "cli/setup/draft.h"
#include "output/headers.h"
#include "settings/keys.h"

static const char help[] =
    "Usage: forsale setup postfix [--postfix-config FOLDER] [--apply | --undo]\n"
    "\n"
    "Prints the changes that attach the filter to Postfix, keep forged headers from your rules,\n"
    "and take our headers off outgoing mail. Other milters and tables stay as they are.\n"
    "\n"
    "  --apply       make the changes, and reload Postfix\n"
    "  --undo        take them back, and reload Postfix\n"
    "  --postfix-config FOLDER\n"
    "                use main.cf and master.cf in FOLDER\n" SETTINGS_OPTIONS_HELP "\n"
    "Examples:\n"
    "  forsale setup postfix\n"
    "  sudo forsale setup postfix --apply\n";

#define SIGNATURE "# Written by forsale setup postfix.\n"
#define OUR_NAMES "/^(" LISTING_HEADER "|" UNVERIFIED_HEADER ")/"

/* header_checks cannot see the client. So they rename, and the daemon undoes that if it trusts it.
 */
#define RENAME_RULES                                                                               \
    "/^" UNVERIFIED_HEADER "/ IGNORE\n/^" LISTING_HEADER "(.*)/ REPLACE " UNVERIFIED_HEADER "${1}" \
    "\n"

enum mode { SHOW = 's', APPLY = 'a', UNDO = 'u' };

struct setup {
    enum mode mode;
    struct site site;
    struct changes changes;
    bool changes_settings;
};

static const char *path_of(const struct setup *setup, const char *name)
{
    return string_printf("%s/%s", setup->site.postfix.config_directory, name);
}

static void print_line(const char *sign, struct span line)
{
    struct buffer safe = {0};
    text_add_safe(&safe, line);
    printf("%s%s\n", sign, string_from_buffer(&safe));
}

static void print_lines_not_in(const char *sign, const char *lines, const char *others)
{
    others = string_printf("\n%s\n", others ? others : "");
    for (struct span rest = span_of(lines); rest.len;) {
        struct span line = span_cut(&rest, '\n');
        if (line.len && !strstr(others, string_printf("\n%.*s\n", SPAN_ARGS(line))))
            print_line(sign, line);
    }
}

static void print_change(const char *path, const char *before, const char *after)
{
    print_line("", span_of(path));
    print_lines_not_in("  - ", before, after);
    print_lines_not_in("  + ", after, before);
}

static bool change_file(struct setup *setup, const char *path, const char *text)
{
    if (!changes_add(&setup->changes, path, text, path_of(setup, "main.cf")))
        return false;
    print_change(path, text_if_any(path), text);
    return true;
}

/* Returns what main.cf or master.cf says, whatever its layout and comments. */
static const char *meaning_of(const struct postfix *postfix, const char *name)
{
    bool is_main = strcmp(name, "main.cf") == 0;
    struct buffer lines = {0};
    for (const struct service *at = postfix->services; at && !is_main; at = at->next) {
        buffer_printf(&lines, "%s: %s\n", at->id, at->program);
        for (struct span rest = span_of(at->overrides); rest.len;)
            buffer_printf(&lines, "%s/%s\n", at->id, string_of(span_cut(&rest, '\n')));
    }
    for (struct span rest = span_of(is_main ? draft_postconf(postfix, "-n", NULL) : "");
         rest.len;) {
        struct span line = span_cut(&rest, '\n');
        if (!span_starts(line, "config_directory ="))
            buffer_printf(&lines, "%.*s\n", SPAN_ARGS(line));
    }
    return string_from_buffer(&lines);
}

/*
 * postconf does not keep the layout of what it edits, so --apply saves each file as it was. The
 * copy starts with this line, by which --undo knows that nobody has edited the file since.
 */
static const char *backup_heading(const char *applied)
{
    return string_printf("# forsale setup postfix --undo restores this in place of %016" PRIx64
                         ".\n",
                         (uint64_t)XXH3_64bits(applied, strlen(applied)));
}

static const char *backup_path(const struct setup *setup, const char *name)
{
    return string_printf("%s.before-forsale", path_of(setup, name));
}

/* Returns the file as it was before --apply, or as it is if it has been edited since. */
static const char *original_text(const struct setup *setup, const char *name)
{
    const char *text = span_of(text_if_any(path_of(setup, name))).ptr;
    struct span backup = span_of(text_if_any(backup_path(setup, name)));
    return span_take(&backup, backup_heading(text)) ? backup.ptr : text;
}

static void change_config(struct setup *setup, const struct postfix *real, const char *name)
{
    const struct postfix *draft = &setup->site.postfix;
    const char *path = path_of(setup, name), *backup = NULL;
    const char *text = text_if_any(string_printf("%s/%s", draft->draft, name));
    const char *before = meaning_of(real, name), *after = meaning_of(draft, name);
    if (strcmp(before, after) != 0) {
        print_change(path, before, after);
        changes_add(&setup->changes, path, text, path);
        backup = string_printf("%s%s", backup_heading(text), original_text(setup, name));
    }
    if (backup || setup->mode == UNDO)
        changes_add(&setup->changes, backup_path(setup, name), setup->mode == UNDO ? NULL : backup,
                    path);
}

static void change_tables(struct setup *setup)
{
    bool has_relays = setup->site.settings->trusted_networks.first;
    const char *const tables[][2] = {
        {INCOMING_CHECKS, has_relays ? SIGNATURE RENAME_RULES : SIGNATURE OUR_NAMES " IGNORE\n"},
        {ATTACHED_CHECKS, SIGNATURE OUR_NAMES " DUNNO\n"},
        {OUTGOING_CHECKS, SIGNATURE OUR_NAMES " IGNORE\n"},
    };
    const struct postfix *postfix = &setup->site.postfix;
    const char *in_use =
        string_join(meaning_of(postfix, "main.cf"), "", meaning_of(postfix, "master.cf"));
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        /* A table that the admin has named in a list of their own stays. */
        bool is_used = strstr(in_use, string_printf("/%s", tables[i][0]));
        if (!is_used || setup->mode != UNDO)
            change_file(setup, path_of(setup, tables[i][0]), is_used ? tables[i][1] : NULL);
    }
}

/* The comment repeats the value, so that --undo leaves the line once the admin has changed it. */
#define SETTING_COMMENT "\n# forsale setup postfix took these from mynetworks: "

static const char *setting_lines(struct span networks)
{
    return string_printf(SETTING_COMMENT "%.*s\ninternal_networks = %.*s\n", SPAN_ARGS(networks),
                         SPAN_ARGS(networks));
}

/* A file that cannot be added to, such as one in UTF-16, is left to the doctor's advice. */
static void change_settings(struct setup *setup)
{
    const char *path = settings_file();
    struct stat status;
    const char *text = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? file_text(path) : NULL;
    if (!text)
        return;
    const char *added = strstr(text, SETTING_COMMENT),
               *networks = checked_own_networks(&setup->site);
    if (setup->mode == UNDO && added) {
        struct span value = span_of(added + strlen(SETTING_COMMENT)), rest = span_of(added);
        bool joins_lines = added > text && added[-1] != '\n';
        /* An indented line would continue the value. */
        if (span_take(&rest, setting_lines(span_cut(&value, '\n'))) && !strspn(rest.ptr, " \t"))
            text = string_printf("%.*s%s%s", (int)(added - text), text,
                                 joins_lines && rest.len ? "\n" : "", rest.ptr);
    } else if (setup->mode != UNDO && *networks &&
               !setting_named(setup->site.settings, "internal_networks")->file &&
               !setup->site.settings->internal_networks.first) {
        text = string_printf("%s%s", text, setting_lines(span_of(networks)));
    }
    setup->changes_settings = change_file(setup, path, text);
}

/* A table is written before the list that names it, and deleted after it. */
static void plan(struct setup *setup)
{
    const struct postfix real = setup->site.postfix;
    if (setup->mode == UNDO) {
        draft_open(&setup->site.postfix, original_text(setup, "main.cf"),
                   original_text(setup, "master.cf"));
        draft_require(postfix_read(&setup->site.postfix));
        detach(&setup->site);
    } else {
        draft_open(&setup->site.postfix, span_of(text_if_any(path_of(setup, "main.cf"))).ptr,
                   span_of(text_if_any(path_of(setup, "master.cf"))).ptr);
        attach(&setup->site);
        change_tables(setup);
    }
    change_config(setup, &real, "main.cf");
    change_config(setup, &real, "master.cf");
    if (setup->mode == UNDO)
        change_tables(setup);
    change_settings(setup);
}

static struct tool_run control_postfix(const struct setup *setup, const char *command)
{
    return tool_run(
        (const char *[]){"postfix", "-c", setup->site.postfix.config_directory, command, NULL}, "");
}

/* A running Postfix would soon use the new main.cf with the old master.cf, so it is reloaded. */
static int commit(const struct setup *setup)
{
    sigset_t all, previous;
    sigfillset(&all);
    sigdelset(&all, SIGCHLD);
    sigprocmask(SIG_BLOCK, &all, &previous);
    struct error error;
    bool is_running = control_postfix(setup, "status").succeeded;
    bool ok = changes_commit(&setup->changes, &error);
    if (ok && is_running) {
        struct tool_run reload = control_postfix(setup, "reload");
        ok = reload.succeeded || error_set(&error, "postfix reload failed: %s", reload.complaint);
        if (!ok)
            changes_revert(&setup->changes, setup->changes.count);
    }
    sigprocmask(SIG_SETMASK, &previous, NULL);
    if (!ok)
        return cli_error(EX_CANTCREAT, "nothing was changed: %s", error.text);
    puts(is_running ? "\nDone, and Postfix is reloaded." : "\nDone. Start or reload Postfix.");
    if (setup->changes_settings)
        puts("For the new settings, run: " RELOAD_FILTER);
    return EX_OK;
}

static int set_up(struct setup *setup)
{
    struct tool_run reading = postfix_read(&setup->site.postfix);
    if (!reading.succeeded)
        return cli_error(EX_CONFIG, "Postfix's configuration cannot be read: %s",
                         reading.complaint);
    const char *folder = setup->site.postfix.config_directory;
    if (strpbrk(folder, " \t,{}$"))
        return cli_error(EX_CONFIG, "Postfix's lists cannot name a table in \"%s\"", folder);
    if (setup->mode != UNDO && socket_is_outside_chroot(&setup->site)) {
        report_outside_chroot(&setup->site);
        return cli_error(EX_CONFIG, "nothing was changed: move the socket first");
    }
    plan(setup);
    int status = EX_OK;
    if (setup->changes.count == 0)
        puts("There is nothing to change.");
    else if (setup->mode == SHOW)
        puts("\nNothing was changed. To make these changes, add --apply.");
    else
        status = commit(setup);
    /* What is left is the admin's own choice or table. */
    if (status == EX_OK && setup->mode == APPLY) {
        findings_omit_sound();
        examine_milters(&setup->site);
        examine_routes(&setup->site.postfix);
    }
    return status;
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"postfix-config", required_argument, NULL, 'p'},
                                            {"apply", no_argument, NULL, APPLY},
                                            {"undo", no_argument, NULL, UNDO},
                                            {0}};
    struct setup setup = {.mode = SHOW};
    for (int option; (option = cli_next_option(&setup_command, argc, argv, options)) != -1;) {
        if (option == 'p')
            setup.site.postfix.folder = optarg;
        else if (setup.mode == SHOW || setup.mode == (enum mode)option)
            setup.mode = (enum mode)option;
        else
            return cli_usage_error(&setup_command, "give --apply or --undo, not both");
    }
    if (argc != optind + 1 || strcmp(argv[optind], "postfix") != 0)
        return cli_usage_error(&setup_command, "name the mail server, which must be postfix");

    /* Postfix's own lists must name the tables by their full path. */
    const char *folder = setup.site.postfix.folder;
    char real[PATH_MAX];
    if (folder && *folder != '/' && realpath(folder, real))
        setup.site.postfix.folder = real;

    struct error error;
    struct settings *settings = settings_load(cli_settings_source(), &error);
    /* Bad settings must not keep an admin from taking the filter off. */
    if (!settings && setup.mode == UNDO) {
        cli_error(EX_CONFIG, "going on with the default settings: %s", error.text);
        settings = settings_load(&(struct settings_source){.file = "/dev/null"}, &error);
    }
    setup.site.settings = settings;
    int status = settings ? set_up(&setup) : cli_error(EX_CONFIG, "%s", error.text);
    settings_free(settings);
    return status;
}

const struct command setup_command = {"setup", "attach the filter to Postfix, or take it off", help,
                                      run};
