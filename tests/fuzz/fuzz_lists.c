/* Lists of domains, and the comparison of what they hold with some brands. */
#include <assert.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lists/domain_list.h"
#include "lookalike/brands.h"
#include "names/host.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct brands *shared_brands(void)
{
    static const char *const domains[] = {"ing.nl", "apple.com", "hmrc.gov.uk", "a.western.com",
                                          "xn--mller-kva.de"};
    static struct brands *brands;
    if (!brands) {
        static const struct table exceptions;
        brands = brands_new(suffix_list_load(NULL, &(struct error){0}), &exceptions);
        for (size_t i = 0; i < COUNT_OF(domains); i++)
            brands_add(brands, domains[i]);
        brands_finish(brands);
    }
    return brands;
}

static bool match_domain(void *context, const char *name, unsigned line, struct error *error)
{
    (void)context, (void)error;
    assert(line > 0);
    struct brand_match match = brands_match(shared_brands(), name);
    assert(match.relation != BRAND_LOOKALIKE || (match.kind && host_is_within(name, match.name)));
    return true;
}

static void check_error(void *path, const struct error *error)
{
    assert(strstr(error->text, path));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[32];
    int file = memfd_create("list", 0);
    ssize_t written = write(file, data, size);
    assert(written == (ssize_t)size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct error error;
    struct domain_list_reader reader = {.column_syntax = "--column ",
                                        .on_domain = match_domain,
                                        .on_bad_entry = check_error,
                                        .on_warning = check_error,
                                        .context = path};
    if (!domain_list_read(path, &reader, &error))
        check_error(path, &error);
    close(file);
    return 0;
}
