/*
 * The program's calls, made twice: in the real kernel or thread library, which decides what
 * happens, and in the model, which only follows. It follows so that all of its findings work here
 * too, and so that it can tell when the real one does what no lock or semaphore may.
 *
 *     to take     the real call, and then the model's step
 *     to give     the model's step, and then the real call
 *
 * Each hold in the model thus lies within a real one. If two overlap there, so did the real two.
 * During a real call, the task's `next` is the model's operation, for reports to say what it is at.
 */
#include "simulation.h"
#include "user/explore/check/program/program.h"
#include <semaphore.h>

void *twin_of(struct object *object)
{
    if (object->twin)
        return (void *)object->twin;
    const void *own = (const void *)object->address;
    void *twin;
    if (object->kind == OBJECT_MUTEX && !object->mark) /* The lock of a stream. */
        twin = __library_mutex(&(pthread_mutex_t){.type = PTHREAD_MUTEX_RECURSIVE});
    else if (object->kind == OBJECT_MUTEX)
        twin = __library_mutex(own);
    else if (object->kind == OBJECT_RWLOCK)
        twin = __library_rwlock(own);
    else if (object->kind == OBJECT_SEMAPHORE)
        twin = __library_semaphore(object->count);
    else if (object->kind == OBJECT_CONDITION)
        twin = __library_condition();
    else
        twin = object->kind == OBJECT_BARRIER ? __library_barrier(object->count) : __library_word();
    machine_block_at((uintptr_t)twin)->object = object;
    guest_of(current)->fresh.size = 0;
    object->twin = (uintptr_t)twin;
    return twin;
}

void begin_call(const struct operation *operation)
{
    settle_write();
    current->next = *operation;
    current->next.pc = program_pc();
    guest_of(current)->called_at = __machine_now;
    guest_of(current)->counts_on_clock =
        operation->timeout != 0 && operation->timeout != TIMEOUT_NEVER &&
        (!operation->object || is_posix(operation->object) || operation->kind == OBJECT_SPINLOCK);
    __machine_note(NOTE_CALL, operation->object ? (void *)operation->object->address : NULL, 0);
}

long end_call(long result)
{
    const struct operation *call = &current->next;
    bool has_timed_out = call->action == ACTION_SLEEP
                             ? result == 0 && call->timeout != TIMEOUT_NEVER
                             : result == -ETIMEDOUT;
    if (has_timed_out && __machine_now - guest_of(current)->called_at < call->timeout)
        __machine_find("early-timeout", NULL);
    guest_of(current)->counts_on_clock = false;
    __machine_note(NOTE_RETURN, NULL, result);
    return result;
}

long call_kernel(long number, long a, long b, long c, long d)
{
    bool sleeps = number == SYS_thread_sleep;
    begin_call(&(struct operation){.action = ACTION_SLEEP, .timeout = TIMEOUT_NEVER});
    current->next.timeout = sleeps ? a : TIMEOUT_NEVER;
    machine.has_priorities |= number == SYS_thread_set_priority || number == SYS_thread_set_policy;

    /* Sections on one CPU exclude each other, as a lock would. */
    if (number == SYS_interrupts_enable)
        clock_join(&running()->section_clock, current->clock);
    long result = __machine_system_call(number, a, b, c, d);
    if (number == SYS_interrupts_disable)
        clock_join(&current->clock, running()->section_clock);
    return end_call(result);
}

/* The usual way to this answer also reads the clock, and after that no state ever repeats. */
__attribute__((visibility("default"))) int __wrap_cpu_count(void)
{
    return (int)plan.cpus;
}

long call_kernel_to_start(struct task *task, const struct thread_start *request)
{
    struct thread_start start = *request;
    start.id_word = (uintptr_t)&task->record.id_word;
    machine.has_priorities |= start.priority > 0 || start.policy == POLICY_FIFO;
    /* The kernel's ids are in the order of these calls. */
    task->record.id = task->record.id_word = 0;

    long id = call_kernel(SYS_thread_start, (long)&start, 0, 0, 0);
    if (id > 0)
        task->record.id = (uint32_t)id;
    else
        task->state = TASK_ENDED;
    return id;
}

long call_kernel_to_create(long number, const char *name, long b, long c)
{
    if (number != SYS_semaphore_open)
        return call_kernel(number, (long)name, b, c, 0);
    /* The model keeps the names, so this one lasts only for a moment, and is the thread's own. */
    char own[] = {'#', (char)('0' + current->number / 64), (char)('0' + current->number % 64), 0};
    long handle = call_kernel(number, (long)own, b, SEMAPHORE_CREATE, 0);
    call_kernel(SYS_semaphore_unlink, (long)own, 0, 0, 0);
    return handle;
}

