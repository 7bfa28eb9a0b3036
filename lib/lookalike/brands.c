#include "lookalike/brands.h"

#include <stdlib.h>

#include "base/arena.h"
#include "lookalike/imitation.h"
#include "names/dictionary.h"
#include "names/host.h"
#include "names/hosting.h"

/* Reading this many bytes of a name costs about as much as one search for a typo. */
enum { BYTES_FOR_ONE_WORK = 16 };

/* A fuller trie has more near misses. Each of this many brands adds one unit to a search. */
enum { BRANDS_FOR_ONE_WORK = 5000 };

/* A shorter name of a tenant occurs by chance, and says nothing about who chose it. */
enum { TELLING_TENANT_LENGTH = 6 };

/* Why a domain is taken for a provider's, under which a protected name is a tenant. */
enum provider { NO_PROVIDER, PROVIDER_BY_SPELLING, PROVIDER_BY_BRAND, KNOWN_PROVIDER };

/* A protected domain, or the registrable domain above one. The key is its name. */
struct brand {
    struct table_entry entry;
    const char *protected_domain; /* what brand= says: this name, or the first one below it */
    struct original original;
    struct brand *above; /* its registrable domain, or NULL if it is one */
    struct brand *next;  /* the next that has one above it */
    enum provider provider;
};

struct brands {
    const struct suffix_list *suffixes;
    const struct brands *common; /* or NULL */
    const struct table *exceptions;
    struct arena arena;
    struct table by_name;
    struct trie by_shape;
    struct brand *subdomains;
    struct trie bait; /* only where there are no common brands */
};

/* A name in the forms in which it is indexed and searched. */
struct prepared_name {
    const char *suffix;
    struct buffer stem;
    struct shape single, paired;
};

/* The search for the brand that a name imitates most closely. */
struct best_match {
    const struct brand *host; /* if set, only other domains count, in the labels before this one */
    const char *suffix;
    struct words words;
    const struct brand *brand;
    size_t from; /* where in the words' stem the imitation starts */
    struct imitation imitation;
    unsigned typo_searches;
};

static bool prepare(struct prepared_name *prepared, const char *name, const char *registrable)
{
    *prepared = (struct prepared_name){.suffix = host_parent(registrable)};
    char labels[HOST_SIZE];
    span_copy(span_make(name, (size_t)(prepared->suffix - name) - 1), labels, sizeof labels);
    host_add_unicode(&prepared->stem, labels);
    return !prepared->stem.failed &&
           shape_read(buffer_span(&prepared->stem), &prepared->single, &prepared->paired);
}

static void prepared_free(struct prepared_name *prepared)
{
    buffer_free(&prepared->stem);
    buffer_free(&prepared->single.glyphs);
    buffer_free(&prepared->paired.glyphs);
}

static bool is_protected(const struct brand *brand)
{
    return brand->protected_domain == brand->entry.key.ptr;
}

static bool is_provider(const struct brand *brand)
{
    return brand && brand->provider && !is_protected(brand);
}

struct brands *brands_new(const struct suffix_list *suffixes, const struct table *exceptions)
{
    struct brands *brands = calloc(1, sizeof *brands);
    if (brands && words_index_bait(&brands->bait)) {
        brands->suffixes = suffixes;
        brands->exceptions = exceptions;
        return brands;
    }
    brands_free(brands);
    return NULL;
}

struct brands *brands_extend(const struct brands *common)
{
    struct brands *brands = malloc(sizeof *brands);
    if (brands)
        *brands = (struct brands){
            .suffixes = common->suffixes, .common = common, .exceptions = common->exceptions};
    return brands;
}

static bool index_shape(struct brands *brands, const struct shape *shape, const struct brand *brand)
{
    return shape_length(shape) == 0 || trie_add(&brands->by_shape, shape, brand);
}

static struct brand *store(struct brands *brands, const char *name,
                           const struct prepared_name *prepared)
{
    struct brand *brand = arena_alloc(&brands->arena, sizeof *brand);
    const char *key = arena_copy(&brands->arena, span_of(name));
    const char *stem = arena_copy(&brands->arena, buffer_span(&prepared->stem));
    if (!brand || !key || !stem)
        return NULL;
    brand->original = (struct original){span_of(stem), key + (prepared->suffix - name)};
    bool stored = table_add(&brands->by_name, &brand->entry, span_of(key)) &&
                  index_shape(brands, &prepared->single, brand) &&
                  index_shape(brands, &prepared->paired, brand);
    return stored ? brand : NULL;
}

