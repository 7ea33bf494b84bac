/*
 * The program's threads: their stacks, their switches, and the operations on them.
 *
 * Thread n always gets slot n of the address space, so that its addresses are the same in every
 * schedule:   | guard gap | stack | thread-local variables | thread pointer |
 */
#include "model.h"

#define SLOTS_START (STACKS_START)
/* The odd pages keep the tops of the stacks from all competing for one entry of the TLB. */
#define SLOT_SIZE      ((UINT64_C(256) << 20) + UINT64_C(3) * USER_PAGE_SIZE)
#define FRAMES_CLEARED 1024
#define CLEAN_BYTES    512 /* So many zeros in a row are taken for the end of what was used. */

struct task tasks[TASK_SLOTS];
struct task *current;

static struct slot {
    size_t mapped;
    uintptr_t deepest; /* The lowest stack pointer seen since the stack was cleared. */
} slots[TASK_SLOTS];

/* For gdb, which sees one thread: the id of the program's thread that is running. */
int __check_thread;

static uintptr_t scheduler_stack_pointer;
static uintptr_t loaded_tls;
static bool showing_finding;

static uintptr_t slot_end(int number)
{
    return SLOTS_START + (number + 1) * SLOT_SIZE;
}

static bool map_slot(int number, size_t size)
{
    struct slot *slot = &slots[number];
    if (size <= slot->mapped)
        return true;
    if (kernel_call(SYS_memory_map, (long)(slot_end(number) - size), (long)(size - slot->mapped),
                    0))
        return false;
    slot->mapped = size;
    return true;
}

static bool is_clean(uintptr_t start)
{
    uint64_t bits = 0;
#pragma GCC unroll 64
    for (int i = 0; i < CLEAN_BYTES / 8; i++)
        bits |= ((const uint64_t *)start)[i];
    return bits == 0;
}

/* Below this, the stack holds only zeros. */
static uintptr_t lowest_used(int number)
{
    uintptr_t used = slots[number].deepest & -CLEAN_BYTES;
    while (used > slot_end(number) - slots[number].mapped && !is_clean(used - CLEAN_BYTES))
        used -= CLEAN_BYTES;
    return used;
}

/* A variable that the program forgot to set must not bring values from another schedule. Gives the
 * work that it took. */
static uint64_t clear_stack(int number)
{
    uintptr_t end = slot_end(number);
    if (slots[number].deepest) {
        uintptr_t used = lowest_used(number);
        clear_bytes((void *)used, end - used);
    }
    return (end - (exchange(&slots[number].deepest, end) ?: end)) / 512;
}

HOT uint64_t tasks_clear_stacks(int count)
{
    uint64_t work = 0;
    for (int number = 0; number < count; number++)
        work += clear_stack(number);
    return work;
}

void tasks_add_to_snapshot(void)
{
    snapshot_add(&current, sizeof(uintptr_t));
    snapshot_add(tasks, run.task_count * sizeof *tasks);
    for (const struct task *task = tasks; task < tasks + run.task_count; task++) {
        uintptr_t used = lowest_used(task->number);
        snapshot_add((void *)used, task->stack_end - used);
        snapshot_add(&slots[task->number].deepest, sizeof(uintptr_t));
        if (task->buffered)
            snapshot_add(buffer_oldest(task), task->buffered * sizeof(struct buffered_store));
    }
}

static struct task *set_task_up(int number, size_t stack_size)
{
    const struct tls_template *tls = &__tls_template;
    size_t tls_size = align_up(tls->size, tls->alignment);
    size_t size = align_up(stack_size + tls_size + tls->alignment + 32, USER_PAGE_SIZE);
    if (!map_slot(number, size)) {
        cut_short(CUT_TOO_MUCH_MEMORY);
        return NULL;
    }
    uint64_t work = clear_stack(number);
    work_done += work;
    run.clearing_work += work;

