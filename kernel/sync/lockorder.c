/* Learns which locks are taken inside which, and refuses an order that closes a cycle. */
#include "kernel/sync/lockorder.h"

#include "arch/x86_64/atomic.h"
#include "kernel/console/output.h"
#include "kernel/panic.h"
#include "kernel/sched/thread.h"
#include "kernel/sync/irq.h"
#include "lib/string.h"

struct edge {
    const char *outer, *inner;
    struct backtrace first_seen;
};

/* A spinlock belongs to a CPU, since the scheduler's passes from thread to thread. */
static struct held_locks held_spinlocks[CPUS_MAX];

/* A bare word, because a struct spinlock would call back into this file. */
static volatile uintptr_t edges_lock;
static struct edge edges[CHECKING ? 128 : 1];
static size_t edge_count;

static struct held_locks *held_locks(enum lock_style style)
{
    return style == LOCK_SPINS ? &held_spinlocks[this_cpu()->index] : &this_thread()->held_mutexes;
}

static bool same(const char *left, const char *right)
{
    return left == right || strcmp(left, right) == 0;
}

/* The first edge of a path, or NULL. */
static const struct edge *find_path(const char *from, const char *to)
{
    for (const struct edge *edge = edges; edge < edges + edge_count; edge++)
        if (same(edge->outer, from) && (same(edge->inner, to) || find_path(edge->inner, to)))
            return edge;
    return NULL;
}

static _Noreturn void report_inversion(const char *outer, const char *inner)
{
    output_seize(); /* Its lock would bring us back here. */
    for (const char *from = inner; !same(from, outer);) {
        const struct edge *edge = find_path(from, outer);
        print("earlier, \"%s\" was taken while \"%s\" was held:\n", edge->inner, edge->outer);
        backtrace_print(&edge->first_seen);
        from = edge->inner;
    }
    panic("lock order inversion: \"%s\" taken while \"%s\" is held", inner, outer);
}

static void learn(const char *outer, const char *inner)
{
    irq_disable();
    while (!compare_and_swap(&edges_lock, false, true))
        cpu_pause();
    if (!same(outer, inner) && !find_path(outer, inner)) {
        if (find_path(inner, outer))
            report_inversion(outer, inner);
        ASSERT(edge_count < ARRAY_SIZE(edges));
        edges[edge_count] = (struct edge){.outer = outer, .inner = inner};
        backtrace_take(&edges[edge_count++].first_seen);
    }
    store_release(&edges_lock, false);
    irq_enable();
}

void lockorder_record_acquire(enum lock_style style, const char *name)
{
    struct held_locks *held = held_locks(style);

    for (int i = 0; i < held->count; i++)
        learn(held->names[i], name);
    ASSERT(held->count < (int)ARRAY_SIZE(held->names));
    held->names[held->count++] = name;
}

void lockorder_record_release(enum lock_style style, const char *name)
{
    struct held_locks *held = held_locks(style);

    for (int i = 0; i < held->count; i++) {
        if (held->names[i] == name) {
            held->names[i] = held->names[--held->count];
            return;
        }
    }
}

void lockorder_verify_may_sleep(const char *name)
{
    if (interrupts_are_on())
        return;
    const struct held_locks *held = held_locks(LOCK_SPINS);
    if (held->count > 0)
        panic("may sleep on \"%s\" while holding spinlock \"%s\"", name, held->names[0]);
    panic("may sleep on \"%s\" with interrupts off", name);
}

void lockorder_verify_exit(void)
{
    const struct held_locks *held = held_locks(LOCK_SLEEPS);
    if (held->count > 0)
        panic("thread \"%s\" exits holding mutex \"%s\"", this_thread()->name, held->names[0]);
}
