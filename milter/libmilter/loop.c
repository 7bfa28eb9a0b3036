#include "milter/libmilter/loop.h"

#include <libmilter/mfapi.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "milter/libmilter/variant.h"
#include "milter/thread.h"

static atomic_bool has_failed;

/*
 * libmilter starts a thread that waits for HUP, TERM and INT and then stops the filter, and it has
 * no setting against that. Both builds therefore give it this function as sigwait, which nothing
 * else in the daemon calls. Our main thread takes the signals with sigwaitinfo.
 */
int never_take_signal(const sigset_t *signals, int *taken) __asm__("sigwait");

int never_take_signal(const sigset_t *signals, int *taken)
{
    (void)signals, (void)taken;
    for (;;)
        pause();
}

static void *run(void *unused)
{
    (void)unused;
    smfi_main();
    has_failed = true;
    kill(getpid(), SIGTERM);
    return NULL;
}

bool loop_start(struct error *error)
{
    return variant_start(error) && thread_start(run, NULL, error);
}

bool loop_has_failed(void)
{
    return has_failed;
}
