/* Handing an operation to the model, and waiting to be chosen. */
#include "program.h"

uintptr_t program_pc(void)
{
    for (uintptr_t *frame = __builtin_frame_address(0); is_on_stack_of(current, (uintptr_t)frame);
         frame = (uintptr_t *)frame[0])
        if (is_in_program(frame[1]))
            return frame[1];
    return 0;
}

RARE void fail(const char *what, uintptr_t address, uint64_t value, const char *text)
{
    find((struct finding){what, current, program_pc(), address, value, 0, text});
    task_suspend();
    __builtin_unreachable();
}

static void require_stack(void)
{
    if ((uintptr_t)__builtin_frame_address(0) < current->stack_start + STACK_MARGIN)
        fail("stack-overflow", 0, 0, NULL);
}

/* gcc fills a new local number with UNWRITTEN by an ordinary write, which chooses nothing. */
static void expect_write(const struct range *range, uintptr_t pc)
{
    current->last_write.address = range->address;
    current->last_write.size = range->size;
    current->last_write.pc = pc;
    current->last_write.first_byte = range->size ? *(const uint8_t *)range->address : 0;
    current->last_write.is_copy =
        range->size > 8 || (range->size >= 4 && is_on_stack_of(current, range->address) &&
                            *(const uint32_t *)range->address != (uint32_t)UNWRITTEN_WORD);
}

static inline void settle_before(const struct range *next)
{
    if (current->doubt.range.size && contents_settle_doubt(next))
        task_suspend();
    uint32_t size = current->last_write.size;
    current->last_write.size = 0;
    if (size > 0 && !plan.is_version_1)
        contents_note_write(current->last_write.address, size, current->last_write.is_copy);
}

void settle_write(void)
{
    settle_before(NULL);
}

RARE static void await_drain(void)
{
    current->next = (struct operation){.action = ACTION_DRAIN, .pc = program_pc()};
    task_suspend();
}

/* Whether there is a step must not depend on how far the flushes have come. */
void drain_stores(void)
{
    settle_write();
    if (current->stores_since_drain > 0)
        await_drain();
}

long submit_to_model(const struct operation *operation)
{
    settle_write();
    if (operation->action != ACTION_FENCE || operation->order == __ATOMIC_SEQ_CST)
        drain_stores();
    current->next = *operation;
    current->next.pc = program_pc();
    task_suspend();
    if (operation->action == ACTION_COPY || operation->action == ACTION_COMPARE_SWAP)
        expect_write(&operation->touches.first, 0);
    return current->result;
}

long submit(const struct operation *operation)
{
    return WITH_KERNEL ? submit_to_kernel(operation) : submit_to_model(operation);
}

static struct range range_of(const struct object *object)
{
    return (struct range){object->address | (object->kind == OBJECT_FUTEX ? QUEUE_ADDRESSES : 0), 1,
                          true};
}

long submit_on(struct object *object, enum action action, uint64_t value, int64_t timeout)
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
    long result = submit(&(struct operation){
        .action = ACTION_WAIT,
        .kind = OBJECT_CONDITION,
        .touches = {range_of(condition), range_of(mutex)},
        .object = condition,
        .mutex = mutex,
    });
    if (result < 0)
        return result;
    if (WITH_KERNEL)
        return wait_on_real_condition(condition, mutex, timeout);
    result = wait_in_queue(condition, timeout, cancellable);
    long lock_result = submit_on(mutex, ACTION_ACQUIRE, 0, TIMEOUT_NEVER);
    return lock_result ? lock_result : result;
}

RARE static void order_after_buffered_stores(const struct operation *operation)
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

/* Until there is a second thread, an access that is sound need be no step. */
static bool goes_unseen(const struct range *range)
{
    if (run.unseen_accesses == 0 || memory_fault(range) || work_so_far() > run.work_limit ||
        (range->size <= 8 && is_unwritten(range, memory_digest(range)) && !range->writes))
        return false;
    work_done += (--run.unseen_accesses % 8 == 0) + range->size / 64;
    return true;
}

HOT_WITH_KERNEL void submit_access(enum action action, enum access_kind kind, int order,
                                   uintptr_t address, size_t size, uintptr_t pc)
{
    struct range range = {address, size > UINT32_MAX ? UINT32_MAX : (uint32_t)size,
                          action != ACTION_READ};
    /* To assign a structure, gcc calls the hooks for both sides, and only then copies. */
    bool may_assign =
        current->last_write.size == size && pc - current->last_write.pc <= HOOKS_APART_MAX;
    if (may_assign && action == ACTION_READ && kind == ACCESS_PLAIN && size > 0 &&
        *(const uint8_t *)current->last_write.address == current->last_write.first_byte) {
        order = plan.doubts_copies && order != ORDER_BULK ? ORDER_PERHAPS_BULK : ORDER_BULK;
        current->last_write.is_copy = !is_constant(address);
    }
    settle_before(&range);
    if (size > 0 && !(action == ACTION_READ && is_constant(address)) && !goes_unseen(&range)) {
        require_stack();
        struct operation operation = {.action = action,
                                      .kind = kind,
                                      .order = (uint8_t)order,
                                      .pc = pc,
                                      .touches.first = range};
        if (plan.tso && !WITH_KERNEL) /* There, the CPU drains its own buffer. */
            order_after_buffered_stores(&operation);
        current->next = operation;
        task_suspend();
    }
    if (range.writes)
        expect_write(&range, pc);
    else if (may_assign)
        current->last_write.size = range.size;
}

RARE int refuse(const char *call, int error)
{
    if (!plan.is_version_1)
        submit(&(struct operation){.action = ACTION_REFUSE,
                                   .touches.first.address = (uintptr_t)error,
                                   .value = (uintptr_t)call});
    return error;
}

void submit_print(const FILE *stream)
{
    struct operation operation = {.action = ACTION_PRINT};
    if (orders_output() && stream == stdout) {
        operation.touches.first = (struct range){(uintptr_t)stream, 1, true};
        operation.timeout = TIMEOUT_NEVER;
        operation.object = stream_object(stream);
    }
    submit(&operation);
}

void make_robust(struct object *object)
{
    if (!object->is_listed) {
        object->next_robust = run.robust;
        run.robust = object;
    }
    object->robust = object->is_listed = true;
}