static struct brand *find_or_add(struct brands *brands, const char *name, const char *registrable)
{
    struct brand *brand = table_find(&brands->by_name, span_of(name));
    if (brand)
        return brand;
    struct prepared_name prepared;
    brand = prepare(&prepared, name, registrable) ? store(brands, name, &prepared) : NULL;
    prepared_free(&prepared);
    return brand;
}

/* An imitation of shop.acme.example is registered as one of acme.example, so that is added too. */
static bool add_above(struct brands *brands, struct brand *brand, const char *registrable)
{
    struct brand *above = brand->above = find_or_add(brands, registrable, registrable);
    if (!above)
        return false;
    if (!above->protected_domain ||
        (!is_protected(above) && strcmp(brand->protected_domain, above->protected_domain) < 0))
        above->protected_domain = brand->protected_domain;
    if (hosting_of(brands->suffixes, registrable) == HOSTING_SHARED)
        above->provider = KNOWN_PROVIDER;
    brand->next = brands->subdomains;
    brands->subdomains = brand;
    return true;
}

static const char *without_www(const struct brands *brands, const char *domain)
{
    bool has_www = span_starts(span_of(domain), "www.") &&
                   suffix_registrable(brands->suffixes, domain) != domain;
    return has_www ? host_parent(domain) : domain;
}

bool brands_add(struct brands *brands, const char *domain)
{
    const char *registrable = suffix_registrable(brands->suffixes, domain);
    domain = without_www(brands, domain);
    struct brand *brand = registrable ? find_or_add(brands, domain, registrable) : NULL;
    if (!brand)
        return false;
    brand->protected_domain = brand->entry.key.ptr;
    return domain == registrable || brand->above || add_above(brands, brand, registrable);
}

bool brands_have(const struct brands *brands, const char *domain)
{
    struct span name = span_of(without_www(brands, domain));
    for (; brands; brands = brands->common) {
        const struct brand *brand = table_find(&brands->by_name, name);
        if (brand && is_protected(brand))
            return true;
    }
    return false;
}

/* The labels of a subdomain before its registrable domain. */
static struct span front_of(const struct brand *brand)
{
    return span_make(brand->entry.key.ptr, brand->entry.key.len - brand->above->entry.key.len - 1);
}

static bool can_be_imitated(const struct best_match *best, const struct brand *brand)
{
    if (best->host)
        return brand != best->host && !brand->above &&
               (is_protected(brand) || brand->provider != KNOWN_PROVIDER);
    return is_provider(brand->above) ? front_of(brand).len >= TELLING_TENANT_LENGTH
                                     : !is_provider(brand);
}

/* Every tie is broken, so the result does not depend on the order of the brands. */
static bool is_closer(const struct best_match *best, const struct brand *brand,
                      struct imitation mine)
{
    struct imitation other = best->imitation;
    if (mine.is_whole != other.is_whole)
        return mine.is_whole;
    if (mine.in_subdomain != other.in_subdomain)
        return other.in_subdomain;
    if (mine.is_weak != other.is_weak)
        return other.is_weak;
    if ((mine.kind == IMITATION_TYPO) != (other.kind == IMITATION_TYPO))
        return other.kind == IMITATION_TYPO;
    if (!mine.is_whole && mine.letters != other.letters)
        return mine.letters > other.letters;
    if (mine.kind != other.kind)
        return mine.kind < other.kind;
    bool same_suffix = strcmp(brand->original.suffix, best->suffix) == 0;
    if (same_suffix != (strcmp(best->brand->original.suffix, best->suffix) == 0))
        return same_suffix;
    return strcmp(brand->protected_domain, best->brand->protected_domain) < 0;
}

static void consider(const struct trie_search *search, const void *item, size_t end,
                     struct typo typo)
{
    struct best_match *best = search->context;
    const struct brand *brand = item;
    if (!can_be_imitated(best, brand))
        return;
    const struct glyph *glyphs = shape_glyphs(search->shape);
    struct occurrence occurrence = {&best->words, best->suffix, glyphs[search->start].from,
                                    glyphs[end - 1].to, typo};
    struct imitation imitation = imitation_judge(&brand->original, &occurrence);
    if (best->host &&
        (!imitation.in_subdomain || (imitation.is_weak && imitation.kind != IMITATION_SUBDOMAIN)))
        return;
    if (imitation.kind != IMITATION_NONE && (!best->brand || is_closer(best, brand, imitation))) {
        best->brand = brand;
        best->from = occurrence.from;
        best->imitation = imitation;
    }
}

