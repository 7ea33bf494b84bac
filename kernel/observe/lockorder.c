/*
 * The lock order. Take locks from the top of this list downwards, and nothing can deadlock.
 *
 *   mutexes     "semaphore names"   "console writer"   "layout" of an address space
 *   spinlocks   "handles"
 *               "scheduler"
 *               "page table" of an address space
 *               "pages"
 *               "serial port"
 *
 * A checking build does not read this list. It learns the order from what happens, and panics at
 * the first sign of the opposite one, whether or not that deadlocks. Locks with one name count as
 * one lock. Mutexes that belong to programs are not its concern.
 */
#include "kernel/core/irq.h"
#include "kernel/observe/internal.h"
#include "lib/string.h"

struct edge {
    const char *outer, *inner;
    struct backtrace first_seen;
};

/* Lists of names, each with a NULL at its end. A spinlock belongs to a CPU, since the scheduler's
 * passes from thread to thread. */
static const char *held_spinlocks[CPUS_MAX][HELD_MAX];

/* The lock that each CPU spins on, or NULL. The host reads this if the kernel stops answering. */
const struct spinlock *volatile awaited_spinlocks[CPUS_MAX];

/* A bare word, because a struct spinlock would call back into this file. */
static volatile uintptr_t edges_lock;
static struct edge edges[CHECKING ? 128 : 1];
static size_t edge_count;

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
    panic_begin(); /* Or the lock of `print` would bring us back here. */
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

static void learn_all(const char **held, const char *name)
{
    for (; *held; held++)
        learn(*held, name);
}

static void remember(const char **held, const char *name)
{
    int count = 0;
    while (held[count])
        count++;
    ASSERT(count + 1 < HELD_MAX);
    held[count] = name;
}

static void forget(const char **held, const char *name)
{
    while (*held && *held != name)
        held++;
    for (; *held; held++)
        held[0] = held[1];
}

void on_spin(const struct spinlock *lock)
{
    if (lock && lock->holder == (uintptr_t)this_cpu())
        panic("spinlock \"%s\" taken twice, first in " MARK("frame kernel %p"), lock->name,
              (const char *)lock->taken_at - 1);
    awaited_spinlocks[this_cpu()->index] = lock;
}

/* Here and for a mutex, a lock that is taken twice is reported as that, and not as an inversion. */
void on_spin_lock(const struct spinlock *lock)
{
    if (CHECKING && lock->holder != (uintptr_t)this_cpu()) {
        learn_all(held_spinlocks[this_cpu()->index], lock->name);
        remember(held_spinlocks[this_cpu()->index], lock->name);
    }
}

void on_spin_unlock(const struct spinlock *lock)
{
    if (CHECKING)
        forget(held_spinlocks[this_cpu()->index], lock->name);
}

static bool is_checked(const struct wait_queue *queue)
{
    return CHECKING && queue->kind == WAIT_MUTEX && queue->scope == SCOPE_KERNEL;
}

void on_request(const struct wait_queue *queue, int64_t timeout)
{
    if (CHECKING && timeout != 0 && !interrupts_are_on()) {
        const char *name = queue->kind == WAIT_TIME ? "the clock" : queue->name;
        const char *spinlock = held_spinlocks[this_cpu()->index][0];
        if (spinlock)
            panic("may sleep on \"%s\" while holding spinlock \"%s\"", name, spinlock);
        panic("may sleep on \"%s\" with interrupts off", name);
    }
    /* Before the wait, which an inversion may turn into a deadlock. */
    if (is_checked(queue) && mutex_owner(mutex_of(queue)) != this_thread())
        learn_all(this_task()->held_mutexes, queue->name);
}

void on_acquire(const struct wait_queue *queue)
{
    trace_lock(TRACE_ACQUIRE, queue);
    if (is_checked(queue))
        remember(this_task()->held_mutexes, queue->name);
}

void on_release(const struct wait_queue *queue)
{
    trace_lock(TRACE_RELEASE, queue);
    if (is_checked(queue))
        forget(this_task()->held_mutexes, queue->name);
}

void on_stray_unlock(const struct wait_queue *queue)
{
    if (queue->scope == SCOPE_KERNEL)
        panic("mutex \"%s\" released by a thread that does not hold it", queue->name);
}

void on_end(struct thread *thread)
{
    const char **held = task_of(thread)->held_mutexes;

    trace_thread(TRACE_EXIT, thread);
    if (thread->state == THREAD_EXITED && held[0])
        panic("thread \"%s\" exits holding mutex \"%s\"", thread->name, held[0]);
}
