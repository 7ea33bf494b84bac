/*
 * What a misuse does under --no-misuse: whatever it does with glibc. Where Interlock's own library
 * does otherwise, the step has a second option for that. A misuse that hangs glibc, or corrupts an
 * object, stays a finding.
 */
#include "model.h"

RARE bool misuse(const char *what, const struct object *object)
{
    if (!plan.tolerates_misuse)
        find((struct finding){what, current, current->next.pc, object ? object->address : 0,
                              .value = object && object->owner ? object->owner->number : 0});
    return !plan.tolerates_misuse;
}

bool has_sleepers(const struct object *object)
{
    for (const struct task *task = tasks; task < tasks + run.task_count; task++)
        if (task->state == TASK_LIVE && task->next.object == object &&
            (task->next.action == ACTION_ACQUIRE || task->next.action == ACTION_ACQUIRE_SHARED) &&
            !can_acquire(task))
            return true;
    return object->waiters > 0;
}

bool is_in_use(const struct object *object)
{
    if (object->kind == OBJECT_SEMAPHORE)
        return has_sleepers(object);
    return object->owner || object->waiters || (object->kind == OBJECT_RWLOCK && object->count);
}

RARE int misuse_option_count(const struct task *task)
{
    const struct operation *next = &task->next;
    const struct object *object = next->mutex ? next->mutex : next->object;
    if (next->action >= ACTION_JOIN && next->action <= ACTION_CANCEL)
        return tasks[next->value].detached && tasks[next->value].state == TASK_ENDED ? 2 : 1;
    if (!is_on_object(next->action) || next->action == ACTION_INIT || !is_posix(object))
        return 1;
    if (next->action == ACTION_DESTROY)
        return (object->kind == OBJECT_RWLOCK || object->kind == OBJECT_SPINLOCK) &&
                       is_in_use(object)
                   ? 2
                   : 1;
    return object->kind == OBJECT_MUTEX && object->destroyed && !object->refuses_all ? 2 : 1;
}

RARE long misuse_destroyed(struct object *object, int option)
{
    if (misuse("destroyed", object))
        return -EINVAL;
    if (!is_posix(object))
        return -EBADF;
    /* glibc's mutex refuses every call from then on. Nothing else notices. */
    object->refuses_all |= object->kind == OBJECT_MUTEX && option == 0;
    object->destroyed = object->refuses_all;
    return object->refuses_all ? -EINVAL : 0;
}

RARE long misuse_destroy_busy(struct object *object, int option)
{
    bool hangs =
        is_posix(object) && (object->kind == OBJECT_CONDITION || object->kind == OBJECT_BARRIER);
    if (hangs)
        find_here("destroy-busy", object->address);
    misuse("destroy-busy", object);
    return !is_posix(object) || object->kind == OBJECT_MUTEX || option == 1 ? -EBUSY : 0;
}

RARE struct task *misuse_unlock(struct task *task, struct object *object)
{
    /* POSIX promises these an error, so a program may be counting on it. */
    if (object->kind == OBJECT_MUTEX && is_posix(object) &&
        (object->checks_errors || object->recursive || object->robust))
        return NULL;
    const char *what = object->owner ? "unlock-foreign" : "unlock-free";
    if (misuse(what, object) || !is_posix(object) || object->protocol != PTHREAD_PRIO_NONE)
        return NULL;
    if (object->kind != OBJECT_RWLOCK)
        return object->owner ? object->owner : task;
    for (struct task *reader = tasks; object->count && reader < tasks + run.task_count; reader++)
        if (object->shares[reader->number])
            return reader;
    find((struct finding){what, task, task->next.pc, object->address,
                          .value = object->owner ? object->owner->number : 0});
    return NULL;
}
