/* Audit logs, through gzip and UTF-16, into every form of the report. */
#include <assert.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/report/format/format.h"
#include "cli/report/read/log.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require_safe_lines(struct span text)
{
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
    ssize_t written = write(file, data, size);
    char *text = NULL;
    size_t len = 0;
    FILE *stream = open_memstream(&text, &len);
    assert(written == (ssize_t)size && stream);
    logs_read(&report, (char *[]){path}, 1);
    report_settle(&report);
    report_finish(&report);
    report_write(stream, &report, formats[size % COUNT_OF(formats)]);
    fclose(stream);
    require_safe_lines(span_make(text, len));
    free(text);
    report_free(&report);
    close(file);
    return 0;
}
