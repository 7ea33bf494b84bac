/*
 * Bug: A pop succeeds on a top that was popped and pushed again, and installs a stale link.
 * Findings: assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#define NONE 3

/* The low byte of `top` is a node's index, and the rest counts changes. */
#ifdef FIXED
#define CHANGE 256
#else
#define CHANGE 0
#endif

atomic_uint top = 0;
atomic_uint next[3] = {1, 2, NONE};
atomic_int taken[3];

bool replace_top(unsigned old, unsigned node)
{
    return atomic_compare_exchange_strong(&top, &old, (old & ~255u) + CHANGE + node);
}

unsigned pop(void)
{
    for (;;) {
        unsigned old = top, node = old & 255;
        assert(node != NONE);
        if (replace_top(old, next[node])) {
            int holders = ++taken[node];
            assert(holders == 1);
            return node;
        }
    }
}

void push(unsigned node)
{
    unsigned old;
    taken[node]--;
    do {
        old = top;
        next[node] = old & 255;
    } while (!replace_top(old, node));
}

void *shuffle(void *arg)
{
    unsigned first = pop();
    pop();
    push(first);
    return NULL;
}

int main(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, shuffle, NULL);
    pop();
    pthread_join(thread, NULL);
    pop();
    return 0;
}
