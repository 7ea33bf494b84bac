/*
 * Conditions, futexes and barriers. A wait is two steps: joining the queue, and leaving it.
 *
 * A spurious wake-up is a wait that never joins. That covers those that come later too, as the
 * thread may take as long as it likes over its next step.
 */
#include "model.h"

#define SPURIOUS_WAKEUPS_MAX 1

/* The kernel's own conditions and futexes have none. */
static bool may_wake_spuriously(const struct object *object)
{
    return object->kind == OBJECT_CONDITION && is_posix(object);
}

int queue_option_count(const struct task *task)
{
    const struct object *object = task->next.object;
    if (task->next.action == ACTION_SIGNAL)
        return object->waiters > task->next.value && task->next.value ? (int)object->waiters : 1;
    return may_wake_spuriously(object) && run.spurious_wakeups < SPURIOUS_WAKEUPS_MAX ? 2 : 1;
}

static void change_queue(struct task *task, struct object *object, bool joins)
{
    task->queue = joins ? object : NULL;
    task->state_hash = 0;
    object->waiters += joins ? 1 : -1;
    present_step()->has_effect = true;
    object_changed(object);
}

/* Wakes `count` waiters, beginning with the one in place `first`. */
static long wake(struct task *waker, struct object *object, uint64_t count, uint32_t first)
{
    uint32_t waiters = object->waiters;
    if (count > 1 && count < waiters && waiters - count > 1 && !WITH_KERNEL)
        cuts |= CUT_PARTIAL_WAKE;
    present_step()->watches = object;
    object->wakers |= bit_of(waker);
    long woken = 0;
    for (uint32_t i = 0, place = 0; place < waiters; i++) {
        struct task *task = &tasks[i];
        if (task->queue != object || (place++ + waiters - first) % waiters >= count)
            continue;
        change_queue(task, object, false);
        if (task->next.timeout == TIMEOUT_NEVER && !task_is_cancelled(task))
            task->cause = run.step_count;
        clock_join(&task->clock, waker->clock);
        present_step()->value = (uint64_t)task->number;
        woken++;
    }
    return woken;
}

static long enter_condition(struct task *task, struct object *condition, bool is_spurious)
{
    struct object *mutex = task->next.mutex;
    if (mutex->owner != task && (misuse("wait-unlocked", mutex) || !misuse_unlock(task, mutex)))
        return -EPERM;
    if (condition->waiters > 0 && condition->mutex != mutex && misuse("two-mutexes", condition))
        return -EINVAL;
    if (may_wake_spuriously(condition))
        remarks |= REMARK_SPURIOUS;
    condition->mutex = mutex;
    lock_release(task, mutex);
    task->woken_spuriously = is_spurious;
    run.spurious_wakeups += is_spurious;
    task->progress += is_spurious;
    if (!is_spurious)
        change_queue(task, condition, true);
    return 0;
}

static long enter_futex(struct task *task, struct object *futex)
{
    const struct range *word = &task->next.touches.second;
    if (memory_fault(word))
        return -EFAULT;
    if (memory_digest(word) != task->next.value)
        return -EAGAIN;
    change_queue(task, futex, true);
    return 0;
}

/* Returns 1 to the last to arrive. */
static long enter_barrier(struct task *task, struct object *barrier)
{
    if (barrier->count == 0) {
        find_here("barrier-unset", barrier->address);
        return -EINVAL;
    }
    barrier->wakers |= bit_of(task);
    if (barrier->waiters + 1 < barrier->count) {
        clock_join(&barrier->clock, task->clock);
        change_queue(task, barrier, true);
        return 0;
    }
    clock_join(&task->clock, barrier->clock);
    wake(task, barrier, UINT64_MAX, 0);
    return 1;
}

static long leave(struct task *task, struct object *object)
{
    present_step()->value = exchange(&task->woken_spuriously, false);
    if (task->queue && WITH_KERNEL)
        change_queue(task, object, false);
    if (!task->queue)
        return task->next.failure;
    change_queue(task, object, false);
    if (task_is_cancelled(task))
        return -EINTR;
    task->clock->time += task->next.timeout;
    return -ETIMEDOUT;
}

HOT long perform_on_queue(struct task *task, int option)
{
    struct object *object = task->next.object;
    switch (task->next.action) {
    case ACTION_SIGNAL:
        return wake(task, object, task->next.value, (uint32_t)option);
    case ACTION_BROADCAST:
        return wake(task, object, UINT64_MAX, 0);
    case ACTION_WAKE:
        return leave(task, object);
    default:
        if (object->kind == OBJECT_CONDITION)
            return enter_condition(task, object, option == 1);
        return object->kind == OBJECT_FUTEX ? enter_futex(task, object)
                                            : enter_barrier(task, object);
    }
}
