/*
 * A doubly linked list whose nodes are members of the caller's structs. Start from {0}. Nothing
 * here allocates or fails. It stands in for <sys/queue.h>, which musl lacks.
 */
#ifndef DNS_LIST_H
#define DNS_LIST_H

#include <stddef.h>

struct dlist_node {
    struct dlist_node *previous;
    struct dlist_node *next;
};

struct dlist {
    struct dlist_node *first;
    struct dlist_node *last;
};

/* The struct of this type that has `node` as this member. `node` must not be NULL. */
#define DLIST_ITEM(node, type, member) ((type *)(void *)((char *)(node)-offsetof(type, member)))

static inline void dlist_prepend(struct dlist *list, struct dlist_node *node)
{
    *node = (struct dlist_node){.next = list->first};
    *(list->first ? &list->first->previous : &list->last) = node;
    list->first = node;
}

static inline void dlist_append(struct dlist *list, struct dlist_node *node)
{
    *node = (struct dlist_node){.previous = list->last};
    *(list->last ? &list->last->next : &list->first) = node;
    list->last = node;
}

static inline void dlist_remove(struct dlist *list, const struct dlist_node *node)
{
    *(node == list->first ? &list->first : &node->previous->next) = node->next;
    *(node == list->last ? &list->last : &node->next->previous) = node->previous;
}

#endif
