#include "milter/observe/sandbox_health.h"

#include "base/clock.h"
#include "milter/observe/log.h"
#include "milter/observe/metrics.h"

#define LOG_PERIOD (60 * SECOND)
enum { LINES_PER_PERIOD = 20 };

static bool may_log(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static int64_t period_end;
    static size_t failures_in_period;
    pthread_mutex_lock(&lock);
    int64_t now = clock_now();
    if (now >= period_end) {
        period_end = now + LOG_PERIOD;
        failures_in_period = 0;
    }
    size_t failures = ++failures_in_period;
    pthread_mutex_unlock(&lock);
    if (failures == LINES_PER_PERIOD + 1)
        log_warning("sandbox: further failures in this minute are counted, but not logged");
    return failures <= LINES_PER_PERIOD;
}

void sandbox_health_job_ended(const char *kind, enum sandbox_outcome outcome, const char *why)
{
    metrics_sandbox_job(outcome);
    if (why && may_log())
        log_warning("sandbox: a %s job failed: %s", kind, why);
}

void sandbox_health_helper_lost(const char *kind, const char *why)
{
    metrics_count(SANDBOX_RESTARTS, 1);
    if (may_log())
        log_warning("sandbox: the %s helper is lost, and will be replaced: %s", kind, why);
}
