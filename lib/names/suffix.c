#include "names/suffix.h"

#include <libpsl.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/list_file.h"
#include "base/table.h"
#include "names/host.h"

enum { CACHE_SIZE = 4096, NO_DOMAIN = UINT8_MAX };

/*
 * libpsl takes a microsecond over a host, and mail names the same hosts again and again. A slot
 * holds a name's hash with the answer in its low byte, so threads share it without a lock.
 */
typedef _Atomic uint64_t answer_cache[CACHE_SIZE];

struct suffix_list {
    psl_ctx_t *psl;
    struct {
        answer_cache domain_offsets;
        answer_cache listed;
    } * caches;
};

static uint8_t cached_answer(answer_cache slots, const psl_ctx_t *psl, const char *name,
                             uint8_t (*find)(const psl_ctx_t *, const char *))
{
    uint64_t hash = table_hash(span_of(name));
    _Atomic uint64_t *slot = &slots[hash % CACHE_SIZE];
    uint64_t entry = atomic_load_explicit(slot, memory_order_relaxed);
    if ((entry ^ hash) > UINT8_MAX) {
        entry = (hash & ~(uint64_t)UINT8_MAX) | find(psl, name);
        atomic_store_explicit(slot, entry, memory_order_relaxed);
    }
    return (uint8_t)entry;
}

static uint8_t is_listed(const psl_ctx_t *psl, const char *suffix)
{
    return psl_is_public_suffix2(psl, suffix, PSL_TYPE_ANY | PSL_TYPE_NO_STAR_RULE) != 0;
}

/* libpsl takes any text for a list, and a wrong file would silently hide every bare name. */
static bool add_rule(void *rules, struct span line, unsigned number, struct error *error)
{
    (void)number;
    line = span_trim(line);
    struct span rule = span_first(line, span_find_text(line, "//"));
    char name[HOST_SIZE];
    if (!span_take(&rule, "!"))
        span_take(&rule, "*.");
    if (rule.len && host_parse(span_trim(rule), name) != HOST_NAME)
        return error_set(error,
                         "this is no rule of a public suffix list; use public_suffix_list.dat");
    buffer_printf(rules, "%.*s\n", SPAN_ARGS(line));
    return true;
}

static psl_ctx_t *load_file(const char *path, struct error *error)
{
    struct buffer rules = {0};
    psl_ctx_t *psl = NULL;
    if (span_ends_nocase(span_of(path), ".dafsa")) {
        psl = psl_load_file(path);
    } else if (!read_lines(path, add_rule, &rules, error)) {
        buffer_free(&rules);
        return NULL;
    }
    FILE *text = rules.len && !rules.failed ? fmemopen(rules.data, rules.len, "r") : NULL;
    if (text) {
        psl = psl_load_fp(text);
        fclose(text);
    }
    buffer_free(&rules);
    if (psl && psl_suffix_count(psl) != 0)
        return psl;
    psl_free(psl);
    error_set(error, "%s: no public suffix list could be read; use public_suffix_list.dat", path);
    return NULL;
}

struct suffix_list *suffix_list_load(const char *path, struct error *error)
{
    struct suffix_list *list = calloc(1, sizeof *list);
    if (!list || !(list->caches = calloc(1, sizeof *list->caches)))
        error_set(error, "out of memory");
    else if (path && *path)
        list->psl = load_file(path, error);
    else if (!(list->psl = psl_latest(NULL)))
        error_set(error, "no public suffix list found; install the publicsuffix package");
    if (list && list->psl)
        return list;
    suffix_list_free(list);
    return NULL;
}

void suffix_list_free(struct suffix_list *list)
{
    if (!list)
        return;
    psl_free(list->psl);
    free(list->caches);
    free(list);
}

static uint8_t domain_offset(const psl_ctx_t *psl, const char *name)
{
    const char *domain = psl_registrable_domain(psl, name);
    if (domain)
        return (uint8_t)(domain - name);
    return psl_is_public_suffix2(psl, name, PSL_TYPE_ICANN) ? NO_DOMAIN : 0;
}

const char *suffix_registrable(const struct suffix_list *list, const char *name)
{
    if (!host_parent(name))
        return NULL;
    uint8_t offset = cached_answer(list->caches->domain_offsets, list->psl, name, domain_offset);
    return offset == NO_DOMAIN ? NULL : name + offset;
}

bool suffix_is_private(const struct suffix_list *list, const char *name)
{
    return is_listed(list->psl, name) && !psl_is_public_suffix2(list->psl, name, PSL_TYPE_ICANN);
}

bool suffix_is_known(const struct suffix_list *list, const char *name)
{
    const char *dot = strrchr(name, '.');
    const char *last = dot ? dot + 1 : name;
    if (cached_answer(list->caches->listed, list->psl, last, is_listed) ||
        strcmp(last, "example") == 0 || strcmp(last, "test") == 0)
        return true;
    if (!dot || strlen(last) != 2)
        return false;
    /* Some countries list only their second level: co.za, but not za. */
    const char *before = memrchr(name, '.', (size_t)(dot - name));
    return cached_answer(list->caches->listed, list->psl, before ? before + 1 : name, is_listed);
}
