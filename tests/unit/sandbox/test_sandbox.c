/* The sandbox as a program that uses libforsale meets it, with the jobs of unruly_jobs.c. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "sandbox/input.h"
#include "sandbox/protocol.h"
#include "sandbox/sandbox.h"
#include "tests/unit/support/unit.h"

static char helper_path[PATH_MAX];
static struct sandbox *sandbox;

/* The time is so long that only a job that never ends can reach it. */
static struct sandbox_kind kind_named(const char *name)
{
    return (struct sandbox_kind){.name = name,
                                 .memory = 64 << 20,
                                 .time = 60 * SECOND,
                                 .reply_bytes = 4 << 20,
                                 .at_once = 1};
}

struct reply {
    struct buffer data;
    pid_t supervisor;
    pid_t worker;
    bool (*on_announced)(struct reply *reply);
};

static bool collect(void *context, unsigned type, struct span data)
{
    struct reply *reply = context;
    assert_in_range(data.len, 0, SANDBOX_RECORD_BYTES);
    if (type != 1) {
        buffer_add(&reply->data, data);
        return true;
    }
    memcpy(&reply->supervisor, data.ptr, sizeof(pid_t));
    memcpy(&reply->worker, data.ptr + sizeof(pid_t), sizeof(pid_t));
    return !reply->on_announced || reply->on_announced(reply);
}

static enum sandbox_outcome run_as(struct sandbox_kind kind, const char *request, struct span bytes,
                                   int64_t deadline, struct reply *reply)
{
    struct sandbox_input *input = sandbox_input_new();
    for (; input && bytes.len; bytes = span_skip(bytes, 5000))
        sandbox_input_add(input, span_first(bytes, 5000));
    struct sandbox_job job = {&kind, span_of(request), input, deadline, collect, reply, 0};
    enum sandbox_outcome outcome = input ? sandbox_run(sandbox, &job) : SANDBOX_UNAVAILABLE;
    sandbox_input_free(input);
    return outcome;
}

static enum sandbox_outcome run(const char *request, struct reply *reply)
{
    enum sandbox_outcome outcome = run_as(kind_named("unruly"), request, span_of(""), 0, reply);
    buffer_free(&reply->data);
    return outcome;
}

static void expect(const char *kind, const char *request, struct span input,
                   enum sandbox_outcome outcome, struct span data)
{
    struct reply reply = {0};
    assert_int_equal(run_as(kind_named(kind), request, input, 0, &reply), outcome);
    assert_string_equal(buffer_text(&reply.data), data.ptr);
    assert_true(span_equal(buffer_span(&reply.data), data));
    buffer_free(&reply.data);
}

static void expect_echo(const char *kind)
{
    expect(kind, "echo", span_of("hello"), SANDBOX_DONE, span_of("hello"));
}

/* A detached process is left for init to reap, so a zombie counts as ended. */
static bool has_ended(pid_t process)
{
    char path[40], line[200] = "";
    snprintf(path, sizeof path, "/proc/%d/stat", process);
    FILE *file = fopen(path, "r");
    bool is_gone = !file || !fgets(line, sizeof line, file);
    if (file)
        fclose(file);
    return is_gone || strstr(line, ") Z ");
}

static void await_end(pid_t process)
{
    for (int64_t deadline = clock_now() + 60 * SECOND; !has_ended(process);
         clock_sleep(MILLISECOND))
        assert_true(clock_now() < deadline);
}

TEST(an_input_of_any_size_comes_back_whole)
{
    static char bytes[1 << 20];
    uint64_t seed = 1;
    for (size_t i = 0; i + 1 < sizeof bytes; i++)
        bytes[i] = (char)random_below(&seed, 256);
    const size_t sizes[] = {0, 1, 4096, SANDBOX_RECORD_BYTES, SANDBOX_RECORD_BYTES + 1, 1000000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        struct span input = span_make(bytes + sizeof bytes - 1 - sizes[i], sizes[i]);
        expect("unruly", "echo", input, SANDBOX_DONE, input);
        expect("cat", "", input, SANDBOX_DONE, input);
    }
}

