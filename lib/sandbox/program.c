#include "sandbox/program.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/span.h"
#include "sandbox/protocol.h"

enum { GO_BETWEEN_STACK_BYTES = 256 << 10 };

/*
 * In a build tree the helper lies beside the program, or beside libforsale.so. It must belong to
 * root or to that file's owner, or else anyone could plant one for a program that runs from /tmp.
 */
static bool open_in_build_tree(struct program *program, const char *name)
{
    Dl_info code;
    bool is_library = dladdr(HELPER_NAME, &code) && strstr(code.dli_fname, "libforsale.so");
    char own[PATH_MAX];
    struct stat ours, helper;
    if (!realpath(is_library ? code.dli_fname : "/proc/self/exe", own) || stat(own, &ours) != 0 ||
        snprintf(program->path, PATH_MAX, "%s/%s", dirname(own), name) >= PATH_MAX)
        return false;
    program->file = open(program->path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
    if (fstat(program->file, &helper) == 0 && S_ISREG(helper.st_mode) &&
        (helper.st_uid == 0 || helper.st_uid == ours.st_uid) && !(helper.st_mode & S_IWOTH))
        return true;
    program_close(program);
    return false;
}

void program_open(struct program *program, const char *name, const char *path)
{
    program->name = path ? NULL : name;
    if (!path && open_in_build_tree(program, name))
        return;
    if (path)
        span_copy(span_of(path), program->path, PATH_MAX);
    else
        snprintf(program->path, PATH_MAX, LIBEXECDIR "/forsale-milter/%s", name);
    program->file = open(program->path, O_PATH | O_CLOEXEC);
}

void program_close(struct program *program)
{
    if (program->file >= 0)
        close(program->file);
    program->file = -1;
}

struct launch {
    const struct program *program;
    const char *kind;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    pid_t process;
    int failure; /* an errno, or 0 */
};

static int spawn(void *context)
{
    struct launch *launch = context;
    char *const arguments[] = {HELPER_NAME, HELPER_PROTOCOL, (char *)launch->kind, NULL};
    /* The environment may hold secrets. The helper gets only what it needs to load. */
    char libraries[PATH_MAX], held[sizeof "/proc/self/fd/2147483647"];
    const char *folders = secure_getenv("LD_LIBRARY_PATH");
    snprintf(libraries, sizeof libraries, "LD_LIBRARY_PATH=%s", folders ? folders : "");
    /* Symbols are bound once in the supervisor, and not again in each of its workers. */
    char *const environment[] = {"LD_BIND_NOW=1", folders ? libraries : NULL, NULL};

    snprintf(held, sizeof held, "/proc/self/fd/%d", launch->program->file);
    bool is_held = launch->program->file > STDERR_FILENO && access(held, F_OK) == 0;
    launch->failure = posix_spawn(&launch->process, is_held ? held : launch->program->path,
                                  &launch->actions, &launch->attributes, arguments, environment);
    return 0;
}

/*
 * Spawns from a go-between process that exits at once, so that init adopts the helper. The
 * go-between itself is cloned without an exit signal, which also hides it from wait(). It borrows
 * this thread's memory as vfork does, so no signal handler may run in it.
 */
static void spawn_detached(struct launch *launch)
{
    char *stack = mmap(NULL, GO_BETWEEN_STACK_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED) {
        launch->failure = errno;
        return;
    }
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    launch->failure = EINTR; /* stays if the go-between is killed */
    pid_t go_between = clone(spawn, stack + GO_BETWEEN_STACK_BYTES, CLONE_VM | CLONE_VFORK, launch);
    if (go_between < 0)
        launch->failure = errno;
    else
        waitpid(go_between, NULL, __WCLONE);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    munmap(stack, GO_BETWEEN_STACK_BYTES);
}

/* The helper inherits neither blocked nor ignored signals, and gets none from a terminal. */
static void describe_process(struct launch *launch, int socket)
{
    sigset_t all, none;
    sigfillset(&all);
    sigemptyset(&none);
    posix_spawnattr_init(&launch->attributes);
    posix_spawnattr_setsigdefault(&launch->attributes, &all);
    posix_spawnattr_setsigmask(&launch->attributes, &none);
    posix_spawnattr_setflags(&launch->attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK |
                                                      POSIX_SPAWN_SETPGROUP);
    posix_spawn_file_actions_init(&launch->actions);
    for (int standard = 0; standard <= STDERR_FILENO && !launch->failure; standard++)
        launch->failure = posix_spawn_file_actions_adddup2(&launch->actions, socket, standard);
}

static pid_t start(const struct program *program, const char *kind, int socket, bool is_detached,
                   struct error *error)
{
    struct launch launch = {.program = program, .kind = kind};
    describe_process(&launch, socket);
    if (!launch.failure && is_detached)
        spawn_detached(&launch);
    else if (!launch.failure)
        spawn(&launch);
    posix_spawn_file_actions_destroy(&launch.actions);
    posix_spawnattr_destroy(&launch.attributes);
    if (!launch.failure)
        return launch.process;
    error_set(error, "cannot run %s: %s", program->path, strerror(launch.failure));
    return -1;
}

pid_t program_start(const struct program *program, const char *kind, int socket, bool is_detached,
                    struct error *error)
{
    if (program->file >= 0 || !program->name)
        return start(program, kind, socket, is_detached, error);
    /* It may have been installed since. Other threads read `program`, so that stays as it is. */
    struct program found;
    program_open(&found, program->name, NULL);
    pid_t process = start(&found, kind, socket, is_detached, error);
    program_close(&found);
    return process;
}
