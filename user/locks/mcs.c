/*
 * Mellor-Crummey and Scott's queue lock. Waiters form a linked list and enter in its order. Each
 * spins on its own node, so a hand-over disturbs one CPU's cache however many wait.
 */
#include "instructions.h"
#include <stddef.h>

#define CACHE_LINE 64

struct node {
    _Alignas(CACHE_LINE) struct node *volatile next;
    volatile bool must_wait;
};

static struct node nodes[THREADS_MAX];
static struct node *volatile tail; /* NULL: the lock is free. */

void entry_section(int self)
{
    struct node *mine = &nodes[self];
    struct node *ahead = fetch_and_store(&tail, mine);
    if (ahead) {
        mine->must_wait = true;
        ahead->next = mine;
        while (mine->must_wait)
            spin_wait();
    }
}

void exit_section(int self)
{
    struct node *mine = &nodes[self];
    if (!mine->next) {
        if (compare_and_swap(&tail, mine, NULL) == mine)
            return;
        /* Someone has taken the tail, and is about to link itself to us. */
        while (!mine->next)
            spin_wait();
    }
    mine->next->must_wait = false;
    mine->next = NULL; /* Not on entry, whose first step should be to join the queue. */
}

LOCK_ALGORITHM(mcs, .max_threads = THREADS_MAX);