TEST(a_job_reaches_no_file_network_process_or_earlier_job)
{
    int inheritable = open("/dev/null", O_RDONLY);
    for (int round = 0; round < 2; round++)
        expect("unruly", "escape", span_of(""), SANDBOX_DONE, span_of(""));
    close(inheritable);
}

TEST(a_program_reads_only_installed_software)
{
    expect("cat-secret", "", span_of(""), SANDBOX_CRASHED, span_of(""));
}

TEST(a_job_that_dies_costs_only_itself)
{
    const char *const deaths[] = {"abort", "exit"};
    for (size_t i = 0; i < COUNT_OF(deaths); i++) {
        expect("unruly", deaths[i], span_of(""), SANDBOX_CRASHED, span_of(""));
        expect_echo("unruly");
    }
}

TEST(a_malformed_or_endless_reply_is_refused)
{
    const struct record_head heads[] = {
        {END_OF_REPLY + 1, 0}, {0, SANDBOX_RECORD_BYTES + 1}, {0, 10}};
    for (size_t i = 0; i < COUNT_OF(heads); i++)
        expect("unruly", "raw", span_make(&heads[i], sizeof heads[i]), SANDBOX_CRASHED,
               span_of(""));
    assert_int_equal(run("flood", &(struct reply){0}), SANDBOX_TOO_LARGE);
}

TEST(a_job_that_never_ends_times_out)
{
    assert_int_equal(run_as(kind_named("unruly"), "spin", span_of(""),
                            clock_now() + 50 * MILLISECOND, &(struct reply){0}),
                     SANDBOX_TIMED_OUT);
    expect_echo("unruly");
}

static bool give_up(struct reply *reply)
{
    return reply->worker == 0;
}

TEST(a_job_that_is_given_up_is_killed)
{
    struct reply reply = {.on_announced = give_up};
    assert_int_equal(run("announce spin", &reply), SANDBOX_STOPPED);
    await_end(reply.worker);
}

static bool run_others_meanwhile(struct reply *reply)
{
    assert_int_equal(run_as(kind_named("unruly"), "echo", span_of(""),
                            clock_now() + 30 * MILLISECOND, &(struct reply){0}),
                     SANDBOX_TIMED_OUT);
    expect_echo("other");
    return kill(reply->worker, SIGKILL) == 0;
}

TEST(a_busy_kind_holds_up_no_other_kind)
{
    assert_int_equal(run("announce spin", &(struct reply){.on_announced = run_others_meanwhile}),
                     SANDBOX_CRASHED);
}

static bool kill_supervisor(struct reply *reply)
{
    return kill(reply->supervisor, SIGKILL) == 0;
}

TEST(a_supervisor_that_dies_takes_its_workers_along_and_is_replaced)
{
    struct reply reply = {.on_announced = kill_supervisor};
    assert_int_equal(run("announce spin", &reply), SANDBOX_CRASHED);
    await_end(reply.worker);

    reply = (struct reply){0};
    assert_int_equal(run("announce echo", &reply), SANDBOX_DONE);
    assert_true(kill_supervisor(&reply));
    expect_echo("unruly");
}

TEST(a_supervisor_that_is_stopped_is_replaced)
{
    struct reply reply = {0};
    assert_int_equal(run("announce echo", &reply), SANDBOX_DONE);
    assert_int_equal(kill(reply.supervisor, SIGSTOP), 0);
    struct sandbox_kind impatient = kind_named("unruly");
    impatient.time = 200 * MILLISECOND;
    run_as(impatient, "", span_of(""), 0, &(struct reply){0});
    await_end(reply.supervisor);
    expect_echo("unruly");
}

static volatile sig_atomic_t signals_seen;

static void count_signal(int number)
{
    signals_seen += number != 0;
}

static int count_open_files(void)
{
    int count = 0;
    for (int file = 0; file < 1024; file++)
        count += fcntl(file, F_GETFD) >= 0;
    return count;
}

