#include "check/self_test.h"

#include "attachment/jobs.h"
#include "dkim/verifier.h"
#include "settings/settings.h"

/* The optional readers are left out, because engine_new refuses settings that they cannot serve. */
bool self_test_sandbox(const struct engine *engine, struct error *error)
{
    const struct settings *settings = engine->settings;
    if (settings->dkim && !sandbox_test(engine->sandbox, &dkim_kind, error))
        return false;
    return !(settings->read_attachments & (READ_DOCUMENTS | READ_ARCHIVES)) ||
           sandbox_test(engine->sandbox, &unpack_job, error);
}
