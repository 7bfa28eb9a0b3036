#include "sandbox/sandbox.h"

#include <assert.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/clock.h"
#include "sandbox/attempt.h"
#include "sandbox/input.h"
#include "sandbox/supervisor.h"
#include "sandbox/turns.h"

/* The jobs of one kind, which share a supervisor and take turns. */
struct lane {
    struct lane *next;
    const char *kind;
    pthread_mutex_t lock; /* guards the members below */
    struct turns turns;
    struct supervisor supervisor;
    unsigned supervisors_lost;
    struct error last_loss;
};

struct sandbox {
    atomic_uint holders;
    struct program programs[SANDBOX_PROGRAMS];
    pthread_mutex_t lock; /* guards the list of lanes */
    struct lane *lanes;
};

/* A job on its way through sandbox_run. */
struct run {
    struct sandbox *sandbox;
    struct lane *lane; /* NULL when out of memory */
    const struct sandbox_job *job;
    bool is_trial;
    int64_t deadline;
    int files[ORDER_FILES];
    struct error *why;
};

static struct sandbox_observer observer;
static bool is_observed;

void sandbox_observe(struct sandbox_observer new_observer)
{
    observer = new_observer;
    is_observed = true;
}

const char *sandbox_outcome_name(enum sandbox_outcome outcome)
{
    static const char *const names[SANDBOX_OUTCOMES] = {"done",    "stopped",   "crashed",
                                                        "timeout", "too_large", "unavailable"};
    return names[outcome];
}

struct sandbox *sandbox_open_at(const char *path)
{
    struct sandbox *sandbox = calloc(1, sizeof *sandbox);
    if (!sandbox)
        return NULL;
    sandbox->holders = 1;
    pthread_mutex_init(&sandbox->lock, NULL);
    program_open(&sandbox->programs[SANDBOX_FOR_READERS], HELPER_NAME, path);
    program_open(&sandbox->programs[SANDBOX_FOR_DKIM], HELPER_NAME "-dkim", path);
    return sandbox;
}

struct sandbox *sandbox_open(struct sandbox *previous)
{
    if (!previous)
        return sandbox_open_at(NULL);
    previous->holders++;
    return previous;
}

static struct lane *lane_new(const char *kind)
{
    struct lane *lane = calloc(1, sizeof *lane);
    if (!lane)
        return NULL;
    lane->kind = kind;
    pthread_mutex_init(&lane->lock, NULL);
    return lane;
}

static void lane_free(struct lane *lane)
{
    assert(!lane->turns.running);
    supervisor_stop(&lane->supervisor);
    pthread_mutex_destroy(&lane->lock);
    free(lane);
}

void sandbox_close(struct sandbox *sandbox)
{
    if (!sandbox || --sandbox->holders > 0)
        return;
    while (sandbox->lanes) {
        struct lane *lane = sandbox->lanes;
        sandbox->lanes = lane->next;
        lane_free(lane);
    }
    for (size_t i = 0; i < SANDBOX_PROGRAMS; i++)
        program_close(&sandbox->programs[i]);
    pthread_mutex_destroy(&sandbox->lock);
    free(sandbox);
}

/* Returns NULL when out of memory. */
static struct lane *lane_for(struct sandbox *sandbox, const char *kind)
{
    pthread_mutex_lock(&sandbox->lock);
    struct lane **place = &sandbox->lanes;
    while (*place && strcmp((*place)->kind, kind) != 0)
        place = &(*place)->next;
    if (!*place)
        *place = lane_new(kind);
    struct lane *lane = *place;
    pthread_mutex_unlock(&sandbox->lock);
    return lane;
}

static bool await_turn(struct lane *lane, const struct ticket *ticket, int64_t deadline)
{
    pthread_mutex_lock(&lane->lock);
    while (!ticket->has_turn && clock_wait(ticket->called, &lane->lock, deadline))
        continue;
    bool has_turn = ticket->has_turn;
    pthread_mutex_unlock(&lane->lock);
    return has_turn;
}

/* Starts a supervisor if there is none. `generation` tells which one got the order. */
static bool send_order(struct run *run, struct attempt *attempt, unsigned *generation)
{
    struct lane *lane = run->lane;
    const struct sandbox_kind *kind = run->job->kind;
    struct order order = {
        .memory = kind->memory,
        .cpu_seconds = (uint32_t)(kind->time / SECOND + 1),
        .is_background = kind->is_background && !run->is_trial,
        .is_trial = run->is_trial,
    };
    run->files[ORDER_STATUS] = attempt->worker_status;
    run->files[ORDER_REPLY] = attempt->worker_reply;

    pthread_mutex_lock(&lane->lock);
    *generation = lane->supervisors_lost;
    bool is_running = lane->supervisor.process ||
                      supervisor_start(&lane->supervisor, &run->sandbox->programs[kind->program],
                                       kind->name, !is_observed, run->why);
    int failure = is_running ? supervisor_send(&lane->supervisor, &order, run->files) : 0;
    pthread_mutex_unlock(&lane->lock);

    if (!failure)
        return is_running;
    attempt->is_supervisor_lost = failure == EPIPE || failure == ECONNRESET || failure == EAGAIN;
    return error_set(run->why, "cannot reach its supervisor: %s", strerror(failure));
}

