#include "cli/report/state/bookmark.h"

#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

enum { HEAD_SIZE = 256, BLOCK_SIZE = 4096 };

/* Returns the bytes that end at `end`, or fewer if they cannot be read. */
static struct span read_before(int file, uint64_t end, char block[BLOCK_SIZE])
{
    size_t len = end < BLOCK_SIZE ? (size_t)end : BLOCK_SIZE;
    ssize_t count = pread(file, block, len, (off_t)(end - len));
    return span_make(block, count > 0 ? (size_t)count : 0);
}

static uint64_t hash_before(int file, uint64_t end)
{
    char block[BLOCK_SIZE];
    return XXH3_64bits(block, read_before(file, end, block).len);
}

static uint64_t end_of_last_line(int file, uint64_t size)
{
    char block[BLOCK_SIZE];
    for (uint64_t start; size; size = start) {
        struct span bytes = read_before(file, size, block);
        start = size < BLOCK_SIZE ? 0 : size - BLOCK_SIZE;
        if (span_has(bytes, '\n'))
            return start + span_find_last(bytes, '\n') + 1;
    }
    return 0;
}

static struct bookmark examine(int file)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return (struct bookmark){0};
    char block[BLOCK_SIZE];
    struct span head = read_before(file, HEAD_SIZE, block);
    bool is_plain = !span_starts(head, "\x1f") && !span_has(span_first(head, 4), '\0');
    if (is_plain)
        head = span_first(head, span_find(head, '\n') + 1);
    uint64_t size = (uint64_t)status.st_size;
    return (struct bookmark){
        .is_usable = true,
        .is_plain = is_plain,
        .head = XXH3_64bits(head.ptr, head.len),
        .size = size,
        .modified = (uint64_t)status.st_mtim.tv_sec * 1000000000 + (uint64_t)status.st_mtim.tv_nsec,
        .end = is_plain ? end_of_last_line(file, size) : size,
    };
}

static struct span start_line(struct state *state, const struct bookmark *mark)
{
    buffer_clear(&state->line);
    buffer_printf(&state->line, "log %016" PRIx64 "\t%016" PRIx64 " ", mark->head, state->view);
    return need_span(&state->line);
}

struct bookmark bookmark_resume(struct state *state, struct input *input)
{
    int file = input_file(input);
    struct bookmark mark = examine(file);
    struct span fields;
    if (!mark.is_usable || !store_find(&state->store, start_line(state, &mark), &fields))
        return mark;
    uint64_t size, modified, end, tail, lines, *numbers[] = {&size, &modified, &end, &tail, &lines};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (!span_to_number(span_cut(&fields, ' '), UINT64_MAX, numbers[i]))
            return mark;
    /* A file that was written to, and did not grow, was written anew. */
    bool is_continued = size == mark.size ? modified == mark.modified : mark.is_plain;
    if (!is_continued || end > mark.end || hash_before(file, end) != tail)
        return mark;
    mark.lines = lines;
    mark.is_read = end == mark.size;
    if (mark.is_plain)
        input_seek(input, end);
    return mark;
}

bool bookmark_is_passed(const struct bookmark *mark, const struct input *input)
{
    return mark->is_plain && input_offset(input) > mark->end;
}

void bookmark_end(struct bookmark *mark, const struct input *input, size_t lines)
{
    /* The file may have been truncated under us. */
    mark->is_usable &= !mark->is_read && mark->end > 0 && input_offset(input) >= mark->end;
    mark->tail = mark->is_usable ? hash_before(input_file(input), mark->end) : 0;
    mark->lines = lines - bookmark_is_passed(mark, input);
}

void bookmark_save(struct state *state, const struct bookmark *mark)
{
    if (!mark->is_usable)
        return;
    start_line(state, mark);
    buffer_printf(&state->line, "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %zu", mark->size,
                  mark->modified, mark->end, mark->tail, mark->lines);
    store_put(&state->store, need_span(&state->line));
}
