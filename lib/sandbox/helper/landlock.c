#include "sandbox/helper/landlock.h"

#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/span.h"

/* Every right that the first version of Landlock knows. */
#define ALL_RIGHTS ((LANDLOCK_ACCESS_FS_MAKE_SYM << 1) - 1)
#define READ_FILE LANDLOCK_ACCESS_FS_READ_FILE
#define READ_FOLDER (READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR)
#define RUN (READ_FOLDER | LANDLOCK_ACCESS_FS_EXECUTE)

static const struct {
    const char *path;
    uint64_t rights;
} visible[] = {
    {"/bin", RUN},
    {"/lib", RUN},
    {"/lib64", RUN},
    {"/usr/bin", RUN},
    {"/usr/lib", RUN},
    {"/usr/lib64", RUN},
    {"/usr/local/bin", RUN},
    {"/usr/local/lib", RUN},
    {"/usr/share", READ_FOLDER},
    {"/etc/ld.so.cache", READ_FILE},
};

/* A path that this system lacks is passed over. */
static void allow(int rules, const char *path, uint64_t rights)
{
    int file = open(path, O_PATH | O_CLOEXEC);
    if (file < 0)
        return;
    struct landlock_path_beneath_attr rule = {.allowed_access = rights, .parent_fd = file};
    syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    close(file);
}

bool landlock_enter(void)
{
    struct landlock_ruleset_attr handled = {.handled_access_fs = ALL_RIGHTS};
    int rules = (int)syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
    if (rules < 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(visible); i++)
        allow(rules, visible[i].path, visible[i].rights);
    bool ok = syscall(SYS_landlock_restrict_self, rules, 0) == 0;
    close(rules);
    return ok;
}