static const struct real_call {
    uint8_t kind, action;
    uint8_t in_kernel; /* A system call, or 0. */
    int8_t in_library; /* An enum library_call, or NOBODY. */
} real_calls[] = {
    {OBJECT_MUTEX, ACTION_ACQUIRE, SYS_mutex_lock, LIBRARY_MUTEX_LOCK},
    {OBJECT_MUTEX, ACTION_RELEASE, SYS_mutex_unlock, LIBRARY_MUTEX_UNLOCK},
    {OBJECT_MUTEX, ACTION_ABANDON, 0, LIBRARY_MUTEXES_ABANDON},
    {OBJECT_MUTEX, ACTION_DESTROY, SYS_mutex_destroy, LIBRARY_MUTEX_DESTROY},
    {OBJECT_SPINLOCK, ACTION_ACQUIRE, SYS_spinlock_lock, LIBRARY_SPIN_LOCK},
    {OBJECT_SPINLOCK, ACTION_RELEASE, SYS_spinlock_unlock, LIBRARY_SPIN_UNLOCK},
    {OBJECT_SPINLOCK, ACTION_DESTROY, SYS_spinlock_destroy, NOBODY},
    {OBJECT_RWLOCK, ACTION_ACQUIRE, 0, LIBRARY_WRITE_LOCK},
    {OBJECT_RWLOCK, ACTION_ACQUIRE_SHARED, 0, LIBRARY_READ_LOCK},
    {OBJECT_RWLOCK, ACTION_RELEASE, 0, LIBRARY_RWLOCK_UNLOCK},
    {OBJECT_SEMAPHORE, ACTION_ACQUIRE, SYS_semaphore_wait, LIBRARY_SEMAPHORE_WAIT},
    {OBJECT_SEMAPHORE, ACTION_RELEASE, SYS_semaphore_signal, LIBRARY_SEMAPHORE_POST},
    {OBJECT_SEMAPHORE, ACTION_VALUE, SYS_semaphore_value, LIBRARY_SEMAPHORE_VALUE},
    {OBJECT_SEMAPHORE, ACTION_DESTROY, SYS_semaphore_destroy, NOBODY},
    {OBJECT_CONDITION, ACTION_SIGNAL, SYS_condition_signal, LIBRARY_CONDITION_SIGNAL},
    {OBJECT_CONDITION, ACTION_BROADCAST, SYS_condition_broadcast, LIBRARY_CONDITION_BROADCAST},
    {OBJECT_CONDITION, ACTION_DESTROY, SYS_condition_destroy, LIBRARY_CONDITION_DESTROY},
    {OBJECT_BARRIER, ACTION_DESTROY, 0, LIBRARY_BARRIER_DESTROY},
};

long call_real(struct object *object, enum action action, int64_t timeout)
{
    for (size_t i = 0; i < sizeof real_calls / sizeof *real_calls; i++) {
        const struct real_call *call = &real_calls[i];
        if (call->kind != object->kind || call->action != action)
            continue;
        if (is_posix(object))
            return call->in_library == NOBODY
                       ? 0
                       : __library_call(call->in_library, twin_of(object), NULL, timeout);
        return call->in_kernel
                   ? __machine_system_call(call->in_kernel, (long)object->twin, timeout, 0, 0)
                   : 0;
    }
    return 0;
}

long follow(struct operation operation, long result)
{
    operation.failure = (int16_t)(result < 0 && result != -EOWNERDEAD ? result : 0);
    submit_to_model(&operation);
    return result;
}

static long take(const struct operation *operation)
{
    struct object *object = operation->object;
    long result;

    begin_call(operation);
    do
        result = task_is_cancelled(current)
                     ? -EINTR
                     : call_real(object, operation->action, operation->timeout);
    while (result == -EINTR && !task_is_cancelled(current) && object->was_opened);
    end_call(result);

    /* The kernel has refused to close a cycle, and the program will go on as if it had the lock. */
    if (result == -EDEADLK && !plan.refuses_deadlock && !plan.tolerates_misuse &&
        is_in_cycle(current, true)) {
        find_cycle(current);
        task_suspend();
    }
    if (result == -EOWNERDEAD && object->kind == OBJECT_MUTEX && object->owner &&
        object->owner->state == TASK_ENDED)
        lock_abandon(object->owner, object);
    /* The real call has decided whether a request to cancel came in time. */
    struct operation taken = *operation;
    taken.cancellable = false;
    return follow(taken, result);
}

static long give(const struct operation *operation)
{
    struct object *object = operation->object;
    if (is_posix(object) && object->kind == OBJECT_SEMAPHORE)
        twin_of(object); /* With the count as it was before. */
    long expected = submit_to_model(operation);

    begin_call(operation);
    long result = end_call(call_real(object, operation->action, 0));
    if (result < 0 && expected == 0 && operation->action == ACTION_RELEASE &&
        !plan.tolerates_misuse && !object->destroyed)
        machine_stop((struct finding){"release-refused", current, .address = object->address,
                                      .value = (uint64_t)-result});
    return result;
}

static long end_object(const struct operation *operation)
{
    struct object *object = operation->object;
    /* The kernel answers a call on an object in use with an error, so a program may try that. */
    if (plan.tolerates_misuse && !is_posix(object)) {
        begin_call(operation);
        long result = end_call(call_real(object, ACTION_DESTROY, 0));
        object->destroyed |= result == 0;
        return result;
    }
    long result = submit_to_model(operation);
    if (result < 0 || !object->twin)
        return result;
    begin_call(operation);
    result = end_call(call_real(object, ACTION_DESTROY, 0));
    /* The program may now free it, so no thread may still be using it. */
    if (is_posix(object) && result == 0 && !plan.tolerates_misuse)
        __machine_free((void *)exchange(&object->twin, 0));
    return result;
}

