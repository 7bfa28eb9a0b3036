#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>

#include "base/text.h"
#include "cli/need.h"
#include "result/flags.h"

static struct settings_source source;

__attribute__((format(printf, 2, 0))) static void print_error(const struct command *command,
                                                              const char *format, va_list arguments)
{
    struct buffer message = {0}, safe = {0};
    buffer_vprintf(&message, format, arguments);
    if (command)
        buffer_printf(&message, "; see forsale %s --help", command->name);
    text_add_safe(&safe, buffer_span(&message));
    fflush(stdout);
    fprintf(stderr, "forsale: %s\n", safe.len ? buffer_text(&safe) : "out of memory");
    buffer_free(&message);
    buffer_free(&safe);
}

int cli_error(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_error(NULL, format, arguments);
    va_end(arguments);
    return status;
}

int cli_usage_error(const struct command *command, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_error(command, format, arguments);
    va_end(arguments);
    return EX_USAGE;
}

static void add_override(const char *assignment)
{
    source.overrides =
        or_exit(reallocarray(source.overrides, source.override_count + 1, sizeof(char *)));
    source.overrides[source.override_count++] = assignment;
}

int cli_next_option(const struct command *command, int argc, char **argv,
                    const struct option *options)
{
    for (;;) {
        int option = getopt_long(argc, argv, ":c:o:h", options, NULL);
        const char *word = argv[optind - 1];
        if (option == 'h' || (option == '?' && strcmp(word, "--help") == 0)) {
            fputs(command->help, stdout);
            exit(EX_OK);
        }
        if (option == ':')
            exit(cli_usage_error(command, "a value must follow \"%s\"", word));
        if (option == '?' && optopt && !span_starts(span_of(word), "--"))
            exit(cli_usage_error(command, "unknown option \"-%c\"", optopt));
        if (option == '?')
            exit(cli_usage_error(command, "unknown option \"%s\"", word));
        if (option == 'c')
            source.file = optarg;
        else if (option == 'o')
            add_override(optarg);
        else
            return option;
    }
}

const struct settings_source *cli_settings_source(void)
{
    return &source;
}

struct engine *cli_open_engine(enum engine_mode mode)
{
    struct error error;
    struct engine *engine = engine_new(settings_load(&source, &error), mode, NULL, &error);
    if (!engine)
        cli_error(EX_CONFIG, "%s", error.text);
    return engine;
}

struct engine *cli_open_engine_with(enum engine_mode mode, const char *assignment)
{
    add_override(assignment);
    struct engine *engine = cli_open_engine(mode);
    source.override_count--;
    return engine;
}

struct engine *cli_open_engine_for_brands(const char *brands)
{
    struct buffer assignment = {0};
    buffer_printf(&assignment, "protected_domains=%s", brands);
    need(!assignment.failed);
    struct engine *engine = cli_open_engine_with(ENGINE_WITHOUT_DNS, buffer_text(&assignment));
    buffer_free(&assignment);
    return engine;
}

static void print_warning(const char *warning)
{
    cli_error(EX_OK, "warning: %s", warning);
}

void cli_warn_of_settings(const struct engine *engine)
{
    settings_tell_warnings(engine->settings, print_warning);
}

unsigned cli_flag_named(const struct command *command, const char *name)
{
    for (unsigned i = 0; i < FLAG_COUNT; i++)
        if (span_is_nocase(span_of(name), flag_names[i]))
            return 1U << i;
    struct buffer names = {0};
    buffer_add_bit_names(&names, flag_names, ~0U, ", ");
    cli_usage_error(command, "--flag %s: choose from %s", name, buffer_text(&names));
    buffer_free(&names);
    exit(EX_USAGE);
}
