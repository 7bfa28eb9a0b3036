/* The lines of a report's state, with a checksum that fits, through a run and into the next state.
 */
#include <assert.h>
#include <inttypes.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/text.h"
#include "cli/report/format/format.h"
#include "cli/report/read/log.h"
#include "cli/report/state/state.h"
#include "names/suffix.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void run_with(const char *path)
{
    static struct settings settings;
    static struct engine engine = {.settings = &settings};
    if (!engine.suffixes)
        engine.suffixes = suffix_list_load(NULL, &(struct error){""});
    struct state state;
    struct report report = {
        .options.prints_domains = true, .judge.engine = &engine, .state = &state};
    int status = state_open(&state, path, &report, NULL);
    assert(status == EX_OK);
    logs_read(&report, (char *[]){"tests/data/audit-v1.log", "tests/fuzz/seeds/log/sweeps"}, 2);
    report_settle(&report);
    report_finish(&report);
    char *text = NULL;
    size_t len = 0;
    FILE *stream = open_memstream(&text, &len);
    report_write(stream, &report, report_as_text);
    fclose(stream);
    /* Tabs and line ends separate the parts of a stored text, so a forged one may misplace them. */
    for (struct span lines = span_make(text, len); lines.len;)
        for (struct span line = span_cut(&lines, '\n'); line.len;)
            assert(text_is_safe(span_cut(&line, '\t')));
    free(text);
    state_remember(&report);
    status = store_write_draft(&state.store);
    assert(status == EX_OK);
    state_close(&state);
    report_free(&report);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[] = "/tmp/forsale-fuzz-XXXXXX", lock[sizeof path + sizeof ".lock"];
    FILE *file = fdopen(mkstemp(path), "w");
    fputs("forsale-state 1\n", file);
    fwrite(data, 1, size, file);
    fprintf(file, "end %016" PRIx64 "\n", XXH3_64bits(data, size));
    fclose(file);
    run_with(path);
    snprintf(lock, sizeof lock, "%s.lock", path);
    unlink(lock);
    unlink(path);
    return 0;
}
