#include <unistd.h>

#include "pitch/model.h"
#include "tests/unit/support/unit.h"

#define START "forsale pitch model 1\n"

static struct pitch_model *load(struct span text, struct error *error)
{
    const char *path = temporary_file(text);
    struct pitch_model *model = model_load(path, error);
    unlink(path);
    return model;
}

static void expect_weights(struct span text)
{
    struct error error;
    struct pitch_model *model = load(text, &error);
    if (!model)
        fail_msg("%s", error.text);
    assert_true(model_weight(model, span_of("text <we> ~ sell")) == -1.25);
    assert_true(model_weight(model, span_of("text <we>")) == 0);
    model_free(model);
}

TEST(a_model_reads_as_people_save_it)
{
    const char *clean = START "-1.25\t7\ttext <we> ~ sell\nend\n";
    expect_weights(span_of(clean));
    expect_weights(span_of("\xef\xbb\xbf# Ours\r\nFORSALE Pitch Model 1\r\n\r\n -1.250 7  TEXT "
                           "<WE> ~ SELL # x\r\nEND"));
    struct buffer wide = {0};
    buffer_add_text(&wide, "\xff\xfe");
    for (; *clean; clean++)
        buffer_add(&wide, span_make((char[]){*clean, 0}, 2));
    expect_weights(buffer_span(&wide));
    buffer_free(&wide);
}

TEST(damage_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"", ":1: the model is cut short"},
        {"forsale pitch model 2\nend\n", ":1: expected \"forsale pitch model 1\""},
        {START "1 1 fact any\n1 1 fact na", ":3: the model is cut short"},
        {START "inf 1 fact any\nend\n", ":2: expected a weight"},
        {START "1,5 1 fact any\nend\n", ":2: expected a weight"},
        {START "1001 1 fact any\nend\n", ":2: expected a weight"},
        {START "1 fact any\nend\n", ":2: expected a weight"},
        {START "1 1 fiction any\nend\n", ":2: \"fiction any\" is no feature"},
        {START "1 1 fact  any\nend\n", ":2: \"fact  any\" is no feature"},
        {START "1 1 text \xff\nend\n", ":2: "},
        {START "1 1 text aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa\nend\n",
         "is no feature"},
        {START "1 1 fact any\n\n2 1 fact any\nend\n", ":4: \"fact any\" has a weight already"},
        {START "end\n1 1 fact any\n", ":3: nothing may follow"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        assert_null(load(span_of(cases[i][0]), &error));
        if (!strstr(error.text, cases[i][1]))
            fail_msg("case %zu gave: %s", i, error.text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_reads_as_people_save_it),
        cmocka_unit_test(damage_is_refused_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
