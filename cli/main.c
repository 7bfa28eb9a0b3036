/* The forsale command: this file picks the subcommand, and checks that its output was written. */
#include <errno.h>
#include <stdio.h>
#include <sysexits.h>

#include "base/network.h"
#include "cli/cli.h"

static const struct command *const commands[] = {&lookup_command, &lint_command,   &scan_command,
                                                 &filter_command, &report_command, &setup_command,
                                                 &doctor_command, &train_command};

static void print_help(FILE *stream)
{
    fputs("Usage: forsale COMMAND [-c FILE] [-o key=value]... [ARGUMENT]...\n"
          "\n"
          "Finds domains that announce in DNS that they are for sale (RFC 10023).\n"
          "\n",
          stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n"
          "Examples:\n"
          "  forsale lookup example.nl\n"
          "  forsale lint 'v=FORSALE1;fval=EUR999'\n"
          "  forsale scan --json inbox.mbox | forsale report --format html - > report.html\n"
          "\n"
          "forsale COMMAND --help says more; forsale --version shows the version.\n",
          stream);
}

static int run(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return EX_USAGE;
    }
    struct span word = span_of(argv[1]);
    bool wants_help = span_is(word, "--help") || span_is(word, "-h") || span_is(word, "help");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (span_is(word, commands[i]->name))
            return commands[i]->run(argc - 1, argv + 1);
        if (wants_help && argc > 2 && strcmp(argv[2], commands[i]->name) == 0)
            return fputs(commands[i]->help, stdout) < 0 ? EX_IOERR : EX_OK;
    }
    if (wants_help)
        print_help(stdout);
    else if (span_is(word, "--version") || span_is(word, "-V"))
        puts("forsale " FORSALE_VERSION);
    else
        return cli_error(EX_USAGE, "unknown command \"%s\"; see forsale --help", argv[1]);
    return EX_OK;
}

int main(int argc, char **argv)
{
    raise_socket_limit();
    int status = run(argc, argv);
    if (status != EX_IOERR && (fflush(stdout) != 0 || ferror(stdout)))
        return cli_error(EX_IOERR, "cannot write the output: %s", strerror(errno));
    return status;
}
