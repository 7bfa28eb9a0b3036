#include "lookalike/brands.h"

#include <stdlib.h>

#include "base/arena.h"
#include "base/table.h"
#include "lookalike/imitation.h"
#include "names/host.h"

/* Reading this many bytes of a name costs about as much as one search for a typo. */
enum { BYTES_FOR_ONE_WORK = 16 };

/* A fuller trie has more near misses. Each of this many brands adds one unit to a search. */
enum { BRANDS_FOR_ONE_WORK = 5000 };

/* A protected domain, or the registrable domain above one. The key is its name. */
struct brand {
    struct table_entry entry;
    const char *protected_domain; /* what brand= says: this name, or the first one below it */
    struct original original;
};

struct brands {
    const struct suffix_list *suffixes;
    struct arena arena;
    struct table by_name;
    struct trie by_shape;
    struct table exceptions;
    struct trie bait; /* empty until the first brand is added */
};

/* A name in the forms in which it is indexed and searched. */
struct prepared_name {
    const char *suffix;
    struct buffer stem;
    struct shape single, paired;
};

/* The search for the brand that a name imitates most closely. */
struct best_match {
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
    shape_free(&prepared->single);
    shape_free(&prepared->paired);
}

static bool is_protected(const struct brand *brand)
{
    return brand->protected_domain == brand->entry.key.ptr;
}

struct brands *brands_new(const struct suffix_list *suffixes)
{
    struct brands *brands = calloc(1, sizeof *brands);
    if (brands)
        brands->suffixes = suffixes;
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
    brand->protected_domain = key;
    brand->original = (struct original){span_of(stem), key + (prepared->suffix - name)};
    bool stored = table_add(&brands->by_name, &brand->entry, span_of(key)) &&
                  index_shape(brands, &prepared->single, brand) &&
                  index_shape(brands, &prepared->paired, brand);
    return stored ? brand : NULL;
}

static struct brand *add_name(struct brands *brands, const char *name, const char *registrable)
{
    struct prepared_name prepared;
    struct brand *brand =
        prepare(&prepared, name, registrable) ? store(brands, name, &prepared) : NULL;
    prepared_free(&prepared);
    return brand;
}

/* An imitation of shop.acme.example is registered as one of acme.example, so that is added too. */
static bool add_registrable(struct brands *brands, const char *registrable,
                            const char *protected_domain)
{
    struct brand *brand = table_find(&brands->by_name, span_of(registrable));
    if (brand && (is_protected(brand) || strcmp(brand->protected_domain, protected_domain) < 0))
        return true;
    brand = brand ? brand : add_name(brands, registrable, registrable);
    if (brand)
        brand->protected_domain = protected_domain;
    return brand != NULL;
}

bool brands_add(struct brands *brands, const char *domain, struct error *error)
{
    const char *registrable = suffix_registrable(brands->suffixes, domain);
    if (!registrable)
        return error_set(error,
                         "\"%s\" is a public suffix or a single label; give a whole domain, "
                         "such as example.com",
                         domain);
    if (domain < registrable && span_starts(span_of(domain), "www."))
        domain = host_parent(domain);
    if (brands->by_name.count == 0 && !words_index_bait(&brands->bait))
        return error_set(error, "out of memory");
    struct brand *brand = table_find(&brands->by_name, span_of(domain));
    brand = brand ? brand : add_name(brands, domain, registrable);
    if (brand)
        brand->protected_domain = brand->entry.key.ptr;
    if (!brand || !add_registrable(brands, registrable, brand->protected_domain))
        return error_set(error, "out of memory while protecting %s", domain);
    return true;
}

bool brands_add_exception(struct brands *brands, const char *domain)
{
    if (table_find(&brands->exceptions, span_of(domain)))
        return true;
    struct table_entry *entry = arena_alloc(&brands->arena, sizeof *entry);
    const char *key = arena_copy(&brands->arena, span_of(domain));
    return entry && key && table_add(&brands->exceptions, entry, span_of(key));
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
    const struct glyph *glyphs = shape_glyphs(search->shape);
    struct occurrence occurrence = {&best->words, best->suffix, glyphs[search->start].from,
                                    glyphs[end - 1].to, typo};
    struct imitation imitation = imitation_judge(&brand->original, &occurrence);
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
        trie_search(&brands->by_shape,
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

static struct brand_match find_imitated(const struct brands *brands, const char *name,
                                        const char *registrable)
{
    struct brand_match match = {.relation = BRAND_NO_MEMORY};
    struct prepared_name prepared;
    if (prepare(&prepared, name, registrable)) {
        struct best_match best = {.suffix = prepared.suffix};
        words_divide(&best.words, buffer_span(&prepared.stem), &prepared.single, &brands->bait);
        search_shape(brands, &prepared.single, &best);
        search_shape(brands, &prepared.paired, &best);
        match.relation = BRAND_NONE;
        match.work = best.typo_searches * (1 + brands->by_name.count / BRANDS_FOR_ONE_WORK) +
                     prepared.stem.len / BYTES_FOR_ONE_WORK;
        if (best.brand) {
            match.relation = BRAND_LOOKALIKE;
            match.brand = best.brand->protected_domain;
            match.kind = imitation_kind_name(best.imitation.kind);
            match.name = imitating_name(&best, name, registrable);
            match.is_weak = best.imitation.is_weak;
        }
    }
    prepared_free(&prepared);
    return match;
}

struct brand_match brands_match(const struct brands *brands, const char *name)
{
    if (brands->by_name.count == 0)
        return (struct brand_match){.relation = BRAND_NONE};
    bool is_exception = false;
    for (const char *level = name; level; level = host_parent(level)) {
        const struct brand *brand = table_find(&brands->by_name, span_of(level));
        if (brand && is_protected(brand))
            return (struct brand_match){.relation = BRAND_OWN, .brand = brand->protected_domain};
        is_exception |= table_find(&brands->exceptions, span_of(level)) != NULL;
    }
    /* The parent and the siblings of a protected name have its holder, so they imitate nothing. */
    const char *registrable = suffix_registrable(brands->suffixes, name);
    if (is_exception || !registrable || table_find(&brands->by_name, span_of(registrable)))
        return (struct brand_match){.relation = BRAND_NONE};
    return find_imitated(brands, name, registrable);
}

void brands_free(struct brands *brands)
{
    if (!brands)
        return;
    trie_free(&brands->by_shape);
    trie_free(&brands->bait);
    table_free(&brands->by_name);
    table_free(&brands->exceptions);
    arena_free(&brands->arena);
    free(brands);
}
