/* Handing an operation to the model, and waiting to be chosen. */
#include "program.h"

#define STACK_MARGIN 8192 /* What a call into the library may need. */

uintptr_t program_pc(void)
{
    for (uintptr_t *frame = __builtin_frame_address(0); is_on_stack_of(current, (uintptr_t)frame);
         frame = (uintptr_t *)frame[0])
        if (is_in_program(frame[1]))
            return frame[1];
    return 0;
}

void fail(const char *what, uintptr_t address, uint64_t value, const char *text)
{
    find((struct finding){what, current, program_pc(), address, value, 0, text});
    task_suspend();
    __builtin_unreachable();
}

/* Whether there is a step must not depend on how far the flushes have come. */
void drain_stores(void)
{
    if (current->stores_since_drain == 0)
        return;
    current->next = (struct operation){.action = ACTION_DRAIN, .pc = program_pc()};
    task_suspend();
}

long submit(const struct operation *operation)
{
    if (operation->action != ACTION_FENCE || operation->order == __ATOMIC_SEQ_CST)
        drain_stores();
    current->next = *operation;
    current->next.pc = program_pc();
    task_suspend();
    return current->result;
}

static struct range range_of(const struct object *object)
{
    return (struct range){object->address | (object->kind == OBJECT_FUTEX ? QUEUE_ADDRESSES : 0), 1,
                          true};
}

HOT long submit_on(struct object *object, enum action action, uint64_t value, int64_t timeout)
{
    struct operation operation = {
        .action = action,
        .kind = object->kind,
        .touches.first = range_of(object),
        .value = value,
        .timeout = timeout,
        .object = object,
    };
    if (action == ACTION_WAIT && object->kind == OBJECT_FUTEX)
        operation.touches.second = (struct range){object->address, sizeof(uint32_t), false};
    /* For a semaphore's wait, `value` says whether it is a cancellation point. */
    operation.cancellable = action == ACTION_ACQUIRE && value;
    return submit(&operation);
}

long wait_in_queue(struct object *object, int64_t timeout, bool cancellable)
{
    struct operation operation = {
        .action = ACTION_WAKE,
        .kind = object->kind,
        .cancellable = cancellable,
        .touches.first = range_of(object),
        .timeout = timeout,
        .object = object,
    };
    /* Only a wait that can end by itself competes with a signal. */
    if (timeout == TIMEOUT_NEVER && !(cancellable && __self->cancel_requested))
        operation.touches.first.size = 0;
    return submit(&operation);
}

long wait_on_condition(struct object *condition, struct object *mutex, int64_t timeout,
                       bool cancellable)
{
    submit(&(struct operation){
        .action = ACTION_WAIT,
        .kind = OBJECT_CONDITION,
        .touches = {range_of(condition), range_of(mutex)},
        .object = condition,
        .mutex = mutex,
    });
    long result = wait_in_queue(condition, timeout, cancellable);
    long lock_result = submit_on(mutex, ACTION_ACQUIRE, 0, TIMEOUT_NEVER);
    return lock_result ? lock_result : result;
}

static void order_after_buffered_stores(const struct operation *operation)
{
    if (goes_to_buffer(current, operation)) {
        if (current->stores_since_drain == STORE_BUFFER_SIZE) {
            cuts |= CUT_STORE_BUFFER;
            drain_stores();
        }
        current->stores_since_drain++;
    } else if (operation->action != ACTION_READ) {
        /* A thread's stack is commonly shared only with the threads that it starts. */
        bool is_private = operation->kind != ACCESS_ATOMIC && !current->has_children &&
                          is_on_stack_of(current, operation->touches.first.address);
        if (!is_private)
            drain_stores();
    }
}

HOT void submit_access(enum action action, enum access_kind kind, int order, uintptr_t address,
                       size_t size, uintptr_t pc)
{
    struct range range = {address, size > UINT32_MAX ? UINT32_MAX : (uint32_t)size,
                          action != ACTION_READ};
    if (size == 0 || (action == ACTION_READ && is_constant(address)))
        return;
    if (run.unseen_accesses > 0 && !memory_fault(&range)) {
        work_done += --run.unseen_accesses % 8 == 0;
        return;
    }
    if ((uintptr_t)&range < current->stack_start + STACK_MARGIN)
        fail("stack-overflow", 0, 0, NULL);

    struct operation operation = {
        .action = action, .kind = kind, .order = (uint8_t)order, .pc = pc, .touches.first = range};
    if (plan.tso)
        order_after_buffered_stores(&operation);
    current->next = operation;
    task_suspend();
}

int64_t timeout_until(struct deadline deadline)
{
    if (!is_valid_deadline(deadline))
        return -1;
    int64_t end = deadline.time ? __timespec_to_nanoseconds(deadline.time) : TIMEOUT_NEVER;
    if (end == TIMEOUT_NEVER)
        return TIMEOUT_NEVER;
    int64_t now = current->clock->time + (deadline.clock == CLOCK_REALTIME ? BOOT_TIME : 0);
    return end > now ? end - now : 1;
}

void make_robust(struct object *object)
{
    if (!object->robust) {
        object->next_robust = run.robust;
        run.robust = object;
    }
    object->robust = true;
}