void make_real_mutex_consistent(struct object *mutex)
{
    __library_call(LIBRARY_MUTEX_CONSISTENT, twin_of(mutex), NULL, 0);
}

void set_real_ceiling(struct object *mutex, int ceiling)
{
    begin_call(&(struct operation){
        .action = ACTION_ACQUIRE, .kind = OBJECT_MUTEX, .timeout = TIMEOUT_NEVER, .object = mutex});
    end_call(__library_call(LIBRARY_MUTEX_SET_CEILING, twin_of(mutex), &ceiling, 0));
    current->next = (struct operation){.action = ACTION_YIELD, .pc = current->next.pc};
}

static void forget_owner(void *once)
{
    ((struct object *)once)->owner = NULL;
}

static void run_once(void)
{
    struct object *once = current->next.object;
    void (*function)(void) = (void (*)(void))current->next.value;
    if (once->owner || once->done)
        machine_stop((struct finding){"two-holders", current, .address = once->address,
                                      .value = once->owner ? (uint64_t)once->owner->number : 0});
    once->owner = current;
    pthread_cleanup_push(forget_owner, once);
    function();
    pthread_cleanup_pop(true);
    once->done = true;
    clock_join(&once->clock, current->clock);
}

int call_real_once(struct object *once, void (*function)(void))
{
    begin_call(&(struct operation){.action = ACTION_ACQUIRE,
                                   .kind = OBJECT_ONCE,
                                   .value = (uintptr_t)function,
                                   .timeout = TIMEOUT_NEVER,
                                   .object = once});
    end_call(__library_call(LIBRARY_ONCE, twin_of(once), run_once, 0));
    if (!once->done)
        machine_stop((struct finding){"too-early", current, .address = once->address});
    clock_join(&current->clock, once->clock);
    current->next = (struct operation){.action = ACTION_YIELD, .pc = current->next.pc};
    return 0;
}

/* A join that is a misuse is the model's alone to judge. */
static long join_really(const struct operation *operation)
{
    struct task *target = &tasks[operation->value];
    if (target->joiner || target->detached)
        return submit_to_model(operation);
    begin_call(operation);
    long result = end_call(__library_call(LIBRARY_JOIN, &target->record, NULL, operation->timeout));
    if (result == -EINVAL && !plan.tolerates_misuse)
        fail(target->detached ? "joined-detached" : "joined-twice", 0, 0, NULL);
    return follow(*operation, result == -EBUSY ? -ETIMEDOUT : result);
}

static long cancel_really(const struct operation *operation)
{
    const struct thread *record = &tasks[operation->value].record;
    long result = submit_to_model(operation);
    if (result == 0 && record != __self && record->id_word && !record->cancel_disabled)
        call_kernel(SYS_thread_interrupt, record->id_word, 0, 0, 0);
    return result;
}

RARE long submit_to_kernel(const struct operation *operation)
{
    switch (operation->action) {
    case ACTION_ACQUIRE:
    case ACTION_ACQUIRE_SHARED:
        return take(operation);
    case ACTION_RELEASE:
    case ACTION_ABANDON:
        return give(operation);
    case ACTION_VALUE:
        begin_call(operation);
        return follow(*operation, end_call(call_real(operation->object, ACTION_VALUE, 0)));
    case ACTION_DESTROY:
        return end_object(operation);
    case ACTION_SIGNAL:
    case ACTION_BROADCAST:
        return signal_really(operation);
    case ACTION_QUEUE:
        return 0;
    case ACTION_JOIN:
        return join_really(operation);
    case ACTION_CANCEL:
        return cancel_really(operation);
    case ACTION_END:
    case ACTION_EXIT:
        submit_to_model(operation);
        call_kernel(operation->action == ACTION_END ? SYS_thread_exit : SYS_process_exit, 0, 0, 0,
                    0);
        __machine_find("exit-returns", NULL);
    default:
        return submit_to_model(operation);
    }
}

void check_against_model(struct task *task)
{
    const struct operation *next = &task->next;
    const struct object *object = next->object;
    if (next->failure)
        return;
    if ((next->action == ACTION_ACQUIRE || next->action == ACTION_ACQUIRE_SHARED) &&
        !can_acquire(task) && !plan.tolerates_misuse)
        stop_at((struct finding){object->kind == OBJECT_SEMAPHORE ? "no-unit" : "two-holders", task,
                                 next->pc, object->address, .value = (uint64_t)holder_of(task)});
    else if (next->action == ACTION_WAKE && object->kind == OBJECT_BARRIER && task->queue)
        stop_at((struct finding){"too-early", task, next->pc, .address = object->address});
    else if (next->action == ACTION_JOIN && tasks[next->value].state != TASK_ENDED &&
             !tasks[next->value].detached)
        stop_at((struct finding){"early-join", task, next->pc, .value = next->value});
}
