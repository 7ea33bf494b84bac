/*
 * Threads take random sets of locks of every kind, with and without timeouts, while they change
 * each other's priorities and CPUs. They check that no lock has too many holders, that the money
 * which they move between the locks adds up, and that no inherited priority outlasts its lock.
 *
 * Locks are taken in the order of their kinds, so a lost wake-up is the only way to a deadlock. An
 * operation is one attempt to acquire, one release, or one call to the scheduler.
 */
#define _GNU_SOURCE
#include "rounds.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <time.h>

#define THREADS               6
#define OPERATIONS_PER_THREAD 4000
#define PRIORITIES            4
#define NESTING_MAX           3

enum kind {
    MUTEX,
    POSIX_INHERITING,
    INHERITING_SEMAPHORE,
    INHERITING_POOL,
    SECOND_MUTEX,
    SECOND_POSIX_INHERITING,
    PLAIN_MUTEX,
    BINARY_SEMAPHORE,
    COUNTING_SEMAPHORE,
    MONITOR,
    FUTEX,
    POSIX_MUTEX,
    POSIX_SEMAPHORE,
    POSIX_MONITOR,
    POSIX_RWLOCK,
    SPINLOCK,
    KINDS,
};

static struct lock {
    int capacity, holders;
    volatile long money; /* Only where the capacity is 1. */
    int handle, condition;
    uint32_t word; /* A futex's state, or whether a monitor's one token is out. */
    pthread_mutex_t mutex;
    pthread_cond_t posix_condition;
    pthread_rwlock_t rwlock;
    sem_t semaphore;
} locks[KINDS];

static uint64_t child_seed;

static void create_lock(enum kind kind, struct lock *lock)
{
    pthread_mutexattr_t attributes;
    bool inherits = kind == POSIX_INHERITING || kind == SECOND_POSIX_INHERITING;

    lock->capacity = kind == INHERITING_POOL || kind == COUNTING_SEMAPHORE ? 2 : 1;
    MUST(-pthread_mutexattr_init(&attributes));
    MUST(-pthread_mutexattr_setprotocol(&attributes,
                                        inherits ? PTHREAD_PRIO_INHERIT : PTHREAD_PRIO_NONE));
    MUST(-pthread_mutex_init(&lock->mutex, &attributes));
    MUST(-pthread_cond_init(&lock->posix_condition, NULL));
    MUST(-pthread_rwlock_init(&lock->rwlock, NULL));
    MUST(sem_init(&lock->semaphore, 0, 1));
    lock->condition = MUST(condition_create(NULL));

    if (kind == INHERITING_SEMAPHORE || kind == INHERITING_POOL)
        lock->handle = MUST(semaphore_create(NULL, lock->capacity, SEMAPHORE_INHERIT));
    else if (kind == BINARY_SEMAPHORE || kind == COUNTING_SEMAPHORE)
        lock->handle = MUST(
            semaphore_create(NULL, lock->capacity, lock->capacity == 1 ? SEMAPHORE_BINARY : 0));
    else if (kind == SPINLOCK)
        lock->handle = MUST(spinlock_create(NULL));
    else
        lock->handle = MUST(mutex_create(NULL, kind == PLAIN_MUTEX ? MUTEX_NO_INHERIT : 0));
}

static int enter_monitor(struct lock *lock, int64_t timeout)
{
    int result = 0;

    MUST(mutex_lock(lock->handle));
    while (lock->word && result == 0)
        result = condition_timed_wait(lock->condition, lock->handle, timeout);
    if (result == 0)
        lock->word = 1;
    MUST(mutex_unlock(lock->handle));
    return result;
}

static int enter_posix_monitor(struct lock *lock, const struct timespec *deadline)
{
    int error = 0;

    MUST(-pthread_mutex_lock(&lock->mutex));
    while (lock->word && !error)
        error = deadline ? pthread_cond_timedwait(&lock->posix_condition, &lock->mutex, deadline)
                         : pthread_cond_wait(&lock->posix_condition, &lock->mutex);
    if (!error)
        lock->word = 1;
    MUST(-pthread_mutex_unlock(&lock->mutex));
    return -error;
}

static int take_futex(struct lock *lock, int64_t timeout)
{
    while (__atomic_exchange_n(&lock->word, 1, __ATOMIC_ACQUIRE)) {
        int result = futex_timed_wait(&lock->word, 1, timeout);
        if (result < 0 && result != -EAGAIN)
            return result;
    }
    return 0;
}

