#include "lookalike/trie.h"

/* Links are indexes counted from 1, which keeps a node at 16 bytes. 0 links to nothing. */
enum { ROOT = 1 };

enum { MAX_SIMILAR_LETTERS = 4, MAX_PATHS = 64 };

struct node {
    uint32_t letter;
    uint32_t child, sibling;
    uint32_t items;
};

struct item {
    const void *value;
    uint32_t next;
};

static struct node *node_at(const struct trie *trie, uint32_t link)
{
    return (struct node *)trie->nodes.data + link - 1;
}

static const struct item *item_at(const struct trie *trie, uint32_t link)
{
    return (const struct item *)trie->items.data + link - 1;
}

/* Returns the link to the new element, or 0 when out of memory. */
static uint32_t append(struct buffer *array, const void *element, size_t size)
{
    buffer_add(array, span_make(element, size));
    return array->failed ? 0 : (uint32_t)(array->len / size);
}

static uint32_t find_child(const struct trie *trie, uint32_t parent, uint32_t letter)
{
    uint32_t child = parent ? node_at(trie, parent)->child : 0;
    while (child && node_at(trie, child)->letter != letter)
        child = node_at(trie, child)->sibling;
    return child;
}

static uint32_t find_or_add_child(struct trie *trie, uint32_t parent, uint32_t letter)
{
    uint32_t child = find_child(trie, parent, letter);
    if (child)
        return child;
    struct node node = {.letter = letter, .sibling = node_at(trie, parent)->child};
    child = append(&trie->nodes, &node, sizeof node);
    if (child)
        node_at(trie, parent)->child = child;
    return child;
}

bool trie_add(struct trie *trie, const struct shape *shape, const void *item)
{
    static const struct node root;
    uint32_t node = trie->nodes.len ? ROOT : append(&trie->nodes, &root, sizeof root);
    for (size_t i = 0; node && i < shape_length(shape); i++)
        node = find_or_add_child(trie, node, shape_glyphs(shape)[i].letter);
    if (!node)
        return false;
    struct item first = {item, node_at(trie, node)->items};
    uint32_t link = append(&trie->items, &first, sizeof first);
    if (link)
        node_at(trie, node)->items = link;
    return link != 0;
}

/* The node below `node` for the glyph at `index`; 0 if there is none, or no such glyph. */
static uint32_t step(const struct trie *trie, const struct shape *shape, uint32_t node,
                     size_t index)
{
    if (index >= shape_length(shape))
        return 0;
    return find_child(trie, node, shape_glyphs(shape)[index].letter);
}

static void report_items(const struct trie *trie, const struct trie_search *search, uint32_t node,
                         size_t end, struct typo typo)
{
    uint32_t link = end > search->start ? node_at(trie, node)->items : 0;
    for (; link; link = item_at(trie, link)->next)
        search->found(search, item_at(trie, link)->value, end, typo);
}

static void follow(const struct trie *trie, const struct trie_search *search, uint32_t node,
                   size_t index, struct typo typo)
{
    for (; node; node = step(trie, search->shape, node, index++))
        report_items(trie, search, node, index, typo);
}

static void follow_each_typo(const struct trie *trie, const struct trie_search *search,
                             uint32_t node, size_t index)
{
    const struct shape *shape = search->shape;
    bool at_end = index == shape_length(shape);
    for (uint32_t child = node_at(trie, node)->child; child;
         child = node_at(trie, child)->sibling) {
        follow(trie, search, child, index, (struct typo){TYPO_OTHER, 1}); /* omitted */
        if (!at_end)
            follow(trie, search, child, index + 1, (struct typo){TYPO_OTHER, 1}); /* replaced */
    }
    if (at_end)
        return;
    bool doubled = node_at(trie, node)->letter == shape_glyphs(shape)[index].letter;
    follow(trie, search, node, index + 1, (struct typo){doubled ? TYPO_DOUBLED : TYPO_INSERTED, 1});
    uint32_t swapped = step(trie, shape, step(trie, shape, node, index + 1), index);
    follow(trie, search, swapped, index + 2, (struct typo){TYPO_SWAPPED, 1});
}

/* A path through the trie on which `count` letters were read as similar ones. */
struct path {
    uint32_t node;
    uint32_t index;
    uint32_t count;
};

/* Follows the paths with similar letters. Past MAX_PATHS open ones, further forks are dropped. */
static void follow_similar(const struct trie *trie, const struct trie_search *search)
{
    struct path open[MAX_PATHS];
    size_t open_count = 0;
    open[open_count++] = (struct path){ROOT, (uint32_t)search->start, 0};
    while (open_count) {
        struct path at = open[--open_count];
        for (; at.node; at.node = step(trie, search->shape, at.node, at.index++)) {
            if (at.count)
                report_items(trie, search, at.node, at.index,
                             (struct typo){TYPO_SIMILAR, at.count});
            struct similar similar[MAX_SIMILAR];
            size_t forks = at.count < MAX_SIMILAR_LETTERS
                               ? shape_find_similar(search->shape, at.index, similar)
                               : 0;
            for (size_t i = 0; i < forks && open_count < MAX_PATHS; i++) {
                uint32_t child = find_child(trie, at.node, similar[i].letter);
                if (child)
                    open[open_count++] =
                        (struct path){child, at.index + similar[i].glyphs, at.count + 1};
            }
        }
    }
}

void trie_search(const struct trie *trie, const struct trie_search *search)
{
    if (trie->nodes.len == 0)
        return;
    follow(trie, search, ROOT, search->start, (struct typo){TYPO_NONE, 0});
    if (!search->allow_typo)
        return;
    follow_similar(trie, search);
    size_t index = search->start;
    for (uint32_t node = ROOT; node; node = step(trie, search->shape, node, index++))
        follow_each_typo(trie, search, node, index);
}

void trie_free(struct trie *trie)
{
    buffer_free(&trie->nodes);
    buffer_free(&trie->items);
}