TEST(the_caller_gets_no_signal_child_or_descriptor)
{
    sandbox_close(sandbox);
    int files = count_open_files();
    signal(SIGCHLD, count_signal);
    signal(SIGPIPE, count_signal);
    sandbox = sandbox_open_at(helper_path);
    struct reply reply = {0};
    for (int round = 0; round < 2; round++) {
        assert_int_equal(run("announce echo", &reply), SANDBOX_DONE);
        assert_int_equal(waitpid(-1, NULL, WNOHANG | __WALL), -1);
        if (round == 0 && kill_supervisor(&reply))
            await_end(reply.supervisor);
    }
    sandbox_close(sandbox);
    sandbox = NULL;
    await_end(reply.supervisor);
    assert_int_equal(signals_seen, 0);
    assert_int_equal(count_open_files(), files);
}

TEST(an_input_past_the_limit_on_file_size_raises_no_signal)
{
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){3, before.rlim_max});
    enum sandbox_outcome outcome =
        run_as(kind_named("unruly"), "", span_of("hello"), 0, &(struct reply){0});
    setrlimit(RLIMIT_FSIZE, &before);
    assert_int_equal(outcome, SANDBOX_UNAVAILABLE);
}

static void expect_refusal(const char *name, const char *reason)
{
    struct error error;
    struct sandbox_kind kind = kind_named(name);
    assert_false(sandbox_test(sandbox, &kind, &error));
    if (!strstr(error.text, reason))
        fail_msg("\"%s\" lacks \"%s\"", error.text, reason);
    expect(name, "echo", span_of(""), SANDBOX_UNAVAILABLE, span_of(""));
}

TEST(the_test_says_why_a_kind_cannot_run)
{
    struct sandbox_kind function = kind_named("unruly"), program = kind_named("cat");
    assert_true(sandbox_test(sandbox, &function, &(struct error){0}));
    assert_true(sandbox_test(sandbox, &program, &(struct error){0}));
    expect_refusal("unprepared", "install the package frobnicator");
    expect_refusal("absent", "cannot run /usr/bin/no-such-program: No such file");
    expect_refusal("unheard-of", "has no job named unheard-of");
    sandbox_close(sandbox);
    sandbox = sandbox_open_at("/nonexistent/helper");
    expect_refusal("unruly", "cannot run /nonexistent/helper: No such file");
}

TEST(a_failed_allocation_fails_the_job_and_nothing_else)
{
    bool failed = true;
    for (unsigned nth = 1; failed; nth++) {
        fail_allocation(nth);
        enum sandbox_outcome outcome =
            run_as(kind_named("unruly"), "nothing", span_of("hello"), 0, &(struct reply){0});
        failed = allocation_failed();
        assert_int_equal(outcome, failed ? SANDBOX_UNAVAILABLE : SANDBOX_DONE);
    }
}

static int open_sandbox(void **state)
{
    (void)state;
    sandbox = sandbox_open_at(helper_path);
    return !sandbox;
}

static int close_sandbox(void **state)
{
    (void)state;
    sandbox_close(sandbox);
    return 0;
}

#define IN_SANDBOX(test) cmocka_unit_test_setup_teardown(test, open_sandbox, close_sandbox)

int main(int count, char **arguments)
{
    struct span self = span_of(count ? arguments[0] : "");
    snprintf(helper_path, sizeof helper_path, "%.*s/../../unruly-helper",
             (int)span_find_last(self, '/'), self.ptr);
    const struct CMUnitTest tests[] = {
        IN_SANDBOX(an_input_of_any_size_comes_back_whole),
        IN_SANDBOX(a_job_reaches_no_file_network_process_or_earlier_job),
        IN_SANDBOX(a_program_reads_only_installed_software),
        IN_SANDBOX(a_job_that_dies_costs_only_itself),
        IN_SANDBOX(a_malformed_or_endless_reply_is_refused),
        IN_SANDBOX(a_job_that_never_ends_times_out),
        IN_SANDBOX(a_job_that_is_given_up_is_killed),
        IN_SANDBOX(a_busy_kind_holds_up_no_other_kind),
        IN_SANDBOX(a_supervisor_that_dies_takes_its_workers_along_and_is_replaced),
        IN_SANDBOX(a_supervisor_that_is_stopped_is_replaced),
        IN_SANDBOX(the_caller_gets_no_signal_child_or_descriptor),
        IN_SANDBOX(an_input_past_the_limit_on_file_size_raises_no_signal),
        IN_SANDBOX(the_test_says_why_a_kind_cannot_run),
        IN_SANDBOX(a_failed_allocation_fails_the_job_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
