/*
 * What gcc calls in a program compiled with -fsanitize=thread. Only one thread runs at a time, so
 * an atomic operation is a plain one that follows its step.
 */
#include "program.h"

/* gcc may set flags above the order, for __sync built-ins and lock elision. */
#define ORDER(order) ((order)&7)

typedef unsigned __int128 uint128_t;

void __tsan_init(void)
{
}

/* add_hooks.py takes the calls of these two out, and counts in place, wherever it can run. */

void __tsan_func_entry(void)
{
}

void __sanitizer_cov_trace_pc(void)
{
    __check_blocks++;
}

RARE static void leave_frame(const uintptr_t *hook_frame)
{
    const uintptr_t *frame = (const uintptr_t *)hook_frame[0];
    uintptr_t end = (uintptr_t)(frame + 2);
    bool was_lent = false;
    while (current->lent_count > 0 && current->lent[current->lent_count - 1] <= end)
        was_lent = current->lent[--current->lent_count] == end;
    if (!was_lent || frame[0] == run.main_caller)
        return;
    uintptr_t start = (uintptr_t)(hook_frame + 2);
    struct footprint whole = {.first = {start, (uint32_t)(end - start), true}};
    if (run.task_count > 1) {
        submit(&(struct operation){.action = ACTION_RETURN, .touches = whole, .value = end});
        submit(&(struct operation){.action = ACTION_REUSE, .touches = whole});
    }
    stack_spoil_pointers(start, end);
}

HOT void __tsan_func_exit(void)
{
    settle_write();
    if (current->lent_count > 0)
        leave_frame(__builtin_frame_address(0));
}

/* With --kernel, the kernel and the thread library have hooks too. */
#define IS_MACHINES (WITH_KERNEL && !is_in_program(CALLER))

#define ACCESS(action, kind, order, address, size)                                                 \
    (IS_MACHINES ? machine_access(action, kind, order, (uintptr_t)(address), size, 0, CALLER)      \
                 : submit_access(action, kind, order, (uintptr_t)(address), size, CALLER))

#define ACCESS_HOOK(name, action, kind, order, size)                                               \
    HOT void __tsan_##name##size(void *address)                                                    \
    {                                                                                              \
        ACCESS(action, kind, order, address, size);                                                \
    }

#define ACCESS_HOOKS(size)                                                                         \
    ACCESS_HOOK(read, ACTION_READ, ACCESS_PLAIN, __ATOMIC_RELAXED, size)                           \
    ACCESS_HOOK(write, ACTION_WRITE, ACCESS_PLAIN, __ATOMIC_RELAXED, size)                         \
    ACCESS_HOOK(volatile_read, ACTION_READ, ACCESS_VOLATILE, __ATOMIC_ACQUIRE, size)               \
    ACCESS_HOOK(volatile_write, ACTION_WRITE, ACCESS_VOLATILE, __ATOMIC_RELEASE, size)

ACCESS_HOOKS(1)
ACCESS_HOOKS(2)
ACCESS_HOOKS(4)
ACCESS_HOOKS(8)
ACCESS_HOOKS(16)

void __tsan_read_range(void *address, size_t size)
{
    ACCESS(ACTION_READ, ACCESS_PLAIN, ORDER_BULK, address, size);
}

void __tsan_write_range(void *address, size_t size)
{
    ACCESS(ACTION_WRITE, ACCESS_PLAIN, __ATOMIC_RELAXED, address, size);
}

static void submit_compare(uintptr_t address, size_t size, uint64_t expected, int order,
                           int failure_order, uintptr_t pc)
{
    if (WITH_KERNEL && !is_in_program(pc)) {
        machine_access(ACTION_COMPARE_SWAP, ACCESS_ATOMIC, ORDER(order), address, size, expected,
                       pc);
        return;
    }
    submit(&(struct operation){
        .action = ACTION_COMPARE_SWAP,
        .kind = ACCESS_ATOMIC,
        .order = ORDER(order),
        .failure_order = ORDER(failure_order),
        .touches.first = {address, (uint32_t)size, true},
        .value = expected,
    });
}

