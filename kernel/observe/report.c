/* Writes the reports. The kernel knows only addresses; the host command puts names to them. */
#include "kernel/core/semaphore.h"
#include "kernel/observe/internal.h"
#include "kernel/proc/user_locks.h"

#define CALLERS_MAX  12
#define REFUSALS_MAX 5

void report_thread_name(const struct task *task)
{
    print("thread %d", task->thread.id);
    if (task->thread.name[0])
        print(" (%s)", task->thread.name);
    else if (task->function)
        print(" (" MARK("function %s 0x%x") ")", task->process->name, task->function);
}

void report_place(const struct task *task)
{
    struct address_space *space = &task->image->space;
    const struct trap_frame *registers = task->thread.context.user;
    uint32_t callers[CALLERS_MAX] = {0};

    /* A function that calls no other may have no frame. Then this is its return address. */
    space_read(space, callers, registers->rsp, sizeof *callers);
    space_read_callers(space, registers->rbp, callers + 1, CALLERS_MAX - 1);
    print(LINK_MARK_OPEN "code %s 0x%lx", task->process->name,
          space_allows(space, registers->rip, ACCESS_EXECUTE) ? registers->rip : 0);
    for (int i = 0; i < CALLERS_MAX; i++)
        if (space_allows(space, callers[i], ACCESS_EXECUTE))
            print(" 0x%x", callers[i]);
    print(LINK_MARK_CLOSE "\n");
}

#define is_blocked(task) ((task)->thread.state == THREAD_BLOCKED)
/* Whether the id in a waiter's futex came with fork. That thread holds only the original. */
#define is_copy(waiter, holder_id)                                                                 \
    ((waiter)->futex && !IS_SHARED_ADDRESS((waiter)->futex) && (holder_id) < (waiter)->image->id)

/* The futex or spinlock that it waits for, or 0. Neither tells the kernel's graph of its holder. */
static uintptr_t awaited_word(const struct task *task)
{
    return is_blocked(task) ? task->futex : (uintptr_t)task->spinning_on;
}

/* The thread id in that word, for the kinds that have one; otherwise 0. */
static int awaited_id(const struct task *waiter)
{
    enum wait_kind kind = task_wait_kind(waiter);
    int64_t word = waiter->spinning_on ? (int64_t)waiter->spinning_on->holder : 0;

    if (waiter->futex && (kind == WAIT_MUTEX || kind == WAIT_RWLOCK || kind == WAIT_THREAD))
        word = space_read_word(&waiter->image->space, waiter->futex);
    return word < 0 ? 0 : (int)(word & FUTEX_OWNER_MASK);
}

static struct futex_notes notes_of(const struct task *waiter)
{
    enum wait_kind kind = task_wait_kind(waiter);
    struct futex_notes notes = {0};
    if (waiter->futex && (kind == WAIT_RWLOCK || kind == WAIT_SEMAPHORE))
        space_read(&waiter->image->space, &notes, waiter->futex, sizeof notes);
    return notes;
}

/* The count of the semaphore that it waits for, or 0. */
static int free_units(const struct task *waiter)
{
    if (task_wait_kind(waiter) != WAIT_SEMAPHORE)
        return 0;
    return waiter->futex ? (int)notes_of(waiter).word
                         : semaphore_of(waiter->thread.wait.queue)->count;
}

/* The length of the cycle that the task is in, or 0. */
static int cycle_length(const struct task *task)
{
    const struct task *next = task->blocker;
    for (int length = 1; next && length <= task->process->thread_count; length++) {
        if (next == task)
            return length;
        next = next->blocker;
    }
    return 0;
}

/* Picks a holder that is blocked too, and of several readers one that closes a cycle. A semaphore
 * that the waiter itself took may be only a signal. */
static void blame_noted_holder(struct task *waiter)
{
    for (uint64_t ids = notes_of(waiter).holders; ids && !cycle_length(waiter); ids &= ids - 1) {
        int id = __builtin_ctzll(ids);
        struct task *holder = is_copy(waiter, id) ? NULL : task_find(waiter->process, id);
        if (holder && is_blocked(holder) && (holder != waiter || waiter->futex_kind == WAIT_RWLOCK))
            waiter->blocker = holder;
    }
}

/* Sets each task's `blocker`: one of the same process that it is known to wait for, or NULL. */
static void find_blockers(struct process *process)
{
    for_each_task (task, process) {
        int id = awaited_id(task);
        struct thread *holder =
            is_blocked(task) ? wait_queue_holder(task->thread.wait.queue) : NULL;
        if (!id && holder && task_of(holder)->process == process)
            id = holder->id;
        task->blocker = is_copy(task, id) ? NULL : task_find(process, id);
        task->reported = false;
    }
    /* The second round sees the choices of the first. */
    for (int round = 0; round < 2; round++)
        for_each_task (task, process)
            if (!awaited_id(task))
                blame_noted_holder(task);
}

/* Names what `waiter` waits for. */
static void print_object(const struct task *waiter)
{
    static const char *const nouns[] = {
        [WAIT_FUTEX] = "futex ",         [WAIT_MUTEX] = "mutex ",
        [WAIT_SEMAPHORE] = "semaphore ", [WAIT_CONDITION] = "condition ",
        [WAIT_RWLOCK] = "rwlock ",       [WAIT_BARRIER] = "barrier ",
        [WAIT_PROCESS] = "process ",     [WAIT_CONSOLE] = "input",
        [WAIT_TIME] = "time to pass",    [WAIT_WORK] = "work"};
    enum wait_kind kind = task_wait_kind(waiter);

    if (waiter->spinning_on) {
        print("%s", waiter->spinning_on->name);
    } else if (kind == WAIT_THREAD) {
        print("thread %d to end", awaited_id(waiter));
    } else if (waiter->futex) {
        /* A lock with a name and a holder needs no noun. */
        bool has_name = waiter->futex < waiter->process->program_end;
        print("%s" MARK("data %s 0x%lx"),
              kind == WAIT_PEER || (has_name && waiter->blocker) ? "" : nouns[kind],
              waiter->process->name, waiter->futex);
    } else {
        print("%s%s", waiter->blocker ? "" : nouns[kind], waiter->thread.wait.queue->name);
    }
}

