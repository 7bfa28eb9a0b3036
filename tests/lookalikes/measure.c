/*
 * Prints the domains on standard input that are taken for lookalikes of the brands given as
 * arguments. Then times the same matches with more and more protected domains, unless the first
 * argument is --untimed.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <time.h>

#include "base/input.h"
#include "lookalike/brands.h"
#include "names/host.h"

enum { ROUNDS = 10, INVENTED_LETTERS = 10 };

static _Noreturn void fail(const char *cause)
{
    fprintf(stderr, "measure: %s\n", cause);
    exit(EX_DATAERR);
}

/* Gives the names back to back, each with its terminator. */
static struct buffer read_names(void)
{
    struct error error;
    struct input *input = input_open("-", &error);
    if (!input)
        fail(error.text);
    struct buffer names = {0};
    char name[HOST_SIZE];
    for (struct span line; input_read_line(input, HOST_MAX, &line);)
        if (host_parse(line, name) == HOST_NAME)
            buffer_add(&names, span_make(name, strlen(name) + 1));
    if (!input_close(input, &error))
        fail(error.text);
    if (names.failed || names.len == 0)
        fail("no domains could be read from standard input");
    return names;
}

static void protect(struct brands *brands, const char *domain)
{
    if (!brands_add(brands, domain))
        fail("a brand must be a whole domain, such as example.com");
}

static void protect_invented(struct brands *brands, unsigned number)
{
    char domain[] = "__________.com";
    uint64_t digits = number * 0x9e3779b97f4a7c15U;
    for (size_t i = 0; i < INVENTED_LETTERS; i++, digits /= 26)
        domain[i] = (char)('a' + digits % 26);
    protect(brands, domain);
}

static size_t print_matches(const struct brands *brands, struct span names)
{
    size_t count = 0, matches = 0;
    for (; names.len > 0; count++) {
        const char *name = span_cut(&names, '\0').ptr;
        struct brand_match match = brands_match(brands, name);
        if (match.relation == BRAND_LOOKALIKE) {
            printf("%-18s %-18s %s\n", match.brand, match.kind, name);
            matches++;
        }
    }
    printf("%zu of %zu domains match\n", matches, count);
    return count;
}

static double microseconds_to_match(const struct brands *brands, struct span names)
{
    clock_t start = clock();
    for (int round = 0; round < ROUNDS; round++)
        for (struct span rest = names; rest.len > 0;)
            brands_match(brands, span_cut(&rest, '\0').ptr);
    return (double)(clock() - start) * 1e6 / CLOCKS_PER_SEC / ROUNDS;
}

int main(int argc, char **argv)
{
    struct error error;
    struct suffix_list *suffixes = suffix_list_load(NULL, &error);
    struct brands *brands = suffixes ? brands_new(suffixes, &(struct table){0}) : NULL;
    if (!brands)
        fail(suffixes ? "out of memory" : error.text);
    bool is_timed = argc < 2 || strcmp(argv[1], "--untimed") != 0;
    int first_brand = is_timed ? 1 : 2;
    for (int i = first_brand; i < argc; i++)
        protect(brands, argv[i]);

    if (!brands_finish(brands))
        fail("out of memory");

    struct buffer names = read_names();
    size_t count = print_matches(brands, buffer_span(&names));

    static const unsigned sizes[] = {0, 1000, 50000};
    unsigned total = (unsigned)(argc - first_brand);
    for (size_t i = 0; is_timed && i < COUNT_OF(sizes); i++) {
        while (total < sizes[i])
            protect_invented(brands, ++total);
        printf("%6u protected domains: %.1f microseconds a match\n", total,
               microseconds_to_match(brands, buffer_span(&names)) / (double)count);
    }
    buffer_free(&names);
    brands_free(brands);
    suffix_list_free(suffixes);
    return EX_OK;
}
