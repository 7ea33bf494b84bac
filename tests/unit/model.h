/* What locks, semaphores and inheritance should do, in arrays and with no concern for speed. */
#pragma once

#include "simulator.h"

enum {
    THREADS = 9,
    OBJECTS = 7,
    NOTHING = -1
};
enum object_type {
    INHERITING_MUTEX,
    PLAIN_MUTEX,
    PLAIN_SEMAPHORE,
    POOL
};

static struct model_thread {
    struct thread *real;
    int base, priority;
    int waits_on;
    long place; /* In its queue, among equals. Lower goes first. */
    int64_t deadline;
    int expected; /* The result of its call. */
    bool killed;
} threads[THREADS];

static struct model_object {
    enum object_type type;
    int free_units;
    int held[THREADS];
    int heir;               /* The last thread to be handed this mutex, */
    uint64_t heir_switches; /* and how often it had run by then. */
    struct mutex mutex;
    struct semaphore semaphore;
    struct hold units[3];
} objects[OBJECTS];

/* What has come up, so that the test can tell that it reached the hard cases. */
static struct {
    long boosts, long_chains, cycles, refusals, steals, timeouts, kills, handovers;
} seen;

static bool is_mutex(const struct model_object *object)
{
    return object->type == INHERITING_MUTEX || object->type == PLAIN_MUTEX;
}

static int owner_of(const struct model_object *mutex)
{
    for (int t = 0; t < THREADS; t++)
        if (mutex->held[t])
            return t;
    return NOTHING;
}

static void lend(int from, int to, int depth, int *priorities, bool *reached)
{
    seen.cycles += depth > 0 && to == from;
    if (reached[to])
        return;
    reached[to] = true;
    seen.long_chains += depth >= 3;
    priorities[to] = MAX(priorities[to], threads[from].base);
    if (threads[to].waits_on == NOTHING)
        return;
    const struct model_object *object = &objects[threads[to].waits_on];
    for (int t = 0; t < THREADS; t++)
        if (object->held[t] && (object->type == INHERITING_MUTEX || object->type == POOL))
            lend(from, t, depth + 1, priorities, reached);
}

/* A thread has the highest base of all that can reach it. If that changes, it loses its place. */
static void model_update_priorities(void)
{
    int priorities[THREADS] = {0};
    for (int t = 0; t < THREADS; t++)
        lend(t, t, 0, priorities, (bool[THREADS]){0});
    for (int t = 0; t < THREADS; t++) {
        if (priorities[t] != threads[t].priority && threads[t].place != -(long)step_number)
            threads[t].place = (long)step_number;
        seen.boosts += priorities[t] > threads[t].base;
        threads[t].priority = priorities[t];
    }
}

static void model_end_wait(int t, int result)
{
    threads[t].waits_on = NOTHING;
    threads[t].expected = result;
}

static bool would_close_cycle(int self, int o)
{
    for (int length = 0; length < THREADS && o != NOTHING && is_mutex(&objects[o]); length++) {
        if (owner_of(&objects[o]) == self)
            return true;
        o = threads[owner_of(&objects[o])].waits_on;
    }
    return false;
}

/* The lower heir that `self` may take the mutex from. Ask before the real call runs any thread. */
static int model_victim(int self, int o)
{
    int heir = objects[o].heir;
    bool may = is_mutex(&objects[o]) && heir != NOTHING && !threads[heir].killed &&
               threads[heir].real->switches == objects[o].heir_switches &&
               threads[heir].priority < threads[self].priority;
    return may ? heir : NOTHING;
}

static void model_acquire(int self, int o, int64_t timeout, int victim)
{
    struct model_object *object = &objects[o];
    struct model_thread *thread = &threads[self];

    thread->expected = 0;
    if (victim != NOTHING) {
        seen.steals++;
        object->held[victim]--;
        object->held[self]++;
        object->heir = NOTHING;
        threads[victim].waits_on = o;
        threads[victim].place = -(long)step_number;
    } else if (object->free_units > 0) {
        object->free_units--;
        object->held[self] += object->type != PLAIN_SEMAPHORE;
    } else if (timeout == 0) {
        thread->expected = -EBUSY;
    } else if (would_close_cycle(self, o)) {
        seen.refusals++;
        thread->expected = -EDEADLK;
    } else {
        thread->waits_on = o;
        thread->place = (long)step_number;
        thread->deadline = timeout == TIMEOUT_NEVER ? timeout : now + timeout;
    }
}

/* Threads that moved in the same step tie, so the kernel may pick among the best. */
static int model_first_waiter(int o)
{
    int best = NOTHING;
    for (int t = 0; t < THREADS; t++) {
        if (threads[t].waits_on != o)
            continue;
        long lead = best == NOTHING ? 1
                                    : (threads[t].priority - threads[best].priority)
                                          ?: (threads[best].place - threads[t].place);
        if (lead > 0 || (lead == 0 && threads[t].real->state != THREAD_BLOCKED))
            best = t;
    }
    return best;
}

static void model_release(int self, int o, const uint64_t *switches_before)
{
    struct model_object *object = &objects[o];
    bool has_holders = object->type != PLAIN_SEMAPHORE;

    threads[self].expected = has_holders && !object->held[self] ? -EPERM : 0;
    if (threads[self].expected)
        return;
    object->held[self] -= has_holders;
    object->heir = model_first_waiter(o);
    if (object->heir == NOTHING) {
        object->free_units++;
        return;
    }
    seen.handovers++;
    object->heir_switches = switches_before[object->heir];
    object->held[object->heir] += has_holders;
    model_end_wait(object->heir, 0);
}

static void model_kill(int t)
{
    threads[t].killed = true;
    threads[t].base = PRIORITY_KERNEL;
    if (threads[t].waits_on != NOTHING) {
        seen.kills++;
        model_end_wait(t, -EINTR);
    }
}

static void model_pass_time(void)
{
    for (int t = 0; t < THREADS; t++) {
        if (threads[t].waits_on != NOTHING && threads[t].deadline <= now) {
            seen.timeouts++;
            model_end_wait(t, -ETIMEDOUT);
        }
    }
}