    struct task *task = &tasks[number];
    clear_bytes(task, sizeof *task);
    task->number = number;
    task->state = TASK_ENDED; /* Until it is launched. */
    task->affinity = CPUS_ALL;
    task->created_at = run.step_count;
    task->stack_end = slot_end(number);
    task->stack_start = task->stack_end - size;

    /* The x86-64 ABI: fs points at a word that holds its own address, just past the variables. */
    task->tls = (task->stack_end - sizeof(uintptr_t)) & -tls->alignment;
    *(uintptr_t *)task->tls = task->tls;
    copy_bytes((char *)task->tls - tls_size, tls->image, tls->image_size);

    task->record.fate = FATE_JOINABLE;
    task->record.id = task->record.id_word = number + 1;
    task->record.stack = (char *)task->tls - tls_size - stack_size;
    task->record.stack_size = stack_size;
    slots[number].deepest = stack_top_of(task);
    if (WITH_KERNEL)
        machine_add_task(task);
    return task;
}

HOT struct task *task_create(size_t stack_size)
{
    if (run.task_count == TASKS_MAX) {
        cut_short(CUT_TOO_MANY_THREADS);
        return NULL;
    }
    struct task *task = set_task_up(run.task_count, stack_size);
    if (task) {
        heap_reset(run.task_count++);
        clock_tick(task);
    }
    return task;
}

struct task *task_create_idle(int cpu)
{
    return set_task_up(TASKS_MAX + cpu, STACK_SIZE_DEFAULT);
}

static void task_main(void)
{
    if (WITH_KERNEL)
        machine_begin_task();
    ((void (*)(uintptr_t))current->entry)(current->argument);
}

void task_launch(struct task *task, uintptr_t entry, uintptr_t argument)
{
    task->stack_pointer = coroutine_create(stack_top_of(task) & -16, (uintptr_t)task_main, 0);
    slots[task->number].deepest = task->stack_pointer;
    task->entry = entry;
    task->argument = argument;
    task->next.action = ACTION_START;
    task->cause = task->created_at;
    task->state = TASK_LIVE;
}

void task_resume(struct task *task)
{
    /* What earlier steps left there would get into new frames, and tell equal states apart. */
    if (WITH_KERNEL)
        clear_bytes((void *)(task->stack_pointer - FRAMES_CLEARED), FRAMES_CLEARED);
    if (task->tls != loaded_tls && task->number < TASKS_MAX) {
        loaded_tls = task->tls;
        kernel_call(SYS_thread_set_tls, (long)task->tls, 0, 0);
    }
    __check_thread = task->number + 1;
    coroutine_switch(task->stack_pointer, 0, &scheduler_stack_pointer);
    if (task->stack_pointer < slots[task->number].deepest)
        slots[task->number].deepest = task->stack_pointer;
}

/* `interlock debug --replay` has a breakpoint here. */
__attribute__((noinline)) void __check_finding(void)
{
    __asm__ volatile("");
}

void task_suspend(void)
{
    do {
        coroutine_switch(scheduler_stack_pointer, 0, &current->stack_pointer);
        if (showing_finding) {
            __check_finding();
            kernel_call(SYS_process_exit, 1, 0, 0);
        }
    } while (WITH_KERNEL && machine_took_interrupt());
}

void task_show_finding(struct task *task)
{
    showing_finding = true;
    current = task;
    task_resume(task);
}

struct task *task_with_stack_at(uintptr_t address)
{
    uintptr_t number = (address - SLOTS_START) / SLOT_SIZE;
    return number < (uintptr_t)run.task_count && is_on_stack_of(&tasks[number], address)
               ? &tasks[number]
               : NULL;
}

bool precedes_by_creation_or_join(uint32_t step, const struct task *task)
{
    const struct task *other = task_at(step);
    if (other == task->creator)
        return step <= task->created_at;
    return other->joiner == task ||
           (other->joiner && other->joiner == task->creator && other->joined_at < task->created_at);
}

bool task_is_cancelled(const struct task *task)
{
    return task->next.cancellable && task->record.cancel_requested && !task->record.cancel_disabled;
}

