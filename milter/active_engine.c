#include "milter/active_engine.h"

#include <pthread.h>

#include "milter/observe/dns_health.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct engine *active;

struct engine *active_engine_hold(void)
{
    pthread_mutex_lock(&lock);
    struct engine *engine = engine_hold(active);
    pthread_mutex_unlock(&lock);
    return engine;
}

void active_engine_replace(struct engine *engine)
{
    dns_resolver_observe(engine->resolver, &dns_health_observer);
    pthread_mutex_lock(&lock);
    struct engine *previous = active;
    active = engine_hold(engine);
    pthread_mutex_unlock(&lock);
    engine_release(previous);
}
