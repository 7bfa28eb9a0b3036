#include "check/self_test.h"

#include "attachment/jobs.h"
#include "dkim/verifier.h"
#include "settings/settings.h"

/* The optional readers are left out, because engine_new refuses settings that they cannot serve. */
bool self_test_sandbox(const struct engine *engine, enum self_test_scope scope, struct error *error)
{
    const struct settings *settings = engine->settings;
    const struct sandbox_kind *const kinds[] = {
        settings->dkim ? &dkim_kind : NULL,
        settings->read_attachments & (READ_DOCUMENTS | READ_ARCHIVES) ? &unpack_job : NULL,
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kinds[i] && !sandbox_test(engine->sandbox, kinds[i], error))
            return false;
        if (kinds[i] && scope == ONE_KIND_OF_JOB)
            break;
    }
    return true;
}
