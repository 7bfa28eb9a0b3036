#include <stdio.h>
#include <unistd.h>

#include "sandbox/input.h"
#include "tests/unit/support/unit.h"

enum { PIECE_BYTES = 1 << 20, PIECES_IN_MEMORY = 256 };

static struct sandbox_input *input_of(size_t pieces)
{
    static char piece[PIECE_BYTES];
    struct sandbox_input *input = sandbox_input_new();
    for (size_t i = 0; i < pieces; i++) {
        piece[0] = (char)(i + 1);
        sandbox_input_add(input, span_make(piece, sizeof piece));
    }
    return input;
}

static bool is_in_memory(struct sandbox_input *input)
{
    char link[40], target[80] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", sandbox_input_file(input, &(struct error){0}));
    assert_true(readlink(link, target, sizeof target - 1) > 0);
    return span_starts(span_of(target), "/memfd:");
}

TEST(an_input_moves_to_disk_while_others_fill_the_memory)
{
    struct sandbox_input *hog = input_of(PIECES_IN_MEMORY - 2), *moved = input_of(4);
    assert_true(is_in_memory(hog));
    assert_false(is_in_memory(moved));
    int file = sandbox_input_file(moved, &(struct error){0});
    assert_int_equal(lseek(file, 0, SEEK_END), 4 * PIECE_BYTES);
    for (off_t i = 0; i < 4; i++) {
        char first = 0;
        assert_int_equal(pread(file, &first, 1, i * PIECE_BYTES), 1);
        assert_int_equal(first, i + 1);
    }
    sandbox_input_free(hog);

    struct sandbox_input *later = input_of(4);
    assert_true(is_in_memory(later));
    sandbox_input_free(moved);
    sandbox_input_free(later);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_input_moves_to_disk_while_others_fill_the_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
