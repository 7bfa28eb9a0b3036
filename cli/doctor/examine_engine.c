/* Tries what the daemon needs for a check, in this process and with the daemon's settings. */
#include "base/clock.h"
#include "check/self_test.h"
#include "cli/cli.h"
#include "cli/doctor/doctor.h"
#include "cli/doctor/findings.h"
#include "dns/resolver.h"

/* Both names are reserved for examples. Any answer about either shows that the resolver works. */
static void examine_resolver(const struct engine *engine)
{
    struct dns_lookup *lookups[] = {
        dns_ask(engine->resolver, "_for-sale.", "example.com", DNS_TXT),
        dns_ask(engine->resolver, "_for-sale.", "doctor.example", DNS_TXT),
    };
    int64_t deadline = clock_now() + engine->settings->dns.timeout;
    enum dns_outcome outcome = DNS_TIMEOUT;
    bool has_answered = false;
    for (size_t i = 0; i < COUNT_OF(lookups); i++) {
        if (!has_answered) {
            const struct dns_answer *answer = dns_wait(lookups[i], deadline);
            has_answered = !dns_failed(answer);
            outcome = answer->outcome;
        }
        dns_release(lookups[i]);
    }
    if (has_answered) {
        finding(SOUND, "The resolver answers.");
        return;
    }
    finding(FAULT,
            "The resolver does not answer (%s), so mail passes as unknown. Start it, or set "
            "nameservers in %s.",
            dns_outcome_text(outcome), settings_file());
    remedy(RELOAD_FILTER);
}

static void examine_sandbox(const struct engine *engine)
{
    struct error error;
    if (self_test_sandbox(engine, EVERY_KIND_OF_JOB, &error)) {
        finding(SOUND, "The sandbox can run what the settings ask for.");
        return;
    }
    finding(FAULT,
            "The sandbox cannot start: %s. Install the filter again if a helper is missing, or "
            "do without signatures and attachments.",
            error.text);
    remedy_setting(engine->settings, "dkim", "no");
    remedy_setting(engine->settings, "read_attachments", "none");
    remedy(RELOAD_FILTER);
}

static void advise(const char *warning)
{
    finding(ADVICE, "In the settings, %s.", warning);
    remedy(RELOAD_FILTER);
}

void examine_engine(void)
{
    struct error error;
    struct engine *engine =
        engine_new(settings_load(cli_settings_source(), &error), ENGINE_WITH_DNS, NULL, &error);
    if (!engine) {
        finding(FAULT, "The daemon cannot start with these settings: %s.", error.text);
        return;
    }
    examine_resolver(engine);
    examine_sandbox(engine);
    settings_tell_warnings(engine->settings, advise);
    if (!engine->settings->warning_count && !engine->settings->protected_domains.first)
        advise("protected_domains is not set, so no lookalike of your domains is flagged");
    engine_release(engine);
}
