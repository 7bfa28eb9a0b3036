#include "milter/service.h"

#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <sysexits.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/network.h"
#include "check/self_test.h"
#include "milter/active_engine.h"
#include "milter/libmilter/callbacks.h"
#include "milter/libmilter/listener.h"
#include "milter/libmilter/loop.h"
#include "milter/notify.h"
#include "milter/observe/audit.h"
#include "milter/observe/http.h"
#include "milter/observe/log.h"
#include "milter/observe/metrics.h"
#include "milter/observe/sandbox_health.h"
#include "milter/traffic.h"

/* A stop waits this long, beyond dns_timeout, for the messages that are still arriving. */
#define DRAIN_TIME (3 * SECOND)
/* It then waits this long for each of the two logs to be written. */
#define FLUSH_TIME (500 * MILLISECOND)

static void log_settings_warning(const char *warning)
{
    log_warning("%s", warning);
}

static void print_warning(const char *warning)
{
    fprintf(stderr, "forsale-milter: warning: %s\n", warning);
}

/* Mail still passes without the sandbox, so the daemon starts all the same. */
static void tell_warnings(const struct engine *engine, void (*tell)(const char *warning))
{
    struct error warning;
    if (!self_test_sandbox(engine, ONE_KIND_OF_JOB, &warning)) {
        error_prefix(&warning, "the sandbox cannot start, so signatures and attachments go unread");
        tell(warning.text);
    }
    settings_tell_warnings(engine->settings, tell);
}

static void prepare_process(sigset_t *signals)
{
    sigemptyset(signals);
    const int handled[] = {SIGHUP, SIGUSR1, SIGUSR2, SIGTERM, SIGINT};
    for (size_t i = 0; i < COUNT_OF(handled); i++)
        sigaddset(signals, handled[i]);
    pthread_sigmask(SIG_BLOCK, signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    raise_socket_limit();
#ifdef M_ARENA_MAX
    /* Messages move between threads, so glibc's many arenas would each grow to the peak. */
    mallopt(M_ARENA_MAX, 2);
#endif
}

static int start(const struct engine *engine, struct error *error)
{
    const struct settings *settings = engine->settings;
    struct account account;
    if (!account_find(&account, settings, error))
        return EX_CONFIG;
    if (!callbacks_register(settings, error))
        return EX_SOFTWARE;
    if (!listener_open(settings, &account, error) || !http_bind(settings, error))
        return EX_UNAVAILABLE;
    /* The audit log is opened after root is given up, as it will be at every reload. */
    if (!account_enter(&account, settings, error) || !audit_open(settings, error))
        return EX_CONFIG;
    if (!log_start(settings->log, error) || !audit_start(error) || !http_start(error) ||
        !loop_start(error))
        return EX_OSERR;
    if (geteuid() == 0)
        log_warning("running as root; set user to drop root once the socket is bound");
    tell_warnings(engine, log_settings_warning);
    log_info("forsale-milter %s listening on %s", FORSALE_VERSION, settings->socket.text);
    notify("READY=1");
    return EX_OK;
}

/* Swaps in the new settings and lists together, or not at all. */
static void reload(const struct settings_source *source)
{
    struct error error;
    struct engine *old = active_engine_hold();
    struct engine *fresh = engine_new(settings_load(source, &error), ENGINE_WITH_DNS, old, &error);
    if (fresh && audit_open(fresh->settings, &error)) {
        active_engine_replace(fresh);
        struct buffer names = {0};
        callbacks_note_settings(fresh->settings, &names);
        if (names.len)
            log_warning("a restart is needed for the change of %s", buffer_text(&names));
        buffer_free(&names);
        settings_tell_warnings(fresh->settings, log_settings_warning);
        metrics_count(RELOADS, 1);
        log_info("settings reloaded");
    } else {
        /* The audit log is still reopened, since logrotate sends the same signal. */
        audit_open(old->settings, &(struct error){0});
        metrics_count(FAILED_RELOADS, 1);
        log_warning("reload failed, so the old settings stay: %s", error.text);
    }
    engine_release(fresh);
    engine_release(old);
}

static void stop(void)
{
    notify("STOPPING=1");
    traffic.is_draining = true;
    listener_close();
    log_info("stopping; %zu messages in progress", traffic_in_progress());
    struct engine *engine = active_engine_hold();
    if (!traffic_drain(clock_now() + engine->settings->dns.timeout + DRAIN_TIME))
        log_warning("%zu unfinished messages are left to the MTA", traffic_in_progress());
    engine_release(engine);
    audit_flush(clock_now() + FLUSH_TIME);
    log_flush(clock_now() + FLUSH_TIME);
}

static void serve(const struct settings_source *source, const sigset_t *signals)
{
    for (int signal = 0; signal != SIGTERM && signal != SIGINT;) {
        signal = sigwaitinfo(signals, NULL);
        if (signal == SIGHUP || signal == SIGUSR1) {
            notify_reloading();
            reload(source);
            notify("READY=1");
        }
    }
}

int service_run(const struct settings_source *source, struct error *error)
{
    sigset_t signals;
    prepare_process(&signals);
    sandbox_observe((struct sandbox_observer){
        .on_end = sandbox_health_job_ended,
        .on_lost = sandbox_health_helper_lost,
        .on_wait = listener_wake_worker,
    });
    struct engine *first = engine_new(settings_load(source, error), ENGINE_WITH_DNS, NULL, error);
    if (!first)
        return EX_CONFIG;
    active_engine_replace(first);
    callbacks_note_settings(first->settings, &(struct buffer){0});
    int status = start(first, error);
    engine_release(first);
    if (status == EX_OK) {
        serve(source, &signals);
        stop();
    } else {
        listener_close();
    }
    if (!loop_has_failed())
        return status;
    error_set(error, "libmilter stopped by itself; syslog has its reason");
    return EX_SOFTWARE;
}

int service_test(const struct settings_source *source, struct error *error)
{
    struct account account;
    struct engine *engine = engine_new(settings_load(source, error), ENGINE_WITH_DNS, NULL, error);
    bool ok = engine && account_find(&account, engine->settings, error);
    if (ok) {
        /* A missing folder is only a warning, because a service manager may create it at the start.
         */
        struct error warning;
        if (!audit_has_folder(engine->settings, &warning))
            print_warning(warning.text);
        tell_warnings(engine, print_warning);
        struct buffer text = {0};
        settings_print(engine->settings, &text);
        fputs(buffer_text(&text), stdout);
        buffer_free(&text);
    }
    engine_release(engine);
    return ok ? EX_OK : EX_CONFIG;
}
