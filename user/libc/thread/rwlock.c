/*
 * pthread_rwlock_t. A writer needs the lock empty. A reader counts itself in at once, even under a
 * writer, and then waits for that writer to leave: so readers go first, as with glibc. A lock that
 * prefers writers makes a reader wait before it may count itself in.
 *
 * A lock that comes free while writers wait is kept for them. Otherwise a reader in a loop would be
 * back inside before the writer that it woke had got a CPU.
 *
 * Everyone sleeps on one word. A change that may let someone in wakes them all, to look again.
 */
#include "user/libc/thread/thread.h"
#include "user/libc/thread/trace.h"

typedef union __rwlock_state state;

_Static_assert(offsetof(pthread_rwlock_t, holders) == offsetof(struct futex_notes, holders), "");

#define READERS_MAX ((1 << 19) - 1)

/*
 * Readers and writers each have a flag of their own. A reader may wait for a writer that is itself
 * about to sleep. With one flag, that reader could set it again just after a release, and the
 * writer would find the word as it expects and sleep on a free lock.
 */
#define WRITERS_ASLEEP FUTEX_WAITERS
#define READERS_ASLEEP (FUTEX_WAITERS >> 1)
#define ANYONE_ASLEEP  (WRITERS_ASLEEP | READERS_ASLEEP)

static uint32_t writer_of(state seen)
{
    return seen.word & FUTEX_OWNER_MASK;
}

static bool is_writers(state seen)
{
    return writer_of(seen) || seen.writers_turn;
}

static state look(pthread_rwlock_t *lock)
{
    return (state){load(&lock->state.all)};
}

static bool change(pthread_rwlock_t *lock, state old, state next)
{
    return compare_and_swap(&lock->state.all, &old.all, next.all);
}

/* Sleeps unless the lock has changed since `seen`. With NULL for a deadline it fails instead. */
static int await_change(pthread_rwlock_t *lock, state seen, uint32_t flag,
                        const struct deadline *deadline)
{
    if (!deadline)
        return EBUSY;
    trace(TRACE_CONTEND, WAIT_RWLOCK, lock);
    state flagged = seen;
    flagged.word |= flag;
    if (!change(lock, seen, flagged))
        return 0;
    return cancellable(__futex_wait(&lock->state.word, flagged.word, *deadline, WAIT_RWLOCK));
}

/* A writer that was killed, or that a fork left behind, is still counted and would never come. */
static bool can_count_on_writers(const pthread_rwlock_t *lock)
{
    return !IS_SHARED_ADDRESS(lock) && !__forked_id;
}

/* Takes the caller's `share` out of the state: its id, or its 1 in one of the counts. */
static void withdraw(pthread_rwlock_t *lock, state share)
{
    state old;
    state next;
    do {
        old = look(lock);
        next.all = old.all - share.all;
        next.writers_turn = next.waiting_writers && !writer_of(next) &&
                            (next.readers == 0 || old.writers_turn) && can_count_on_writers(lock);
        /* One reader fewer lets nobody in, unless it was the last. */
        if (share.readers == 0 || next.readers == 0)
            next.word &= ~ANYONE_ASLEEP;
    } while (!change(lock, old, next));

    if (old.word & ~next.word & ANYONE_ASLEEP)
        __futex_wake(&lock->state.word, WAKE_ALL);
}

static int read_lock(pthread_rwlock_t *lock, const struct deadline *deadline)
{
    bool writers_first = lock->kind == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP;
    int error = 0;
    for (;;) {
        state old = look(lock);
        if (deadline && writer_of(old) == __own_id)
            return EDEADLK;
        if (old.readers == READERS_MAX)
            return EAGAIN;

        state next = old;
        next.readers++;
        next.writers_turn = old.writers_turn && can_count_on_writers(lock); /* Fork copies it. */
        bool stay_out =
            writers_first ? writer_of(old) || old.waiting_writers : is_writers(next) && !deadline;
        if (stay_out)
            error = await_change(lock, old, READERS_ASLEEP, deadline);
        else if (change(lock, old, next))
            break;
        if (error)
            return __exit_if_cancelled(trace_outcome(error, WAIT_RWLOCK, lock));
    }

    for (state seen = look(lock); is_writers(seen) && !error; seen = look(lock))
        error = await_change(lock, seen, READERS_ASLEEP, deadline);
    trace(error ? TRACE_GIVE_UP : TRACE_ACQUIRE_SHARED, WAIT_RWLOCK, lock);
    if (error)
        withdraw(lock, (state){.readers = 1});
    else
        __atomic_fetch_or(&lock->holders, holder_bit(), __ATOMIC_RELAXED);
    return __exit_if_cancelled(error);
}

static int write_lock(pthread_rwlock_t *lock, const struct deadline *deadline)
{
    state share = {0};
    for (;;) {
        state old = look(lock);
        if (old.writers_turn || (!writer_of(old) && old.readers == 0)) {
            state next = {old.all - share.all};
            next.word |= __own_id;
            next.writers_turn = false;
            if (change(lock, old, next))
                return trace_outcome(0, WAIT_RWLOCK, lock);
        } else if (!deadline) {
            return EBUSY;
        } else if (writer_of(old) == __own_id) {
            return EDEADLK;
        } else if (share.all == 0) {
            share.waiting_writers = 1;
            add_and_fetch(&lock->state.all, share.all);
        } else {
            int error = await_change(lock, old, WRITERS_ASLEEP, deadline);
            if (error) {
                withdraw(lock, share);
                return __exit_if_cancelled(trace_outcome(error, WAIT_RWLOCK, lock));
            }
        }
    }
}

WEAK int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    trace(TRACE_RELEASE, WAIT_RWLOCK, lock);
    state seen = look(lock);
    if (writer_of(seen) == __own_id) {
        withdraw(lock, (state){.word = __own_id});
    } else if (!is_writers(seen) && seen.readers > 0) {
        __atomic_fetch_and(&lock->holders, ~holder_bit(), __ATOMIC_RELAXED);
        withdraw(lock, (state){.readers = 1});
    } else {
        return EPERM;
    }
    return 0;
}

WEAK int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attr)
{
    *lock = (pthread_rwlock_t){.kind = attr ? attr->kind : PTHREAD_RWLOCK_DEFAULT_NP};
    return 0;
}

WEAK int pthread_rwlock_destroy(pthread_rwlock_t *lock)
{
    state seen = look(lock);
    return writer_of(seen) || seen.readers || seen.waiting_writers ? EBUSY : 0;
}

WEAK int pthread_rwlock_rdlock(pthread_rwlock_t *lock)
{
    return read_lock(lock, &NO_DEADLINE);
}

WEAK int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock)
{
    return read_lock(lock, NULL);
}

WEAK int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, const struct timespec *deadline)
{
    return read_lock(lock, &(struct deadline){CLOCK_REALTIME, deadline});
}

WEAK int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock_id,
                                    const struct timespec *deadline)
{
    return read_lock(lock, &(struct deadline){clock_id, deadline});
}

WEAK int pthread_rwlock_wrlock(pthread_rwlock_t *lock)
{
    return write_lock(lock, &NO_DEADLINE);
}

WEAK int pthread_rwlock_trywrlock(pthread_rwlock_t *lock)
{
    return write_lock(lock, NULL);
}

WEAK int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, const struct timespec *deadline)
{
    return write_lock(lock, &(struct deadline){CLOCK_REALTIME, deadline});
}

WEAK int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock_id,
                                    const struct timespec *deadline)
{
    return write_lock(lock, &(struct deadline){clock_id, deadline});
}
