#include "cli/mailbox/walk.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"

struct folder {
    const struct folder *parent;
    struct stat status;
    bool is_maildir;
    bool is_apple_store; /* it holds Apple Mail's Messages and Attachments */
    bool holds_messages; /* it is a Maildir's cur or new */
};

static enum expectation expectation_by_name(struct span name, enum expectation otherwise)
{
    static const struct {
        const char *ending;
        enum expectation expectation;
    } kinds[] = {
        {".eml", EXPECT_MESSAGE}, {".emlx", EXPECT_MESSAGE}, {"mbox", EXPECT_MBOX},
        {".mbx", EXPECT_MBOX},    {".msg", EXPECT_MAIL},     {".pst", EXPECT_MAIL},
    };
    if (span_ends_nocase(name, ".gz"))
        name.len -= strlen(".gz");
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (span_ends_nocase(name, kinds[i].ending))
            return kinds[i].expectation;
    return otherwise;
}

static int is_wanted(const struct dirent *entry)
{
    struct span name = span_of(entry->d_name);
    /* macOS leaves ._ files of metadata, and an .emlxpart file is read with its message. */
    return !span_is(name, ".") && !span_is(name, "..") && !span_starts(name, "._") &&
           !span_ends_nocase(name, ".emlxpart");
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool has_entry(struct dirent **entries, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        if (strcmp(entries[i]->d_name, name) == 0)
            return true;
    return false;
}

/* Anyone may name folders Messages and Attachments, so only .emlx files prove Apple's store. */
static bool holds_emlx_files(const char *path)
{
    char name[PATH_MAX];
    DIR *messages =
        snprintf(name, sizeof name, "%s/Messages", path) < PATH_MAX ? opendir(name) : NULL;
    if (!messages)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(messages));)
        found = span_ends_nocase(span_of(entry->d_name), ".emlx");
    closedir(messages);
    return found;
}

/* Apple Mail's attachments are read with the messages to which they belong. */
static bool is_skipped(const struct folder *parent, struct span name)
{
    return (parent->is_maildir && span_is(name, "tmp")) ||
           (parent->is_apple_store && span_is(name, "Attachments"));
}

static bool is_own_ancestor(const struct folder *folder)
{
    for (const struct folder *above = folder->parent; above; above = above->parent)
        if (above->status.st_dev == folder->status.st_dev &&
            above->status.st_ino == folder->status.st_ino)
            return true;
    return false;
}

static void report_fault(const char *path, int number, struct walk_sink sink)
{
    struct error error;
    error_set(&error, "%s: %s%s", path, strerror(number),
              number == EACCES ? "; let this user list the directory" : "");
    sink.fault(sink.context, &error);
}

static void walk_folder(const char *path, struct folder *folder, struct walk_sink sink);

static void walk_entry(const char *path, struct span name, const struct folder *parent,
                       struct walk_sink sink)
{
    struct folder folder = {.parent = parent};
    /* If stat fails, the entry is passed on as a file, and the attempt to open it says why. */
    if (stat(path, &folder.status) != 0 || S_ISREG(folder.status.st_mode)) {
        bool is_message = parent->holds_messages && !span_starts(name, ".");
        struct mail_file file = {
            path, is_message ? EXPECT_MESSAGE : expectation_by_name(name, EXPECT_ANYTHING),
            folder.status.st_size};
        sink.file(sink.context, &file);
    } else if (S_ISDIR(folder.status.st_mode) && !is_own_ancestor(&folder) &&
               !is_skipped(parent, name)) {
        folder.holds_messages =
            parent->is_maildir && (span_is(name, "cur") || span_is(name, "new"));
        walk_folder(path, &folder, sink);
    }
}

/* The system's limit on the length of a path bounds the recursion. */
static void walk_folder(const char *path, struct folder *folder, struct walk_sink sink)
{
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_wanted, compare_names);
    if (count < 0) {
        report_fault(path, errno, sink);
        return;
    }
    folder->is_maildir = has_entry(entries, count, "cur") && has_entry(entries, count, "new");
    folder->is_apple_store = has_entry(entries, count, "Messages") && holds_emlx_files(path);
    const char *slash = span_ends_nocase(span_of(path), "/") ? "" : "/";
    struct buffer child = {0};
    for (int i = 0; i < count; i++) {
        buffer_clear(&child);
        buffer_printf(&child, "%s%s%s", path, slash, entries[i]->d_name);
        if (!child.failed)
            walk_entry(buffer_text(&child), span_of(entries[i]->d_name), folder, sink);
        free(entries[i]);
    }
    if (child.failed)
        report_fault(path, ENOMEM, sink);
    buffer_free(&child);
    free(entries);
}

void walk_path(const char *path, struct walk_sink sink)
{
    struct folder folder = {0};
    struct stat *status = &folder.status;
    bool is_stdin = strcmp(path, "-") == 0;
    bool exists = (is_stdin ? fstat(STDIN_FILENO, status) : stat(path, status)) == 0;
    if (exists && !is_stdin && S_ISDIR(status->st_mode)) {
        walk_folder(path, &folder, sink);
        return;
    }
    bool is_pipe = exists && !S_ISREG(status->st_mode);
    struct mail_file file = {path, expectation_by_name(span_of(path), EXPECT_MAIL),
                             is_pipe ? -1 : status->st_size};
    sink.file(sink.context, &file);
}

struct total {
    uint64_t bytes;
    bool has_pipe;
};

static void add_size(void *context, const struct mail_file *file)
{
    struct total *total = context;
    if (file->size < 0)
        total->has_pipe = true;
    else
        total->bytes += (uint64_t)file->size;
}

/* The walk that reads the files will meet the same fault, and report it. */
static void ignore_fault(void *context, const struct error *error)
{
    (void)context, (void)error;
}

uint64_t walk_total_size(char *const *paths)
{
    struct total total = {0};
    for (; *paths; paths++)
        walk_path(*paths, (struct walk_sink){add_size, ignore_fault, &total});
    return total.has_pipe ? 0 : total.bytes;
}
