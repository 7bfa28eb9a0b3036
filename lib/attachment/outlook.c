#include "attachment/outlook.h"

#include "attachment/jobs.h"
#include "attachment/kind.h"
#include "attachment/protocol.h"

struct conversion {
    void (*write)(void *context, struct span bytes);
    void *context;
    bool has_message;
    bool is_incomplete;
};

bool outlook_may_be_message(struct span head)
{
    return attachment_kind_of(head) == ATTACHMENT_COMPOUND;
}

static bool read_record(void *context, unsigned type, struct span data)
{
    struct conversion *conversion = context;
    if (type == RECORD_MESSAGE)
        conversion->has_message = true;
    else if (type == RECORD_DATA && conversion->has_message)
        conversion->write(conversion->context, data);
    else
        conversion->is_incomplete = true;
    return true;
}

enum outlook_outcome outlook_to_mail(struct sandbox *sandbox, struct sandbox_input *file,
                                     void (*write)(void *context, struct span bytes), void *context)
{
    struct conversion conversion = {.write = write, .context = context};
    struct sandbox_job job = {
        .kind = &outlook_job, .input = file, .on_record = read_record, .context = &conversion};
    if (sandbox_run(sandbox, &job) != SANDBOX_DONE || conversion.is_incomplete)
        return OUTLOOK_INCOMPLETE;
    return conversion.has_message ? OUTLOOK_DONE : OUTLOOK_NO_MESSAGE;
}
