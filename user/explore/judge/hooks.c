/*
 * What the compiled lock calls: gcc's sanitizer hooks, and our stand-ins for library functions.
 * A hook that meets a step pauses the thread there. Any other returns at once.
 */
#include "areas.h"
#include "graph.h"
#include "report.h"
#include "thread.h"
#include <pthread.h>
#include <string.h>

#define FRAME           ((const uintptr_t *)__builtin_frame_address(0))
#define ORDER_MASK      0xffff /* Above it are hints for lock elision. */
#define BLOCK_ALIGNMENT 64

static bool searching(void)
{
    return running.thread != CONSTRUCTORS;
}

__attribute__((noreturn)) static void fail(struct intent intent, const uintptr_t *frame)
{
    if (!searching())
        report_refusal("constructor", frame[1], "");
    thread_pause(intent, frame);
}

/* Returns only if the access is no step. */
static void announce(struct intent intent, const uintptr_t *frame)
{
    if (!searching())
        return;
    enum sharing sharing =
        areas_classify(running.thread, intent.address, intent.size, intent.action != READ);
    if (sharing == INVALID)
        fail((struct intent){.action = BAD_ADDRESS, .address = intent.address}, frame);
    if (sharing == SHARED && intent.size > CELL_SIZE_MAX)
        report_refusal("wide", frame[1], "");
    if (sharing == SHARED)
        thread_pause(intent, frame);
    /* A locked instruction is a fence wherever it points, so it has to be a step. */
    if (is_locked(intent.action) && question.tso) {
        areas_classify(CONSTRUCTORS, intent.address, intent.size, true);
        thread_pause(intent, frame);
    }
}

static void plain(enum action action, uintptr_t address, size_t size, const uintptr_t *frame)
{
    announce((struct intent){.action = action, .plain = true, .address = address, .size = size},
             frame);
}

static uint64_t atomic(enum action action, void *address, size_t size, uint64_t operand,
                       uint64_t expected, const uintptr_t *frame)
{
    struct intent intent = {.action = action, .address = (uintptr_t)address, .size = size};
    memcpy(&intent.operand, &operand, size);
    memcpy(&intent.expected, &expected, size);
    announce(intent, frame);

    uint64_t before = 0;
    memcpy(&before, address, size);
    uint64_t after = graph_apply(&intent, before);
    if (action != READ)
        memcpy(address, &after, size);
    return before;
}

#define PLAIN_HOOKS(SIZE)                                                                          \
    void __tsan_read##SIZE(uintptr_t address)                                                      \
    {                                                                                              \
        plain(READ, address, SIZE, FRAME);                                                         \
    }                                                                                              \
    void __tsan_write##SIZE(uintptr_t address)                                                     \
    {                                                                                              \
        plain(WRITE, address, SIZE, FRAME);                                                        \
    }

#define UPDATE_HOOK(BITS, NAME, ACTION)                                                            \
    uint64_t __tsan_atomic##BITS##_##NAME(void *address, uint64_t operand)                         \
    {                                                                                              \
        return atomic(ACTION, address, (BITS) / 8, operand, 0, FRAME);                             \
    }

/* On x86 a sequentially consistent store is an xchg, and every other load or store is a mov. */
#define ATOMIC_HOOKS(BITS)                                                                         \
    uint64_t __tsan_atomic##BITS##_load(void *address)                                             \
    {                                                                                              \
        return atomic(READ, address, (BITS) / 8, 0, 0, FRAME);                                     \
    }                                                                                              \
    void __tsan_atomic##BITS##_store(void *address, uint64_t value, int order)                     \
    {                                                                                              \
        bool locked = (order & ORDER_MASK) == __ATOMIC_SEQ_CST;                                    \
        atomic(locked ? LOCKED_WRITE : WRITE, address, (BITS) / 8, value, 0, FRAME);               \
    }                                                                                              \
    UPDATE_HOOK(BITS, exchange, EXCHANGE)                                                          \
    UPDATE_HOOK(BITS, fetch_add, FETCH_ADD)                                                        \
    UPDATE_HOOK(BITS, fetch_sub, FETCH_SUB)                                                        \
    UPDATE_HOOK(BITS, fetch_and, FETCH_AND)                                                        \
    UPDATE_HOOK(BITS, fetch_or, FETCH_OR)                                                          \
    UPDATE_HOOK(BITS, fetch_xor, FETCH_XOR)                                                        \
    UPDATE_HOOK(BITS, fetch_nand, FETCH_NAND)

