#include "lookalike/trie.h"

/* Links are indexes counted from 1, which keeps a node at 16 bytes. 0 links to nothing. */
enum { ROOT = 1 };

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

static void follow(const struct trie *trie, const struct trie_search *search, uint32_t node,
                   size_t index, enum typo typo)
{
    for (; node; node = step(trie, search->shape, node, index++)) {
        uint32_t link = index > search->start ? node_at(trie, node)->items : 0;
        for (; link; link = item_at(trie, link)->next)
            search->found(search, item_at(trie, link)->value, index, typo);
    }
}

static void follow_each_typo(const struct trie *trie, const struct trie_search *search,
                             uint32_t node, size_t index)
{
    const struct shape *shape = search->shape;
    bool at_end = index == shape_length(shape);
    for (uint32_t child = node_at(trie, node)->child; child;
         child = node_at(trie, child)->sibling) {
        follow(trie, search, child, index, TYPO_OTHER); /* omitted */
        if (!at_end)
            follow(trie, search, child, index + 1, TYPO_OTHER); /* replaced */
    }
    if (at_end)
        return;
    bool doubled = node_at(trie, node)->letter == shape_glyphs(shape)[index].letter;
    follow(trie, search, node, index + 1, doubled ? TYPO_SLIP : TYPO_OTHER); /* inserted */
    uint32_t swapped = step(trie, shape, step(trie, shape, node, index + 1), index);
    follow(trie, search, swapped, index + 2, TYPO_SLIP);
}

void trie_search(const struct trie *trie, const struct trie_search *search)
{
    if (trie->nodes.len == 0)
        return;
    follow(trie, search, ROOT, search->start, TYPO_NONE);
    size_t index = search->start;
    for (uint32_t node = ROOT; node && search->allow_typo;
         node = step(trie, search->shape, node, index++))
        follow_each_typo(trie, search, node, index);
}

void trie_free(struct trie *trie)
{
    buffer_free(&trie->nodes);
    buffer_free(&trie->items);
}
