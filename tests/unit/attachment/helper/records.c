#include "tests/unit/attachment/helper/records.h"

#include <assert.h>

#include "attachment/helper/office/storage.h"
#include "result/limits.h"
#include "sandbox/helper/job.h"
#include "sandbox/sandbox.h"
#include "settings/settings.h"

static struct buffer description;
static bool is_in_item;

/* libgsf leaks the directory entries of some damaged files. A real job's process ends anyway. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libglib-2.0";
}

void helper_flush(void)
{
}

static void describe_text(struct span text)
{
    size_t start = description.len;
    buffer_add(&description, text);
    for (size_t i = start; i < description.len; i++)
        if (description.data[i] == '\n')
            description.data[i] = '|';
}

void helper_reply(unsigned type, struct span data)
{
    static const char *const openings[] = {
        [RECORD_LINK] = "<link ",
        [RECORD_IMAGE] = "<image ",
        [RECORD_HTML] = "<html ",
        [RECORD_FILE] = "<file ",
        [RECORD_MESSAGE] = "<message ",
        [RECORD_UNREAD] = "<unread ",
        [RECORD_INCOMPLETE] = "<incomplete",
    };
    assert(type < COUNT_OF(openings));
    assert(is_in_item == (type == RECORD_DATA));
    assert(type == RECORD_TEXT || type == RECORD_DATA || data.len <= SANDBOX_RECORD_BYTES);
    is_in_item = type == RECORD_HTML || type == RECORD_FILE || type == RECORD_MESSAGE;
    buffer_add(&description, span_of(openings[type]));
    if (type == RECORD_UNREAD)
        buffer_add_bit_names(&description, unread_names, (unsigned)span_at(data, 0), ",");
    else
        describe_text(data);
    if (type == RECORD_FILE)
        buffer_add_text(&description, ": ");
    if (type != RECORD_TEXT && !is_in_item)
        buffer_add_byte(&description, '>');
}

const char *records_of(any_reader *read, struct span content)
{
    storage_prepare();
    buffer_clear(&description);
    struct unpack_request request = {.readers = READ_DOCUMENTS | READ_ARCHIVES};
    struct reading reading = reading_start(request, content.len);
    read(&reading, content);
    reading_finish(&reading);
    assert(!is_in_item && reading.depth == 0);
    return buffer_text(&description);
}
