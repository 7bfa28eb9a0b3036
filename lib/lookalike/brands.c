#include "lookalike/brands.h"

#include <stdlib.h>

#include "base/arena.h"
#include "base/table.h"
#include "lookalike/imitation.h"
#include "names/host.h"

/* A protected domain, or the registrable domain above one. The key is its name. */
struct brand {
    struct table_entry entry;
    const char *shown; /* the protected domain that brand= gives: itself, or the first below it */
    const char *suffix;
    struct span stem; /* the name without its public suffix, as U-labels */
};

struct brands {
    const struct suffix_list *suffixes;
    struct arena arena;
    struct table by_name;
    struct trie by_shape;
};

/* A name, prepared for the index. */
struct reading {
    const char *suffix;
    struct buffer stem;
    struct shape single, paired;
};

/* The search for the brand that a name imitates most closely. */
struct contest {
    const struct reading *name;
    const struct brand *winner;
    struct imitation imitation;
};

static bool reading_open(struct reading *reading, const char *name, const char *registrable)
{
    *reading = (struct reading){.suffix = host_parent(registrable)};
    char labels[HOST_SIZE];
    span_copy(span_make(name, (size_t)(reading->suffix - name) - 1), labels, sizeof labels);
    host_add_unicode(&reading->stem, labels);
    return !reading->stem.failed &&
           shape_read(buffer_span(&reading->stem), &reading->single, &reading->paired);
}

static void reading_close(struct reading *reading)
{
    buffer_free(&reading->stem);
    shape_free(&reading->single);
    shape_free(&reading->paired);
}

static bool is_protected(const struct brand *brand)
{
    return brand->shown == brand->entry.key.ptr;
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

static struct brand *store(struct brands *brands, const char *name, const struct reading *reading)
{
    struct brand *brand = arena_alloc(&brands->arena, sizeof *brand);
    const char *key = arena_copy(&brands->arena, span_of(name));
    const char *stem = arena_copy(&brands->arena, buffer_span(&reading->stem));
    if (!brand || !key || !stem)
        return NULL;
    brand->shown = key;
    brand->suffix = key + (reading->suffix - name);
    brand->stem = span_of(stem);
    bool stored = table_add(&brands->by_name, &brand->entry, span_of(key)) &&
                  index_shape(brands, &reading->single, brand) &&
                  index_shape(brands, &reading->paired, brand);
    return stored ? brand : NULL;
}

static struct brand *add_name(struct brands *brands, const char *name, const char *registrable)
{
    struct reading reading;
    struct brand *brand =
        reading_open(&reading, name, registrable) ? store(brands, name, &reading) : NULL;
    reading_close(&reading);
    return brand;
}

/* Who imitates shop.acme.example registers a name like acme.example. */
static bool add_registrable(struct brands *brands, const char *registrable, const char *shown)
{
    struct brand *brand = table_find(&brands->by_name, span_of(registrable));
    if (brand && (is_protected(brand) || strcmp(brand->shown, shown) < 0))
        return true;
    brand = brand ? brand : add_name(brands, registrable, registrable);
    if (brand)
        brand->shown = shown;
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
    struct brand *brand = table_find(&brands->by_name, span_of(domain));
    brand = brand ? brand : add_name(brands, domain, registrable);
    if (brand)
        brand->shown = brand->entry.key.ptr;
    if (!brand || !add_registrable(brands, registrable, brand->shown))
        return error_set(error, "out of memory while protecting %s", domain);
    return true;
}

/* A total order, so that the order of adding cannot show. */
static bool beats_winner(const struct contest *contest, const struct brand *brand,
                         struct imitation mine)
{
    struct imitation best = contest->imitation;
    if (mine.whole != best.whole)
        return mine.whole;
    if ((mine.kind == IMITATION_TYPO) != (best.kind == IMITATION_TYPO))
        return best.kind == IMITATION_TYPO;
    if (!mine.whole && mine.letters != best.letters)
        return mine.letters > best.letters;
    if (mine.kind != best.kind)
        return mine.kind < best.kind;
    bool same_suffix = strcmp(brand->suffix, contest->name->suffix) == 0;
    if (same_suffix != (strcmp(contest->winner->suffix, contest->name->suffix) == 0))
        return same_suffix;
    return strcmp(brand->shown, contest->winner->shown) < 0;
}

static void consider(const struct trie_search *search, const void *item, size_t end, enum typo typo)
{
    struct contest *contest = search->context;
    const struct brand *brand = item;
    struct span stem = buffer_span(&contest->name->stem);
    size_t from = shape_glyphs(search->shape)[search->start].from;
    size_t to = shape_glyphs(search->shape)[end - 1].to;
    struct sighting sighting = {span_first(stem, from), span_skip(span_first(stem, to), from),
                                span_skip(stem, to), typo};
    struct imitation imitation = imitation_judge(brand->stem, &sighting);
    if (imitation.kind != IMITATION_NONE &&
        (!contest->winner || beats_winner(contest, brand, imitation))) {
        contest->winner = brand;
        contest->imitation = imitation;
    }
}

static void search_shape(const struct brands *brands, const struct shape *shape,
                         struct contest *contest)
{
    struct span stem = buffer_span(&contest->name->stem);
    for (size_t start = 0; start < shape_length(shape); start++) {
        bool allow_typo = imitation_word_starts(span_first(stem, shape_glyphs(shape)[start].from));
        trie_search(&brands->by_shape,
                    &(struct trie_search){shape, start, allow_typo, consider, contest});
    }
}

static struct brand_match find_imitated(const struct brands *brands, const char *name,
                                        const char *registrable)
{
    struct brand_match match = {.relation = BRAND_NO_MEMORY};
    struct reading reading;
    if (reading_open(&reading, name, registrable)) {
        struct contest contest = {.name = &reading};
        search_shape(brands, &reading.single, &contest);
        search_shape(brands, &reading.paired, &contest);
        match.relation = BRAND_NONE;
        if (contest.winner)
            match = (struct brand_match){BRAND_LOOKALIKE, contest.winner->shown,
                                         imitation_kind_name(contest.imitation.kind)};
    }
    reading_close(&reading);
    return match;
}

struct brand_match brands_match(const struct brands *brands, const char *name)
{
    if (brands->by_name.count == 0)
        return (struct brand_match){.relation = BRAND_NONE};
    for (const char *level = name; level; level = host_parent(level)) {
        const struct brand *brand = table_find(&brands->by_name, span_of(level));
        if (brand && is_protected(brand))
            return (struct brand_match){.relation = BRAND_OWN, .brand = brand->shown};
    }
    /* The parent and the siblings of a protected name have its holder, so they imitate nothing. */
    const char *registrable = suffix_registrable(brands->suffixes, name);
    if (!registrable || table_find(&brands->by_name, span_of(registrable)))
        return (struct brand_match){.relation = BRAND_NONE};
    return find_imitated(brands, name, registrable);
}

void brands_free(struct brands *brands)
{
    if (!brands)
        return;
    trie_free(&brands->by_shape);
    table_free(&brands->by_name);
    arena_free(&brands->arena);
    free(brands);
}
