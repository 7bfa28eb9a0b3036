/* Model files, and the text that a pitch's features are taken from. */
#include <assert.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "pitch/features.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A model that `forsale train` writes must load, whatever the mail held. */
static void on_feature(void *context, size_t index, struct span feature, double value)
{
    (void)context;
    assert(index < 2 && value > 0 && feature_is_possible(feature) && !span_has(feature, '#'));
}

static void weigh(struct span text, const struct pitch_model *model)
{
    static struct suffix_list *suffixes;
    suffixes = suffixes ? suffixes : suffix_list_load(NULL, &(struct error){0});
    unsigned limits = 0;
    struct excerpt excerpt = {.limits = &limits};
    struct arena arena = {0};
    struct candidate candidates[] = {{.name = "acme.com"}, {.name = "xn--mller-kva.de"}};
    excerpt_field(&excerpt, span_of("Subject"), span_first(text, span_find(text, '\n')));
    for (enum passage_kind kind = PASSAGE_TEXT; kind <= PASSAGE_PAGES; kind++) {
        struct stream *stream = excerpt_stream(&excerpt, kind, false);
        stream_write(stream, text);
        stream_close(&stream);
    }
    pitch_weigh(&(struct pitch_case){&excerpt, suffixes, model, &arena, candidates, 2}, on_feature,
                NULL);
    assert(candidates[0].score <= 100 && !limits);
    excerpt_free(&excerpt);
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[32];
    int file = memfd_create("model", 0);
    ssize_t written = write(file, data, size);
    assert(written == (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct error error = {""};
    struct pitch_model *model = model_load(path, &error);
    assert(model || strstr(error.text, path));
    weigh(span_make(data, size), model ? model : model_shipped());
    model_free(model);
    close(file);
    return 0;
}