PLAIN_HOOKS(1)
PLAIN_HOOKS(2)
PLAIN_HOOKS(4)
PLAIN_HOOKS(8)
PLAIN_HOOKS(16)
ATOMIC_HOOKS(8)
ATOMIC_HOOKS(16)
ATOMIC_HOOKS(32)
ATOMIC_HOOKS(64)

void __tsan_init(void)
{
}

void __tsan_read_range(uintptr_t address, size_t size)
{
    plain(READ, address, size, FRAME);
}

void __tsan_write_range(uintptr_t address, size_t size)
{
    plain(WRITE, address, size, FRAME);
}

uint64_t __judge_compare_and_swap(void *address, size_t size, uint64_t expected, uint64_t value)
{
    if (size > CELL_SIZE_MAX)
        report_refusal("wide", FRAME[1], "");
    return atomic(COMPARE_AND_SWAP, address, size, value, expected, FRAME);
}

#define SLEEPING_HOOK(NAME, ACTION, SIZE)                                                          \
    uint64_t __judge_##NAME(void *object)                                                          \
    {                                                                                              \
        return atomic(ACTION, object, SIZE, __judge_own_bit(), 0, FRAME);                          \
    }

uint64_t __judge_own_bit(void)
{
    return 1U << running.thread;
}

SLEEPING_HOOK(take_unit, SEMAPHORE_WAIT, 4)
SLEEPING_HOOK(give_unit, SEMAPHORE_POST, 4)
SLEEPING_HOOK(take_mutex, MUTEX_LOCK, 4)
SLEEPING_HOOK(give_mutex, MUTEX_UNLOCK, 4)
SLEEPING_HOOK(join_waiters, CONDITION_WAIT, 8)
SLEEPING_HOOK(leave_waiters, CONDITION_RETURN, 8)
SLEEPING_HOOK(wake_one, CONDITION_SIGNAL, 8)
SLEEPING_HOOK(wake_all, CONDITION_BROADCAST, 8)

void __judge_require_plain(const pthread_mutex_t *mutex)
{
    if (mutex->special)
        report_refusal("mutex", FRAME[1], "");
}

void __judge_begin_atomic(void)
{
    running.atomic_depth++;
}

void __judge_end_atomic(void)
{
    if (--running.atomic_depth == 0)
        running.midway = false;
}

void __tsan_atomic_thread_fence(int order)
{
    if (searching() && question.tso && (order & ORDER_MASK) == __ATOMIC_SEQ_CST)
        thread_pause((struct intent){.action = FENCE}, FRAME);
}

void __sanitizer_cov_trace_pc(void)
{
    if (searching())
        thread_watch(FRAME);
}

/* Stands for each function that only passes time or prints. */
long __judge_idle(void)
{
    return 0;
}

/* Blocks are never reused, so each is still zero. */
void *__judge_calloc(size_t count, size_t size)
{
    size_t start = running.allocated;
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > ARENA_SIZE - start) {
        if (!searching() || start == 0)
            report_refusal("allocation", FRAME[1], "");
        thread_out_of_room = true;
        thread_pause((struct intent){.action = SPIN}, FRAME);
    }
    running.allocated += (bytes + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT * BLOCK_ALIGNMENT;
    return areas[running.thread].arena + start;
}

void __judge_assert_fail(const char *condition)
{
    fail((struct intent){.action = FAILED_ASSERTION, .address = (uintptr_t)condition}, FRAME);
}

void __judge_abort(void)
{
    fail((struct intent){.action = ABORT}, FRAME);
}

void __ubsan_handle_out_of_bounds_abort(const void *description, uint64_t index)
{
    (void)description;
    fail((struct intent){.action = BAD_INDEX, .operand = (uint32_t)index}, FRAME);
}

void __ubsan_handle_divrem_overflow_abort(void)
{
    fail((struct intent){.action = BAD_DIVISION}, FRAME);
}

void __judge_assembly(void)
{
    report_refusal("assembly", FRAME[1], "");
}

void __judge_foreign(const char *function)
{
    report_refusal("call", FRAME[1], function);
}