static const struct timespec *to_deadline(int64_t timeout, struct timespec *deadline)
{
    if (timeout == TIMEOUT_NEVER)
        return NULL;
    MUST(clock_gettime(CLOCK_REALTIME, deadline));
    deadline->tv_sec += (deadline->tv_nsec + timeout) / SECONDS(1);
    deadline->tv_nsec = (deadline->tv_nsec + timeout) % SECONDS(1);
    return deadline;
}

static int take_posix(enum kind kind, struct lock *lock, int64_t timeout)
{
    struct timespec storage;
    const struct timespec *deadline = to_deadline(timeout, &storage);

    switch (kind) {
    case POSIX_SEMAPHORE:
        return (deadline ? sem_timedwait(&lock->semaphore, deadline) : sem_wait(&lock->semaphore))
                   ? -errno
                   : 0;
    case POSIX_MONITOR:
        return enter_posix_monitor(lock, deadline);
    case POSIX_RWLOCK:
        return deadline ? -pthread_rwlock_timedwrlock(&lock->rwlock, deadline)
                        : -pthread_rwlock_wrlock(&lock->rwlock);
    default:
        return deadline ? -pthread_mutex_timedlock(&lock->mutex, deadline)
                        : -pthread_mutex_lock(&lock->mutex);
    }
}

static int take(enum kind kind, struct lock *lock, int64_t timeout)
{
    switch (kind) {
    case MUTEX:
    case SECOND_MUTEX:
    case PLAIN_MUTEX:
        return mutex_timed_lock(lock->handle, timeout);
    case INHERITING_SEMAPHORE:
    case INHERITING_POOL:
    case BINARY_SEMAPHORE:
    case COUNTING_SEMAPHORE:
        return semaphore_timed_wait(lock->handle, timeout);
    case MONITOR:
        return enter_monitor(lock, timeout);
    case FUTEX:
        return take_futex(lock, timeout);
    case SPINLOCK:
        return spinlock_timed_lock(lock->handle, timeout);
    default:
        return take_posix(kind, lock, timeout);
    }
}

static int give(enum kind kind, struct lock *lock)
{
    switch (kind) {
    case MUTEX:
    case SECOND_MUTEX:
    case PLAIN_MUTEX:
        return mutex_unlock(lock->handle);
    case INHERITING_SEMAPHORE:
    case INHERITING_POOL:
    case BINARY_SEMAPHORE:
    case COUNTING_SEMAPHORE:
        return semaphore_signal(lock->handle);
    case MONITOR:
        MUST(mutex_lock(lock->handle));
        lock->word = 0;
        MUST(mutex_unlock(lock->handle));
        return condition_signal(lock->condition);
    case FUTEX:
        __atomic_store_n(&lock->word, 0, __ATOMIC_RELEASE);
        return futex_wake(&lock->word, 1);
    case SPINLOCK:
        return spinlock_unlock(lock->handle);
    case POSIX_SEMAPHORE:
        return sem_post(&lock->semaphore);
    case POSIX_MONITOR:
        MUST(-pthread_mutex_lock(&lock->mutex));
        lock->word = 0;
        MUST(-pthread_mutex_unlock(&lock->mutex));
        return -pthread_cond_signal(&lock->posix_condition);
    case POSIX_RWLOCK:
        return -pthread_rwlock_unlock(&lock->rwlock);
    default:
        return -pthread_mutex_unlock(&lock->mutex);
    }
}

static bool acquire(struct dice *dice, enum kind kind, int64_t timeout)
{
    struct lock *lock = &locks[kind];
    int result = take(kind, lock, timeout);

    count_operation(dice);
    if (timeout != TIMEOUT_NEVER && (result == -ETIMEDOUT || result == -EBUSY))
        return false;
    REQUIRE(result == 0, "taking lock %d gave %d", kind, result);
    int holders = __atomic_add_fetch(&lock->holders, 1, __ATOMIC_RELAXED);
    REQUIRE(holders <= lock->capacity, "lock %d has %d holders", kind, holders);
    return true;
}

static void release(struct dice *dice, enum kind kind)
{
    __atomic_sub_fetch(&locks[kind].holders, 1, __ATOMIC_RELAXED);
    int result = give(kind, &locks[kind]);
    REQUIRE(result >= 0, "releasing lock %d gave %d", kind, result);
    count_operation(dice);
}

