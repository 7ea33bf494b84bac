/*
 * Mutexes, spinlocks, read-write locks and semaphores. None has a queue: a thread that wants one
 * cannot step until it is free, and then any such thread may be the one that gets it.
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
    return object->count > 0 && object->kind == OBJECT_RWLOCK ? OPEN_SHARED
                                                              : OPEN_EXCLUSIVE | OPEN_SHARED;
}

static bool owner_gets_an_answer(const struct task *task, const struct object *object)
{
    return object->owner == task && (object->recursive || object->checks_errors);
}

/* Whether the task waits for a mutex whose holder waits for one whose holder ... is the task. */
RARE static bool closes_cycle(const struct task *task)
{
    const struct task *waiter = task;
    for (int i = 0; i < run.task_count; i++) {
        const struct operation *next = &waiter->next;
        if (waiter->state != TASK_LIVE || next->action != ACTION_ACQUIRE || next->timeout == 0 ||
            next->kind != OBJECT_MUTEX || next->object->address < HANDLE_ADDRESSES ||
            !next->object->owner)
            return false;
        waiter = next->object->owner;
        if (waiter == task)
            return true;
    }
    return false;
}

bool can_acquire(const struct task *task)
{
    const struct object *object = task->next.object;
    int needs = task->next.action == ACTION_ACQUIRE ? OPEN_EXCLUSIVE : OPEN_SHARED;
    return (openness(object) & needs) || owner_gets_an_answer(task, object) ||
           (plan.refuses_deadlock && closes_cycle(task));
}

static void count_hold(struct task *task, struct object *object, int change)
{
    task->held += change;
    count_change(task, object->address, change<0, change> 0);
    object_changed(object);
}

static long fail_to_acquire(struct task *task, struct object *object)
{
    present_step()->watches = object;
    if (task_is_cancelled(task))
        return -EINTR;
    task->clock->time += task->next.timeout;
    return task->next.timeout == 0 ? -EBUSY : -ETIMEDOUT;
}

static long lock_acquire(struct task *task, struct object *object)
{
    if (!can_acquire(task) || task_is_cancelled(task))
        return fail_to_acquire(task, object);
    if (plan.refuses_deadlock && closes_cycle(task)) {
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
        if (object->shares)
            object->shares[task->number]++;
    } else if (task->next.action == ACTION_ACQUIRE_SHARED) {
        if (!object->shares)
            object->shares = allocate_cleared(TASKS_MAX * sizeof *object->shares);
        object->shares[task->number]++;
        object->count++;
    } else {
        clock_join(&task->clock, object->readers_clock);
        object->count += object->owner == task;
        object->owner = task;
    }
    return exchange(&object->owner_died, false) ? -EOWNERDEAD : 0;
}

static long post(struct task *task, struct object *semaphore)
{
    if (semaphore->shares && semaphore->shares[task->number] == 0) {
        find_here("signal-unheld", semaphore->address);
        return -EPERM;
    }
    if (semaphore->count == INT32_MAX)
        return -EOVERFLOW;
    if (semaphore->shares)
        semaphore->shares[task->number]--;
    if (!semaphore->binary || semaphore->count == 0) {
        semaphore->count++;
        count_hold(task, semaphore, -1);
    } else {
        present_step()->watches = semaphore;
    }
    semaphore->owner = NULL;
    present_step()->value = semaphore->count;
    clock_join(&semaphore->clock, task->clock);
    return 0;
}

long lock_release(struct task *task, struct object *object)
{
    if (object->kind == OBJECT_SEMAPHORE)
        return post(task, object);
    if (object->owner != task && object->shares && object->shares[task->number] > 0) {
        object->shares[task->number]--;
        object->count--;
        count_hold(task, object, -1);
        clock_join(&object->readers_clock, task->clock);
        return 0;
    }
    if (object->owner != task) {
        /* POSIX promises these an error, so a program may be counting on it. */
        bool has_answer = object->kind == OBJECT_MUTEX && object->address < HANDLE_ADDRESSES &&
                          (object->checks_errors || object->recursive || object->robust);
        if (!has_answer)
            find((struct finding){object->owner ? "unlock-foreign" : "unlock-free", task,
                                  task->next.pc, object->address,
                                  .value = object->owner ? object->owner->number : 0});
        return -EPERM;
    }
    count_hold(task, object, -1);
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

RARE static long abandon(struct task *task, struct object *object)
{
    object->inconsistent = false;
    if (object->kind != OBJECT_SEMAPHORE)
        object->count = 0;
    lock_release(task, object);
    object->owner_died = true;
    object->inconsistent = object->address < HANDLE_ADDRESSES;
    return 0;
}

static bool is_in_use(const struct object *object)
{
    if (object->kind == OBJECT_SEMAPHORE) {
        for (int i = 0; i < run.task_count; i++)
            if (tasks[i].state == TASK_LIVE && tasks[i].next.action == ACTION_ACQUIRE &&
                tasks[i].next.object == object && object->count == 0)
                return true;
        return false;
    }
    return object->owner || object->waiters || (object->kind == OBJECT_RWLOCK && object->count);
}

RARE static long begin_or_end_life(struct task *task, struct object *object)
{
    bool destroys = task->next.action == ACTION_DESTROY;
    /* Memory is often used again for a new object, with no word to the old one. */
    bool holder_lives = !object->owner || object->owner->state == TASK_LIVE;
    if (is_in_use(object) && (destroys || (object->owner != task && holder_lives))) {
        find_here(destroys ? "destroy-busy" : "init-busy", object->address);
        return -EBUSY;
    }
    task->progress++;
    object->destroyed = destroys;
    object->owner = NULL;
    object->count = (uint32_t)task->next.value;
    present_step()->value = object->count;
    object_changed(object);
    return 0;
}

static void note_user(struct task *task, struct object *object)
{
    const struct step *last = &trace_steps[object->changed_at];
    if (object->changed_at && task_of(last->actor) != task &&
        !precedes_by_creation_or_join(object->changed_at, task)) {
        note_contention(task->next.touches.first.address, task->next.pc, last->pc,
                        !object->contended);
        object->contended = true;
    }
}

long perform_on_object(struct task *task, int option)
{
    const struct operation *next = &task->next;
    struct object *object = next->object;
    /* A thread that has been woken has no more use for the object. */
    if (next->action == ACTION_WAKE)
        return perform_on_queue(task, option);

    const char *fault = object->address < HANDLE_ADDRESSES && object->kind != OBJECT_FUTEX
                            ? memory_fault(&next->touches.first)
                            : NULL;
    if (!fault && object->destroyed && next->action != ACTION_INIT)
        fault = "destroyed";
    if (fault) {
        find_here(fault, object->address);
        return -EINVAL;
    }
    note_user(task, object);

    switch (next->action) {
    case ACTION_INIT:
    case ACTION_DESTROY:
        return begin_or_end_life(task, object);
    case ACTION_ACQUIRE:
    case ACTION_ACQUIRE_SHARED:
        return lock_acquire(task, object);
    case ACTION_RELEASE:
        return lock_release(task, object);
    case ACTION_ABANDON:
        return abandon(task, object);
    case ACTION_VALUE:
        present_step()->watches = object;
        object_probed(object);
        return (long)(present_step()->value = object->count);
    default:
        return perform_on_queue(task, option);
    }
}
