#include "cli/registry.h"

void *registry_get(struct registry *registry, struct span key, size_t size)
{
    struct table_entry *entry = table_find(&registry->table, key);
    if (entry)
        return entry;
    entry = or_exit(table_add_new(&registry->table, &registry->arena, key, size));
    /* The array doubles whenever the count reaches a power of two. */
    size_t count = registry->count++;
    if ((count & (count - 1)) == 0)
        registry->items = or_exit(reallocarray(registry->items, 2 * count + 1, sizeof(void *)));
    return registry->items[count] = entry;
}

void registry_free(struct registry *registry)
{
    table_free(&registry->table);
    arena_free(&registry->arena);
    free(registry->items);
    *registry = (struct registry){0};
}