/* A spinner may keep the holder from running, so it always gives up in the end. */
static int64_t pick_timeout(struct dice *dice, enum kind kind)
{
    if (kind != SPINLOCK && one_in(dice, 2))
        return TIMEOUT_NEVER;
    return one_in(dice, 3) ? 0 : roll(dice, MICROSECONDS(150));
}

static void disturb(struct dice *dice)
{
    int thread = (int)roll(dice, THREADS + 2), result;

    switch (roll(dice, 8)) {
    case 0:
        result = thread_sleep(roll(dice, MICROSECONDS(50)));
        break;
    case 1:
        result = thread_yield();
        break;
    case 2:
        result =
            thread_set_affinity(thread, roll(dice, UINT32_MAX) | 1U << roll(dice, cpu_count()));
        break;
    case 3:
        result = thread_set_policy(thread, one_in(dice, 2) ? POLICY_FIFO : POLICY_ROUND_ROBIN);
        break;
    default:
        result = thread_set_priority(thread, (int)roll(dice, PRIORITIES));
    }
    REQUIRE(result == 0 || result == -ESRCH, "a call to the scheduler gave %d", result);
    count_operation(dice);
}

static bool has_money(enum kind kind)
{
    return locks[kind].capacity == 1 && kind != SPINLOCK;
}

static void transfer(struct dice *dice)
{
    enum kind held[NESTING_MAX];
    int count = 0;

    for (enum kind kind = roll(dice, KINDS); kind < KINDS && count < NESTING_MAX;
         kind += 1 + roll(dice, KINDS / 2))
        if (acquire(dice, kind, pick_timeout(dice, kind)))
            held[count++] = kind;

    bool pays = count > 1 && has_money(held[0]) && has_money(held[1]);
    long payer_had = pays ? locks[held[0]].money : 0;
    if (one_in(dice, 4))
        disturb(dice);
    if (pays) {
        locks[held[0]].money = payer_had - 1;
        locks[held[1]].money++;
    }
    while (count > 0) {
        int which = (int)roll(dice, count);
        release(dice, held[which]);
        held[which] = held[--count];
    }
}

static void audit(struct dice *dice)
{
    struct thread_info self;
    long sum = 0;

    for (enum kind kind = 0; kind < KINDS; kind++)
        if (has_money(kind) && acquire(dice, kind, TIMEOUT_NEVER))
            sum += locks[kind].money;
    REQUIRE(sum == 0, "the money adds up to %ld", sum);
    for (enum kind kind = 0; kind < KINDS; kind++)
        if (has_money(kind))
            release(dice, kind);

    MUST(thread_get_info(0, &self));
    REQUIRE(self.priority == self.base_priority, "thread %d holds nothing, yet runs at %d over %d",
            self.id, self.priority, self.base_priority);
}

static void read_under_rwlock(struct dice *dice)
{
    struct lock *lock = &locks[POSIX_RWLOCK];

    MUST(-pthread_rwlock_rdlock(&lock->rwlock));
    count_operation(dice);
    disturb(dice);
    int writers = __atomic_load_n(&lock->holders, __ATOMIC_RELAXED);
    REQUIRE(writers == 0, "a reader is inside with %d writers", writers);
    MUST(-pthread_rwlock_unlock(&lock->rwlock));
    count_operation(dice);
}

static void work(void *index)
{
    struct dice dice = dice_for(child_seed, (long)index);

    while (dice.operations < OPERATIONS_PER_THREAD) {
        if (one_in(&dice, 200))
            audit(&dice);
        else if (one_in(&dice, 40))
            read_under_rwlock(&dice);
        else
            transfer(&dice);
    }
}

static void be_child(uint64_t seed)
{
    struct dice dice = dice_for(child_seed = seed, THREADS);
    int threads[THREADS];

    for (enum kind kind = 0; kind < KINDS; kind++)
        create_lock(kind, &locks[kind]);
    for (long i = 0; i < THREADS; i++)
        threads[i] = MUST(thread_create(NULL, work, (void *)i));
    for (int i = 0; i < THREADS; i++)
        MUST(thread_join(threads[i]));

    audit(&dice);
    for (enum kind kind = 0; kind < KINDS; kind++) {
        int units = 0;
        while (units <= locks[kind].capacity && take(kind, &locks[kind], 0) == 0)
            units++;
        REQUIRE(units == locks[kind].capacity, "lock %d ends with %d units", kind, units);
    }
}

static bool is_proper_end(int status, bool killed)
{
    return status == 0 || (killed && status == STATUS_KILLED);
}

static int64_t patience(void)
{
    return TIMEOUT_NEVER;
}
