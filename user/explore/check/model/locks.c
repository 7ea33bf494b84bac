/*
 * Mutexes, spinlocks, read-write locks and semaphores. None has a queue: a thread that wants one
 * cannot step until it is free, and then any such thread may be the one that gets it. Only a lock
 * that prefers writers counts those that wait.
 */
#include "model.h"

int openness(const struct object *object)
{
    if (object->destroyed)
        return OPEN_EXCLUSIVE | OPEN_SHARED;
    if (object->kind == OBJECT_SEMAPHORE)
        return object->count > 0 ? OPEN_EXCLUSIVE : 0;
    if (object->owner)
        return 0;
    if (object->kind != OBJECT_RWLOCK)
        return OPEN_EXCLUSIVE | OPEN_SHARED;
    return (object->count ? 0 : OPEN_EXCLUSIVE) | (object->waiters ? 0 : OPEN_SHARED);
}

static bool owner_gets_an_answer(const struct task *task, const struct object *object)
{
    return object->owner == task && (object->recursive || object->checks_errors);
}

/* Only of these does the kernel know the holder. */
static bool inherits(const struct object *mutex)
{
    return !is_posix(mutex) || mutex->protocol == PTHREAD_PRIO_INHERIT;
}

/* Whether the task waits for a mutex whose holder waits for one whose holder ... is the task. */
RARE static bool closes_cycle(const struct task *task)
{
    const struct task *waiter = task;
    for (int i = 0; i < run.task_count; i++) {
        const struct operation *next = &waiter->next;
        if (waiter->state != TASK_LIVE || next->action != ACTION_ACQUIRE || next->timeout == 0 ||
            next->kind != OBJECT_MUTEX || !inherits(next->object) || !next->object->owner)
            return false;
        waiter = next->object->owner;
        if (waiter == task)
            return true;
    }
    return false;
}

static bool is_refused(const struct task *task, const struct object *object)
{
    return (plan.refuses_deadlock | plan.tolerates_misuse) &&
           (is_posix(object) ? object->checks_errors && inherits(object) : plan.refuses_deadlock) &&
           closes_cycle(task);
}

bool can_acquire(const struct task *task)
{
    const struct object *object = task->next.object;
    int needs = task->next.action == ACTION_ACQUIRE ? OPEN_EXCLUSIVE : OPEN_SHARED;
    return (openness(object) & needs) || owner_gets_an_answer(task, object) ||
           is_refused(task, object);
}

static void count_hold(struct task *task, struct object *object, int change)
{
    task->held += change;
    count_change(task, object->address, change<0, change> 0);
    object_changed(object);
}

RARE static long fail_to_acquire(struct task *task, struct object *object)
{
    present_step()->watches = object;
    if (task_is_cancelled(task))
        return -EINTR;
    if (!plan.is_version_1 && !task->is_back_in_state)
        object->found_busy_at = run.step_count;
    task->clock->time += task->next.timeout;
    return task->next.timeout == 0 ? -EBUSY : -ETIMEDOUT;
}

RARE long lock_queue_writer(struct task *task, struct object *object)
{
    task->queued_at = object;
    object->waiters++;
    count_hold(task, object, +1);
    return 0;
}

RARE static void add_reader(const struct task *task, struct object *object)
{
    if (!object->shares)
        object->shares = allocate_cleared(TASKS_MAX * sizeof *object->shares);
    object->shares[task->number]++;
    object->count++;
}

long lock_acquire(struct task *task, struct object *object)
{
    if (task->queued_at) {
        task->queued_at = NULL;
        object->waiters--;
        count_hold(task, object, -1);
    }
    if (!can_acquire(task) || task_is_cancelled(task))
        return fail_to_acquire(task, object);
    if (is_refused(task, object)) {
        cuts |= CUT_THREAD_STATE;
        task->progress++;
        return -EDEADLK;
    }
    if (owner_gets_an_answer(task, object) && !object->recursive)
        return task->next.timeout == 0 ? -EBUSY : -EDEADLK;
    if (object->unrecoverable)
        return -ENOTRECOVERABLE;

    /* Had it been taken, the thread would have gone another way. */
    if (task->next.timeout != TIMEOUT_NEVER) {
        present_step()->has_effect = true;
        object_probed(object);
    }
    count_hold(task, object, +1);
    clock_join(&task->clock, object->clock);
    if (object->kind == OBJECT_SEMAPHORE) {
        present_step()->value = --object->count;
        object->owner = task;
        object->takers |= bit_of(task);
        if (object->shares)
            object->shares[task->number]++;
    } else if (task->next.action == ACTION_ACQUIRE_SHARED) {
        add_reader(task, object);
    } else {
        clock_join(&task->clock, object->readers_clock);
        object->count += object->owner == task;
        object->owner = task;
    }
    return exchange(&object->owner_died, false) ? -EOWNERDEAD : 0;
}

/* What is posted before there is a second thread is as good as an initial value. */
static void note_poster(const struct task *task, struct object *semaphore)
{
    bool is_taker = semaphore->takers & bit_of(task);
    semaphore->takers &= ~bit_of(task);
    if (run.task_count == 1 && !is_taker) {
        semaphore->is_used_as_lock = true;
    } else {
        semaphore->is_used_as_lock &= is_taker;
        semaphore->wakers |= bit_of(task);
    }
}

static long post(struct task *task, struct object *semaphore)
{
    if (semaphore->shares && semaphore->shares[task->number] == 0) {
        misuse("signal-unheld", semaphore);
        return -EPERM;
    }
    if (semaphore->count == INT32_MAX)
        return -EOVERFLOW;
    if (semaphore->shares)
        semaphore->shares[task->number]--;
    /* The real one may have handed the last unit to a waiter that the model has yet to hear of. */
    if (!semaphore->binary || semaphore->count == 0 || WITH_KERNEL) {
        semaphore->count++;
        count_hold(task, semaphore, -1);
    } else {
        present_step()->watches = semaphore;
    }
    semaphore->owner = NULL;
    note_poster(task, semaphore);
    present_step()->value = semaphore->count;
    clock_join(&semaphore->clock, task->clock);
    return 0;
}

bool holds(const struct task *task, const struct object *lock)
{
    if (lock->kind == OBJECT_SEMAPHORE)
        return lock->takers & bit_of(task);
    return lock->owner == task || (lock->shares && lock->shares[task->number] > 0);
}

long lock_release(struct task *task, struct object *object)
{
    if (object->kind == OBJECT_SEMAPHORE)
        return post(task, object);
    struct task *holder = task;
    if (!holds(task, object)) {
        holder = misuse_unlock(task, object);
        present_step()->watches = object;
        if (!holder || !holds(holder, object))
            return holder ? 0 : -EPERM;
        present_step()->has_effect = true;
    }
    count_hold(holder, object, -1);
    if (object->owner != holder) {
        object->shares[holder->number]--;
        object->count--;
        clock_join(&object->readers_clock, task->clock);
        return 0;
    }
    if (object->count > 0) {
        object->count--;
        return 0;
    }
    object->owner = NULL;
    object->unrecoverable = object->inconsistent;
    /* Only the call that ran the function orders what follows a pthread_once. */
    if (!object->done)
        clock_join(&object->clock, task->clock);
    object->done |= object->kind == OBJECT_ONCE && task->next.value;
    return 0;
}

RARE long lock_abandon(struct task *task, struct object *object)
{
    object->inconsistent = false;
    if (object->kind != OBJECT_SEMAPHORE)
        object->count = 0;
    lock_release(task, object);
    object->owner_died = true;
    object->inconsistent = is_posix(object);
    return 0;
}