/* Whether `waiter` is the first of those that wait for its word. */
static bool is_first_on_word(const struct task *waiter)
{
    for_each_task (other, waiter->process)
        if (awaited_word(other) == awaited_word(waiter) && other->blocker == waiter->blocker)
            return other == waiter;
    return false;
}

/* The kernel knows of a mutex only while it has waiters. Returns how many things it named. */
static int print_holdings(const struct task *task)
{
    int count = 0;

    list_for_each (struct hold, hold, &task->thread.holds, thread_link)
        if (hold->queue->name[0])
            print("%s%s", count++ ? ", " : "holds ", hold->queue->name);
    for_each_task (waiter, task->process) {
        if (waiter->blocker == task && awaited_word(waiter) &&
            task_wait_kind(waiter) != WAIT_THREAD && is_first_on_word(waiter)) {
            print("%s", count++ ? ", " : "holds ");
            print_object(waiter);
        }
    }
    return count;
}

/* Says what a waiter's `blocker` does not. */
static void print_state(const struct task *waiter)
{
    int id = awaited_id(waiter);
    int readers = notes_of(waiter).writers_turn ? 0 : notes_of(waiter).readers;

    if (id > waiter->process->last_thread_id)
        print(", which was never initialized or has been overwritten");
    else if (id && !waiter->blocker)
        print(", which thread %d held %s", id,
              is_copy(waiter, id) ? "at the fork" : "when it exited");
    else if (!id && readers && waiter->futex_kind == WAIT_RWLOCK)
        print(readers == 1 ? ", which %d reader holds" : ", which %d readers hold", readers);
    else if (free_units(waiter))
        print(", whose count is %d", free_units(waiter));
}

static void print_line(struct task *task)
{
    print("  ");
    report_thread_name(task);
    print("\t");
    print("%s", print_holdings(task) ? "\tand " : "\t");
    if (task_wait_kind(task) != WAIT_NOTHING) {
        print("%s", task->spinning_on ? "spins on " : "waits for ");
        print_object(task);
        print_state(task);
    } else {
        print("is not blocked");
    }
    print("\tat ");
    report_place(task);
    task->reported = true;
}

/* Prints the cycle that the task is in, if any, and returns its length. */
static int print_cycle(const char *occasion, struct task *task)
{
    int length = cycle_length(task);
    if (length == 1)
        print("%s: a thread waits for itself\n", occasion);
    else if (length > 1)
        print("%s: %d threads wait for each other\n", occasion, length);
    for (int i = 0; i < length; i++, task = task->blocker)
        print_line(task);
    return length;
}

static void print_cycle_advice(int length)
{
    print("%s\n", length == 1 ? "Release a lock before you take it again."
                              : "Take the locks in one order everywhere.");
}

/* Prints a line for each thread: first those of a cycle, if there is one. Returns its length. */
static int print_process(struct process *process, const char *occasion, const char *otherwise)
{
    int length = 0;

    find_blockers(process);
    for_each_task (task, process)
        if (length == 0)
            length = print_cycle(occasion, task);
    if (length == 0)
        print("%s: %s %s\n", occasion, process->name, otherwise);
    else if (length < process->thread_count)
        print("The other threads:\n");

    for_each_task (task, process)
        if (!task->reported)
            print_line(task);
    if (length > 0)
        print_cycle_advice(length);
    return length;
}

bool report_deadlock(struct process *process)
{
    if (print_process(process, "deadlock", "has no thread left that could wake the others"))
        return true;
    const char *advice =
        "Look for a missing signal or unlock, or for a wait with a lock still held";
    for_each_task (task, process)
        if (wait_is_needless(task->thread.wait.queue))
            advice = "A thread sleeps on what is free, so the kernel has lost a wake-up. Look at "
                     "the kernel's code, and not at the program's";
    print("%s.\n", advice);
    return false;
}

void report_time_limit(struct process *process)
{
    print_process(process, "time limit", "is still running");
}

void report_cycle_at_exit(struct process *process)
{
    find_blockers(process);
    for_each_task (task, process)
        if (!is_blocked(task) || task->thread.wait.deadline != TIMEOUT_NEVER)
            task->blocker = NULL;
    for_each_task (task, process) {
        if (cycle_length(task) > 0) {
            print_cycle_advice(print_cycle("deadlock as the program ended", task));
            return;
        }
    }
}

void on_refusal(struct wait_queue *queue, int length)
{
    struct task *self = this_task();

    if (queue->scope == SCOPE_KERNEL && length == 1)
        panic("mutex \"%s\" taken twice", queue->name);
    /* A program may back off and try again for ever, and printing holds up every CPU. */
    if (!self->process || self->process->refusals_reported == REFUSALS_MAX)
        return;
    self->process->refusals_reported++;
    /* For the length of the report, the caller waits as it would have. */
    self->thread.wait.queue = queue;
    self->thread.state = THREAD_BLOCKED;
    find_blockers(self->process);
    if (cycle_length(self) == length) /* Unless the program has scribbled on a futex. */
        print_cycle_advice(print_cycle("deadlock avoided with EDEADLK", self));
    self->thread.state = THREAD_RUNNING;
}
