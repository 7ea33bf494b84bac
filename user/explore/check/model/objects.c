/* The life of a lock, a semaphore or a condition, and what all operations on one have in common. */
#include "model.h"
#include <semaphore.h>

#define MARK_TAG  UINT32_C(0x6b000000)
#define MARK_BUSY UINT32_C(1) /* It is held, or its pthread_once is done. */

uint32_t mark_of(const struct object *object)
{
    return MARK_TAG | ((uint32_t)(mix(0, object->address) >> 40) & ~MARK_BUSY);
}

enum mark_kind mark_kind(const struct object *object, uint32_t word)
{
    /* A copy may also be written back over its original. */
    bool is_stale = word & MARK_BUSY && !object->owner && !object->count && !object->done;
    if ((word & ~MARK_BUSY) == mark_of(object) && object->mark && !is_stale)
        return MARK_OWN;
    if (word >> 24 == MARK_TAG >> 24)
        return word & MARK_BUSY ? MARK_OF_BUSY_COPY : MARK_OF_COPY;
    return word == 0 ? MARK_NONE : MARK_RUBBISH;
}

/* A copy of the program's bytes must tell what state it was taken in. */
static void show_state(const struct object *object)
{
    if (!object->mark || plan.is_version_1 || (*object->mark & ~MARK_BUSY) != mark_of(object))
        return;
    if (object->kind == OBJECT_SEMAPHORE)
        ((sem_t *)object->address)->state.value = object->count;
    else if (object->kind == OBJECT_ONCE)
        *object->mark = mark_of(object) | object->done;
    else if (object->kind != OBJECT_BARRIER)
        *object->mark = mark_of(object) | (object->owner || object->count);
}

RARE void object_reset(struct object *object)
{
    *object = (struct object){.address = object->address,
                              .kind = object->kind,
                              .changed_at = object->changed_at,
                              .watched = object->watched,
                              .contended = object->contended,
                              .is_listed = object->is_listed,
                              .next_robust = object->next_robust};
}

RARE static long initialize(struct task *task, struct object *object)
{
    /* Memory is often used again for a new object, with no word to the old one. */
    bool holder_lives = !object->owner || object->owner->state == TASK_LIVE;
    bool may_be_new =
        object->owner == task && (plan.is_version_1 || !is_static(&task->next.touches.first));
    if (is_in_use(object) && !may_be_new && holder_lives) {
        if (has_sleepers(object))
            find_here("init-busy", object->address);
        if (misuse("init-busy", object) || run.stopped)
            return -EBUSY;
    }
    if (!plan.is_version_1)
        object_reset(object);
    object->destroyed = false;
    object->owner = NULL;
    object->count = (uint32_t)task->next.value;
    object->is_used_as_lock = object->kind == OBJECT_SEMAPHORE && object->count > 0;
    present_step()->value = object->count;
    task->progress++;
    object_changed(object);
    return 0;
}

RARE static long destroy_object(struct task *task, struct object *object, int option)
{
    if (is_in_use(object))
        return misuse_destroy_busy(object, option);
    object->destroyed = true;
    task->progress++;
    object_changed(object);
    return 0;
}

static void note_user(struct task *task, struct object *object)
{
    const struct step *last = &trace_steps[object->changed_at];
    if (object->changed_at && task_at(object->changed_at) != task &&
        !precedes_by_creation_or_join(object->changed_at, task)) {
        note_contention(task->next.touches.first.address, task->next.pc, last->pc,
                        !object->contended);
        object->contended = true;
    }
}

static long operate_on(struct task *task, struct object *object, int option)
{
    if (WITH_KERNEL && task->next.failure)
        return task->next.failure;
    switch (task->next.action) {
    case ACTION_INIT:
        return initialize(task, object);
    case ACTION_DESTROY:
        return destroy_object(task, object, option);
    case ACTION_ACQUIRE:
    case ACTION_ACQUIRE_SHARED:
        return lock_acquire(task, object);
    case ACTION_QUEUE:
        return lock_queue_writer(task, object);
    case ACTION_RELEASE:
        return lock_release(task, object);
    case ACTION_ABANDON:
        return lock_abandon(task, object);
    case ACTION_VALUE:
        present_step()->watches = object;
        object_probed(object);
        return (long)(present_step()->value = object->count);
    default:
        return perform_on_queue(task, option);
    }
}

HOT long perform_on_object(struct task *task, int option)
{
    const struct operation *next = &task->next;
    struct object *object = next->object;
    /* A thread that has been woken has no more use for the object. */
    if (next->action == ACTION_WAKE)
        return perform_on_queue(task, option);

    if (is_posix(object) && object->kind != OBJECT_FUTEX && next->action != ACTION_ABANDON &&
        !check_access(&next->touches.first))
        return -EINVAL;
    struct object *dead = object->destroyed ? object : NULL;
    if (next->mutex && next->mutex->destroyed && plan.tolerates_misuse)
        dead = next->mutex;
    if (dead && next->action != ACTION_INIT) {
        /* glibc destroys twice without a word. */
        if (next->action == ACTION_DESTROY && is_posix(dead))
            return misuse("destroyed", dead) ? -EINVAL : 0;
        long error = misuse_destroyed(dead, option);
        if (error)
            return error;
        option = dead->kind == OBJECT_MUTEX ? 0 : option;
    }
    note_user(task, object);

    long result = operate_on(task, object, option);
    show_state(next->mutex ? next->mutex : object);
    return result;
}