static long create_child(struct task *parent)
{
    /* The library stores the new thread's id there, before that thread starts. */
    const struct range *id = &parent->next.touches.second;
    if (id->size && check_access(id)) {
        check_for_race(parent, id, ACCESS_PLAIN);
        memory_changed(id);
    }
    present_step()->value = (uint64_t)run.task_count;
    if (run.stopped || parent->status)
        return 0;

    struct task *child = task_create(parent->next.value);
    if (!child)
        return -EAGAIN;
    clock_join(&child->clock, parent->clock);
    child->priority = parent->priority;
    child->policy = parent->policy;
    child->affinity = parent->affinity;
    count_change(parent, (uintptr_t)child, false, true);
    child->creator = parent;
    parent->has_children = true;
    run.unseen_accesses = 0;
    return child->number;
}

/* The id of a thread that has been joined may have gone to a later one. */
static bool may_be_reused(const struct task *target)
{
    return target->joiner && tasks[run.task_count - 1].created_at > target->joined_at;
}

/* Once a detached thread has ended, glibc still finds it, and Interlock's library does not. */
static bool is_gone(const struct task *target, int option)
{
    return target->joiner || option == 1;
}

static long join_task(struct task *task, struct task *target, int option)
{
    if (target->joiner || target->detached) {
        if (target->joiner && (target->joiner != task || may_be_reused(target)))
            find_here("joined-twice", 0);
        misuse(target->joiner ? "joined-twice" : "joined-detached", NULL);
        if (task->next.timeout == 0 && target->state != TASK_ENDED)
            return -ETIMEDOUT; /* A try looks first at whether the thread has ended. */
        return is_gone(target, option) ? -ESRCH : -EINVAL;
    }
    if (target->state != TASK_ENDED) {
        if (task_is_cancelled(task))
            return -EINTR;
        task->clock->time += task->next.timeout;
        return -ETIMEDOUT;
    }
    if (task->next.timeout == TIMEOUT_NEVER)
        present_step()->cause = target->last_step;
    count_change(task, (uintptr_t)&target->joiner, false, true);
    target->joiner = task;
    target->joined_at = run.step_count;
    clock_join(&task->clock, target->clock);
    return 0;
}

static void cancel_task(struct task *target)
{
    /* This would end the wait, and hide a deadlock that has stood until now. */
    if (is_in_cycle(target, true))
        find_cycle(target);
    bool could_step = task_can_step(target);
    target->record.cancel_requested = true;
    target->progress++;
    target->state_hash = 0;
    unpark(target);
    if (!could_step && task_can_step(target))
        target->cause = run.step_count;
}

RARE long perform_on_thread(struct task *task, int option)
{
    const struct operation *next = &task->next;
    task->progress++;
    present_step()->value = next->value;
    if (WITH_KERNEL && next->failure)
        return next->failure;
    switch (next->action) {
    case ACTION_CREATE:
        return create_child(task);
    case ACTION_END:
        task->state = TASK_ENDED;
        if (!WITH_KERNEL) /* There, the kernel does. */
            task->record.id_word = 0;
        check_access(&task->given_stack);
        return 0;
    case ACTION_JOIN:
        return join_task(task, &tasks[next->value], option);
    case ACTION_DETACH:
    case ACTION_CANCEL:
        if (may_be_reused(&tasks[next->value]) && !plan.is_version_1)
            find_here("stale-thread", 0);
        if (is_gone(&tasks[next->value], option))
            return -ESRCH;
        if (next->action == ACTION_DETACH)
            return exchange(&tasks[next->value].detached, true) ? -EINVAL : 0;
        cancel_task(&tasks[next->value]);
        return 0;
    case ACTION_EXIT:
        /* Whatever the others can do before the exit, they can do if it never comes. */
        task->state = TASK_EXITING;
        if (!run.exit_at)
            ending_exit(task);
        return 0;
    default:
        return 0;
    }
}
