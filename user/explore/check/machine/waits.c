/*
 * Waits on conditions, futexes and barriers, made twice as calls.c describes. The model wakes the
 * first of its waiters, and the kernel perhaps another. The two change places when that one
 * returns.
 */
#include "simulation.h"
#include "user/explore/check/program/program.h"

static void begin_wait(struct object *object, struct object *mutex, uint32_t expected)
{
    struct guest *guest = guest_of(current);
    guest->awaited = object;
    guest->mutex = mutex;
    guest->expected = expected;
    guest->waits_since = current->last_step;
    guest->is_signalled = guest->is_owed_a_wake = false;
}

static void end_wait(struct object *object, bool was_woken)
{
    for (struct task *other = tasks; was_woken && current->queue && other < tasks + run.task_count;
         other++) {
        if (guest_of(other)->awaited == object && guest_of(other)->is_signalled) {
            other->queue = exchange(&current->queue, NULL);
            guest_of(other)->is_signalled = guest_of(other)->is_owed_a_wake = false;
        }
    }
    if (was_woken)
        clock_join(&current->clock, object->clock);
    guest_of(current)->awaited = NULL;
    guest_of(current)->is_signalled = guest_of(current)->is_owed_a_wake = false;
}

/* A waiter that has yet to reach the kernel may rightly miss a signal, unless the signaller has had
 * its mutex since, or has changed its word. */
long signal_really(const struct operation *operation)
{
    struct object *object = operation->object;
    submit_to_model(operation);
    clock_join(&object->clock, current->clock);
    for (struct task *task = tasks; task < tasks + run.task_count; task++) {
        struct guest *guest = guest_of(task);
        if (guest->awaited == object && !task->queue && !exchange(&guest->is_signalled, true))
            guest->is_owed_a_wake =
                object->kind == OBJECT_FUTEX
                    ? !memory_fault(&(struct range){object->address, 4, false}) &&
                          *(const uint32_t *)object->address != guest->expected
                    : happens_before(guest->waits_since, task->number, current);
    }
    begin_call(operation);
    return end_call(object->kind == OBJECT_FUTEX
                        ? __machine_system_call(SYS_futex_wake, (long)object->address,
                                                (long)operation->value, 0, 0)
                        : call_real(object, operation->action, 0));
}

static struct operation waking_from(struct object *object, int64_t timeout)
{
    return (struct operation){
        .action = ACTION_WAKE, .kind = object->kind, .timeout = timeout, .object = object};
}

long wait_on_real_futex(struct object *futex, uint32_t expected, int64_t timeout)
{
    struct operation wake = waking_from(futex, timeout);
    begin_wait(futex, NULL, expected);
    begin_call(&wake);
    long result = end_call(
        __machine_system_call(SYS_futex_wait, (long)futex->address, expected, timeout, WAIT_FUTEX));
    end_wait(futex, result == 0);
    return follow(wake, result);
}

long wait_on_real_condition(struct object *condition, struct object *mutex, int64_t timeout)
{
    struct operation wake = waking_from(condition, timeout);
    long result;

    begin_wait(condition, mutex, 0);
    begin_call(&wake);
    if (current->woken_spuriously)
        result =
            call_real(mutex, ACTION_RELEASE, 0) ?: call_real(mutex, ACTION_ACQUIRE, TIMEOUT_NEVER);
    else if (is_posix(condition))
        result =
            __library_call(LIBRARY_CONDITION_WAIT, twin_of(condition), twin_of(mutex), timeout);
    else
        result = __machine_system_call(SYS_condition_wait, (long)condition->twin, (long)mutex->twin,
                                       timeout, 0);
    end_call(result);
    end_wait(condition, result == 0 || result == -EOWNERDEAD);
    follow(wake, result);
    return follow((struct operation){.action = ACTION_ACQUIRE,
                                     .kind = OBJECT_MUTEX,
                                     .touches.first = {mutex->address, 1, true},
                                     .timeout = TIMEOUT_NEVER,
                                     .object = mutex},
                  result == -EBADF && mutex->destroyed ? result : 0)
               ?: result;
}

long wait_at_real_barrier(struct object *barrier)
{
    struct operation wake = waking_from(barrier, TIMEOUT_NEVER);
    begin_call(&wake);
    return follow(wake, end_call(__library_call(LIBRARY_BARRIER_WAIT, twin_of(barrier), NULL, 0)));
}

bool settle_sleeper(struct task *task)
{
    struct guest *guest = guest_of(task);
    struct operation *next = &task->next;
    bool is_cancelled = task->record.cancel_requested && !task->record.cancel_disabled;
    if (next->action == ACTION_WAKE && guest->mutex && guest->awaited &&
        (guest->is_owed_a_wake || task->woken_spuriously || next->timeout != TIMEOUT_NEVER ||
         (is_cancelled && is_posix(guest->awaited)))) {
        *next = (struct operation){.action = ACTION_ACQUIRE,
                                   .kind = OBJECT_MUTEX,
                                   .pc = next->pc,
                                   .timeout = TIMEOUT_NEVER,
                                   .object = guest->mutex};
    } else if (next->action == ACTION_WAKE && guest->awaited && !guest->is_owed_a_wake) {
        task->queue = guest->awaited;
    }
    /* The model's count of a binary semaphore is only a bound, and it lets no writer go first. */
    bool is_unsure = is_on_object(next->action) &&
                     (next->object->binary || next->action == ACTION_ACQUIRE_SHARED);
    if (is_unsure && next->object->binary)
        next->object->count = 0;
    return next->action != ACTION_SLEEP && next->timeout != 0 && !is_unsure && task_can_step(task);
}
