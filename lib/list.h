/* A circular, doubly linked list whose links live inside the items, so that no call allocates. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Both the head of a list and the link in an item. */
struct list {
    struct list *next;
    struct list *previous;
};

#define LIST_INIT(list)                                                                            \
    {                                                                                              \
        &(list), &(list)                                                                           \
    }

#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* The item around `link`, or NULL when that is the head. */
#define list_item(list, link, type, member)                                                        \
    ((link) == (list) ? NULL : container_of(link, type, member))
#define list_first(list, type, member) list_item(list, (list)->next, type, member)
#define list_last(list, type, member)  list_item(list, (list)->previous, type, member)

/* Declares `item`. The body must leave the loop if it removes that item. */
#define list_for_each(type, item, list, member)                                                    \
    for (type *item = list_first(list, type, member); item;                                        \
         item = list_item(list, item->member.next, type, member))

static inline void list_init(struct list *list)
{
    list->next = list->previous = list;
}

static inline bool list_empty(const struct list *list)
{
    return list->next == list;
}

static inline void list_insert_after(struct list *place, struct list *link)
{
    link->previous = place;
    link->next = place->next;
    place->next->previous = link;
    place->next = link;
}

static inline void list_append(struct list *list, struct list *link)
{
    list_insert_after(list->previous, link);
}

static inline void list_remove(struct list *link)
{
    link->previous->next = link->next;
    link->next->previous = link->previous;
    list_init(link);
}