static void search_shape(const struct brands *brands, const struct shape *shape,
                         struct best_match *best)
{
    for (size_t start = 0; start < shape_length(shape); start++) {
        bool allow_typo = words_have(&best->words, shape_glyphs(shape)[start].from, WORD_STARTS);
        best->typo_searches += allow_typo;
        for (const struct brands *set = brands; set; set = set->common)
            trie_search(&set->by_shape,
                        &(struct trie_search){shape, start, allow_typo, consider, best});
    }
}

/* The name from the label in which the imitation starts, or its registrable domain if longer. */
static const char *imitating_name(const struct best_match *best, const char *name,
                                  const char *registrable)
{
    struct span before = span_first(best->words.stem, best->from);
    for (; name < registrable && span_has(before, '.'); span_cut(&before, '.'))
        name = host_parent(name);
    return name;
}

static size_t count_names(const struct brands *brands)
{
    return brands->by_name.count + (brands->common ? brands->common->by_name.count : 0);
}

static struct brand_match find_imitated(const struct brands *brands, const char *name,
                                        const char *registrable, const struct brand *host)
{
    struct brand_match match = {.relation = BRAND_NO_MEMORY};
    struct prepared_name prepared;
    if (prepare(&prepared, name, registrable)) {
        struct best_match best = {.host = host, .suffix = prepared.suffix};
        words_divide(&best.words, buffer_span(&prepared.stem), &prepared.single,
                     brands->common ? &brands->common->bait : &brands->bait);
        search_shape(brands, &prepared.single, &best);
        search_shape(brands, &prepared.paired, &best);
        match.relation = BRAND_NONE;
        match.work = best.typo_searches * (1 + count_names(brands) / BRANDS_FOR_ONE_WORK) +
                     prepared.stem.len / BYTES_FOR_ONE_WORK;
        if (best.brand) {
            match.relation = BRAND_LOOKALIKE;
            match.brand = best.brand->protected_domain;
            match.kind = imitation_kind_names[best.imitation.kind];
            match.name = imitating_name(&best, name, registrable);
            match.is_weak = best.imitation.is_weak;
        }
    }
    prepared_free(&prepared);
    return match;
}

/* A domain's own subdomains are short or ordinary: sso, portal, webmail or onlinebanking. */
static bool is_named_as_tenant(const struct brand *brand)
{
    struct span label = front_of(brand);
    while (span_has(label, '.'))
        span_cut(&label, '.');
    return label.len >= TELLING_TENANT_LENGTH && !dictionary_has(label) &&
           !words_start_with_bait(label);
}

bool brands_finish(struct brands *brands)
{
    for (const struct brand *brand = brands->subdomains; brand; brand = brand->next) {
        struct brand *above = brand->above;
        if (is_protected(above))
            continue;
        const char *name = brand->entry.key.ptr;
        struct brand_match match =
            find_imitated(brands, name, name + front_of(brand).len + 1, above);
        if (match.relation == BRAND_NO_MEMORY)
            return false;
        enum provider provider = match.relation == BRAND_LOOKALIKE ? PROVIDER_BY_BRAND
                                 : is_named_as_tenant(brand)       ? PROVIDER_BY_SPELLING
                                                                   : NO_PROVIDER;
        if (provider > above->provider)
            above->provider = provider;
    }
    return true;
}

bool brands_doubt_tenant(const struct brands *brands, const char *domain)
{
    const struct brand *brand = table_find(&brands->by_name, span_of(domain));
    return brand && brand->above && brand->above->provider == PROVIDER_BY_SPELLING;
}

struct brand_match brands_match(const struct brands *brands, const char *name)
{
    static const struct brand_match none = {.relation = BRAND_NONE};
    if (count_names(brands) == 0)
        return none;
    const char *registrable = suffix_registrable(brands->suffixes, name);
    bool is_related = false;
    for (const char *level = name; level; level = host_parent(level)) {
        for (const struct brands *set = brands; set; set = set->common) {
            const struct brand *brand = table_find(&set->by_name, span_of(level));
            if (brand && is_protected(brand))
                return (struct brand_match){.relation = BRAND_OWN,
                                            .brand = brand->protected_domain};
            /* A protected name's parent and siblings have its holder, unless they are tenants. */
            is_related |= brand && level == registrable && !is_provider(brand);
        }
    }
    if (is_related || !registrable || host_is_among(name, brands->exceptions))
        return none;
    return find_imitated(brands, name, registrable, NULL);
}

void brands_free(struct brands *brands)
{
    if (!brands)
        return;
    trie_free(&brands->by_shape);
    trie_free(&brands->bait);
    table_free(&brands->by_name);
    arena_free(&brands->arena);
    free(brands);
}