/* Of the jobs that lost one supervisor, the first clears it away, and all get the same reason. */
static void discard_supervisor(const struct run *run, unsigned generation)
{
    struct lane *lane = run->lane;
    pthread_mutex_lock(&lane->lock);
    bool is_first = lane->supervisors_lost == generation;
    if (is_first) {
        supervisor_kill(&lane->supervisor, run->why);
        lane->supervisors_lost++;
        lane->last_loss = *run->why;
    } else {
        *run->why = lane->last_loss;
    }
    pthread_mutex_unlock(&lane->lock);
    if (is_first && observer.on_lost && !run->is_trial)
        observer.on_lost(lane->kind, run->why->text);
}

/* `may_repeat` becomes true if the job was not at fault, and its caller has seen nothing of it. */
static enum sandbox_outcome try_once(struct run *run, bool *may_repeat)
{
    struct attempt attempt = {
        .job = run->job, .deadline = run->deadline, .on_wait = observer.on_wait, .why = run->why};
    unsigned generation = 0;
    enum sandbox_outcome outcome = attempt_open(&attempt) && send_order(run, &attempt, &generation)
                                       ? attempt_follow(&attempt)
                                       : SANDBOX_UNAVAILABLE;
    attempt_close(&attempt);
    if (attempt.is_supervisor_lost)
        discard_supervisor(run, generation);
    *may_repeat = attempt.is_supervisor_lost && !attempt.has_delivered;
    return outcome;
}

static enum sandbox_outcome run_when_called(struct run *run, const struct ticket *ticket)
{
    if (!await_turn(run->lane, ticket, clock_now() + SANDBOX_BRIEF_WAIT) && observer.on_wait)
        observer.on_wait();
    if (!await_turn(run->lane, ticket, run->deadline) || clock_now() >= run->deadline) {
        error_set(run->why, "its time was up before its turn came");
        return SANDBOX_TIMED_OUT;
    }
    bool may_repeat = false;
    enum sandbox_outcome outcome = try_once(run, &may_repeat);
    return may_repeat ? try_once(run, &may_repeat) : outcome;
}

static enum sandbox_outcome run_in_turn(struct run *run)
{
    const struct sandbox_job *job = run->job;
    struct lane *lane = run->lane;
    pthread_cond_t called;
    clock_condition_init(&called);
    struct ticket ticket = {.client = job->client,
                            .size = job->input ? sandbox_input_size(job->input) : 0,
                            .called = &called};
    pthread_mutex_lock(&lane->lock);
    turns_join(&lane->turns, &ticket, job->kind->at_once);
    pthread_mutex_unlock(&lane->lock);

    enum sandbox_outcome outcome = run_when_called(run, &ticket);

    pthread_mutex_lock(&lane->lock);
    turns_leave(&lane->turns, &ticket, job->kind->at_once);
    pthread_mutex_unlock(&lane->lock);
    pthread_cond_destroy(&called);
    return outcome;
}

/* The request travels as a file too. It also fills the place of the input that a trial lacks. */
static bool gather_files(struct run *run, struct sandbox_input *request)
{
    struct sandbox_input *input = run->job->input;
    sandbox_input_add(request, span_make(run->job->request.ptr, run->job->request.len));
    run->files[ORDER_REQUEST] = sandbox_input_file(request, run->why);
    run->files[ORDER_INPUT] = sandbox_input_file(input ? input : request, run->why);
    return run->files[ORDER_REQUEST] >= 0 && run->files[ORDER_INPUT] >= 0;
}

static enum sandbox_outcome run_job(struct run *run)
{
    const struct sandbox_job *job = run->job;
    run->deadline = clock_now() + job->kind->time;
    if (job->deadline && job->deadline < run->deadline)
        run->deadline = job->deadline;

    enum sandbox_outcome outcome = SANDBOX_UNAVAILABLE;
    struct sandbox_input *request = sandbox_input_new();
    if (!request || !run->lane)
        error_set(run->why, "out of memory");
    else if (gather_files(run, request))
        outcome = run_in_turn(run);
    sandbox_input_free(request);
    return outcome;
}

enum sandbox_outcome sandbox_run(struct sandbox *sandbox, const struct sandbox_job *job)
{
    struct error why;
    enum sandbox_outcome outcome = run_job(&(struct run){
        .sandbox = sandbox, .lane = lane_for(sandbox, job->kind->name), .job = job, .why = &why});
    if (observer.on_end)
        observer.on_end(job->kind->name, outcome, outcome > SANDBOX_STOPPED ? why.text : NULL);
    return outcome;
}

static bool refuse_record(void *context, unsigned type, struct span data)
{
    (void)type, (void)data;
    return error_set(context, "its reply was malformed");
}

bool sandbox_test(struct sandbox *sandbox, const struct sandbox_kind *kind, struct error *error)
{
    /* The trial has a lane of its own, which takes its supervisor along when it is freed. */
    struct sandbox_job job = {.kind = kind, .on_record = refuse_record, .context = error};
    struct run run = {.sandbox = sandbox,
                      .lane = lane_new(kind->name),
                      .job = &job,
                      .is_trial = true,
                      .why = error};
    enum sandbox_outcome outcome = run_job(&run);
    if (run.lane)
        lane_free(run.lane);
    return outcome == SANDBOX_DONE ||
           error_prefix(error, "the sandbox for %s does not start", kind->name);
}
