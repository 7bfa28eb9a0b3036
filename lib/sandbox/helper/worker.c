#include "sandbox/helper/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sandbox/helper/confine.h"
#include "sandbox/sandbox.h"

/* Where a worker keeps its status socket until it is confined. */
enum { STATUS_FILE = STDERR_FILENO };

void worker_notify(int status, enum notice notice, const char *text)
{
    struct iovec parts[] = {{&(char){(char)notice}, 1}, {(char *)text, strlen(text)}};
    sendmsg(status, &(struct msghdr){.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)},
            MSG_DONTWAIT | MSG_NOSIGNAL);
}

/* Gives the job up, with errno as the cause. */
static _Noreturn void refuse(const char *step)
{
    struct error error;
    error_set(&error, "cannot %s: %s", step, strerror(errno));
    worker_notify(STATUS_FILE, NOTICE_REFUSED, error.text);
    _exit(EXIT_FAILURE);
}

static void die_with(pid_t parent)
{
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(EXIT_FAILURE);
}

static struct span map(int file)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        refuse("measure its input");
    if (status.st_size == 0)
        return span_of("");
    void *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
    if (bytes == MAP_FAILED)
        refuse("map its input");
    return span_make(bytes, (size_t)status.st_size);
}

static void confine(const struct order *order, size_t mapped)
{
    const char *failed_step = confine_worker(order, mapped);
    if (failed_step)
        refuse(failed_step);
}

static void run_function(const struct helper_job *job, const struct order *order,
                         const int files[ORDER_FILES])
{
    struct span request = map(files[ORDER_REQUEST]);
    struct span input = map(files[ORDER_INPUT]);
    confine_close_files();
    close(STDIN_FILENO);
    confine(order, request.len + input.len);
    close(STATUS_FILE);
    if (!order->is_trial)
        job->run(request, input);
}

static _Noreturn void become_program(const struct helper_job *job, const struct order *order,
                                     int output, int errors)
{
    if (dup2(output, STDOUT_FILENO) < 0)
        refuse("redirect the program's output");
    confine(order, 0);
    if (order->is_trial)
        _exit(EXIT_SUCCESS);
    if (dup2(errors, STATUS_FILE) >= 0)
        execve(job->program[0], (char *const *)job->program, (char *const[]){NULL});
    _exit(127);
}

/* The program runs in a confined child. This process only wraps its output in records. */
static void run_program(const struct helper_job *job, const struct order *order, int input)
{
    int output[2], errors[2];
    if (dup2(input, STDIN_FILENO) < 0 || lseek(STDIN_FILENO, 0, SEEK_SET) != 0)
        refuse("rewind its input");
    confine_close_files();
    /* Errors are read last, so those that do not fit in their pipe are dropped. */
    bool has_pipes = pipe2(output, O_CLOEXEC) == 0 && pipe2(errors, O_CLOEXEC | O_NONBLOCK) == 0;
    pid_t parent = getpid(), program = has_pipes ? fork() : -1;
    if (program < 0)
        refuse("start a process");
    if (program == 0) {
        die_with(parent);
        become_program(job, order, output[1], errors[1]);
    }
    close(output[1]);
    char chunk[SANDBOX_RECORD_BYTES];
    for (ssize_t len; (len = read(output[0], chunk, sizeof chunk)) > 0; helper_flush())
        helper_reply(0, span_make(chunk, (size_t)len));
    int status = 0;
    if (waitpid(program, &status, 0) < 0)
        refuse("wait for the program");
    if (WIFSIGNALED(status))
        raise(WTERMSIG(status));
    if (status != 0)
        _exit(WEXITSTATUS(status));
    ssize_t len = read(errors[0], chunk, sizeof chunk);
    if (len > 0 && job->read_errors)
        job->read_errors(span_make(chunk, (size_t)len));
}

void worker_run(const struct helper_job *job, const struct order *order,
                const int files[ORDER_FILES], pid_t supervisor)
{
    die_with(supervisor);
    if (dup2(files[ORDER_STATUS], STATUS_FILE) < 0 || dup2(files[ORDER_REPLY], STDOUT_FILENO) < 0)
        _exit(EXIT_FAILURE);
    if (job->program)
        run_program(job, order, files[ORDER_INPUT]);
    else
        run_function(job, order, files);
    helper_reply(END_OF_REPLY, span_of(""));
    helper_flush();
    _exit(EXIT_SUCCESS);
}
