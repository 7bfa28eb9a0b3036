/* Audit logs, through gzip and UTF-16, into every form of the report. */
#include <assert.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/report/format/format.h"
#include "cli/report/read/log.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require_safe_lines(void *context, struct span text)
{
    (void)context;
    while (text.len) {
        struct span line = span_cut(&text, '\n');
        line.len -= span_ends_nocase(line, "\r");
        assert(text_is_safe(line));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static report_format *const formats[] = {report_as_text, report_as_csv, report_as_json,
                                             report_as_html};
    char path[32];
    int file = memfd_create("log", 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct report report = {0};
    bool ok =
        write(file, data, size) == (ssize_t)size &&
        log_read(&report, path, &(struct error){""}) != LOG_NO_MEMORY && report_settle(&report) &&
        report_finish(&report) &&
        formats[size % COUNT_OF(formats)](&report, (struct report_sink){require_safe_lines, NULL});
    assert(ok);
    report_free(&report);
    close(file);
    return 0;
}