#define ATOMIC_STEP(action) ACCESS(action, ACCESS_ATOMIC, ORDER(order), word, sizeof *word)

#define UPDATE_HOOK(bits, name, result)                                                            \
    uint##bits##_t __tsan_atomic##bits##_##name(uint##bits##_t *word, uint##bits##_t value,        \
                                                int order)                                         \
    {                                                                                              \
        ATOMIC_STEP(ACTION_UPDATE);                                                                \
        uint##bits##_t old = *word;                                                                \
        *word = (result);                                                                          \
        return old;                                                                                \
    }

/* On x86 the weak form never fails without cause. */
#define COMPARE_HOOK(bits, strength)                                                               \
    bool __tsan_atomic##bits##_compare_exchange_##strength(                                        \
        uint##bits##_t *word, uint##bits##_t *expected, uint##bits##_t value, int order,           \
        int failure_order)                                                                         \
    {                                                                                              \
        uint##bits##_t wanted = *expected;                                                         \
        submit_compare((uintptr_t)word, sizeof *word, (uint64_t)wanted, order, failure_order,      \
                       CALLER);                                                                    \
        bool matches = *word == wanted;                                                            \
        if (matches)                                                                               \
            *word = value;                                                                         \
        else                                                                                       \
            *expected = *word;                                                                     \
        return matches;                                                                            \
    }

#define ATOMIC_HOOKS(bits)                                                                         \
    uint##bits##_t __tsan_atomic##bits##_load(const uint##bits##_t *word, int order)               \
    {                                                                                              \
        ATOMIC_STEP(ACTION_READ);                                                                  \
        return *word;                                                                              \
    }                                                                                              \
    void __tsan_atomic##bits##_store(uint##bits##_t *word, uint##bits##_t value, int order)        \
    {                                                                                              \
        ATOMIC_STEP(ACTION_WRITE);                                                                 \
        *word = value;                                                                             \
    }                                                                                              \
    UPDATE_HOOK(bits, exchange, value)                                                             \
    UPDATE_HOOK(bits, fetch_add, old + value)                                                      \
    UPDATE_HOOK(bits, fetch_sub, old - value)                                                      \
    UPDATE_HOOK(bits, fetch_and, (old & value))                                                    \
    UPDATE_HOOK(bits, fetch_or, old | value)                                                       \
    UPDATE_HOOK(bits, fetch_xor, old ^ value)                                                      \
    UPDATE_HOOK(bits, fetch_nand, ~(old & value))                                                  \
    COMPARE_HOOK(bits, strong)                                                                     \
    COMPARE_HOOK(bits, weak)

ATOMIC_HOOKS(8)
ATOMIC_HOOKS(16)
ATOMIC_HOOKS(32)
ATOMIC_HOOKS(64)
ATOMIC_HOOKS(128)

void __tsan_atomic_thread_fence(int order)
{
    if (WITH_KERNEL && is_in_kernel_text(CALLER))
        machine_fence(ORDER(order));
    else
        submit(&(struct operation){.action = ACTION_FENCE, .order = ORDER(order)});
}

void __tsan_atomic_signal_fence(int order)
{
    (void)order;
}

/* From -fsanitize=integer-divide-by-zero. A real fault would cost a second boot. */
void __ubsan_handle_divrem_overflow(void *place, uintptr_t dividend, uintptr_t divisor)
{
    (void)place, (void)dividend, (void)divisor;
    fail("division", 0, 0, NULL);
}

/* Stands for an empty endless loop, and may be called with the stack out of line. */
__attribute__((force_align_arg_pointer)) void __check_idle(void)
{
    for (;;)
        submit(&(struct operation){.action = ACTION_YIELD});
}
