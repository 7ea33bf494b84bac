/* Writes the reports. The kernel knows only addresses; the host command puts names to them. */
#include "kernel/proc/report.h"

#include "kernel/console/output.h"
#include "kernel/proc/user_thread.h"
#include "kernel/sync/user_spinlock.h"

#define CALLERS_MAX  12
#define REFUSALS_MAX 5

void report_thread_name(const struct thread *thread)
{
    print(thread->name[0] ? "thread %d (%s)" : "thread %d", thread->id, thread->name);
}

void report_place(const struct thread *thread)
{
    if (!thread->process) {
        print("a kernel thread\n");
        return;
    }
    struct address_space *space = &thread->process->space;
    struct user_place place = context_user_place(&thread->context);
    struct {
        user_address caller, return_address;
    } frame = {place.frame, 0};

    print(LINK_MARK_OPEN "code %s 0x%lx", thread->process->name,
          space_allows(space, place.instruction, ACCESS_EXECUTE) ? place.instruction : 0);
    /* A function that calls no other may have no frame. Then this is its return address. */
    space_read(space, &frame.return_address, place.stack, sizeof frame.return_address);
    for (int i = 0; i < CALLERS_MAX; i++) {
        if (space_allows(space, frame.return_address, ACCESS_EXECUTE))
            print(" 0x%lx", frame.return_address);
        if (space_read(space, &frame, frame.caller, sizeof frame) < 0)
            break;
    }
    print(LINK_MARK_CLOSE "\n");
}

static bool is_waiting(const struct thread *thread)
{
    /* Or is about to. */
    return thread->state == THREAD_BLOCKED || (thread == this_thread() && thread->wait.queue);
}

static enum wait_kind kind_of(const struct thread *waiter)
{
    return waiter->wait.futex ? waiter->wait.futex_kind : waiter->wait.queue->kind;
}

/* The futex or spinlock that it waits for, or 0. Neither tells the kernel's graph of its holder. */
static uintptr_t awaited_word(const struct thread *thread)
{
    return is_waiting(thread) ? thread->wait.futex : (uintptr_t)thread->spinning_on;
}

/* The thread id in that word, for the kinds that have one; otherwise 0. */
static int awaited_id(const struct thread *waiter)
{
    enum wait_kind kind = is_waiting(waiter) ? kind_of(waiter) : WAIT_NOTHING;
    int64_t word = waiter->spinning_on ? (int64_t)waiter->spinning_on->holder : 0;

    if (waiter->wait.futex && (kind == WAIT_MUTEX || kind == WAIT_RWLOCK || kind == WAIT_THREAD))
        word = space_read_word(&waiter->process->space, waiter->wait.futex);
    return word < 0 ? 0 : (int)(word & FUTEX_OWNER_MASK);
}

static struct futex_notes notes_of(const struct thread *waiter)
{
    struct futex_notes notes = {0};
    if (waiter->wait.futex && (kind_of(waiter) == WAIT_RWLOCK || kind_of(waiter) == WAIT_SEMAPHORE))
        space_read(&waiter->process->space, &notes, waiter->wait.futex, sizeof notes);
    return notes;
}

/* The length of the cycle that the thread is in, or 0. */
static int cycle_length(const struct thread *thread)
{
    const struct thread *next = thread->blocker;
    for (int length = 1; next && length <= thread->process->thread_count; length++) {
        if (next == thread)
            return length;
        next = next->blocker;
    }
    return 0;
}

/* Picks a holder that is blocked too, and of several readers one that closes a cycle. A semaphore
 * that the waiter itself took may be only a signal. */
static void blame_noted_holder(struct thread *waiter)
{
    uint64_t ids = notes_of(waiter).holders;
    for (; ids && cycle_length(waiter) == 0; ids &= ids - 1) {
        struct thread *holder = user_thread_find(waiter->process, __builtin_ctzll(ids));
        if (holder && is_waiting(holder) && (holder != waiter || kind_of(waiter) == WAIT_RWLOCK))
            waiter->blocker = holder;
    }
}

/* Sets each thread's `blocker`: a thread that it is known to wait for, or NULL. */
static void find_blockers(struct process *process)
{
    list_for_each (struct thread, thread, &process->threads, process_link) {
        int id = awaited_id(thread);
        thread->reported = false;
        thread->blocker = id                   ? user_thread_find(process, id)
                          : is_waiting(thread) ? wait_queue_holder(thread->wait.queue)
                                               : NULL;
        if (thread->blocker && thread->blocker->process != process)
            thread->blocker = NULL;
    }
    /* The second round sees the choices of the first. */
    for (int round = 0; round < 2; round++)
        list_for_each (struct thread, thread, &process->threads, process_link)
            if (is_waiting(thread) && !awaited_id(thread))
                blame_noted_holder(thread);
}

/* Names what `waiter` waits for. */
static void print_object(const struct thread *waiter)
{
    static const char *const nouns[] = {
        [WAIT_FUTEX] = "futex ",         [WAIT_MUTEX] = "mutex ",
        [WAIT_SEMAPHORE] = "semaphore ", [WAIT_CONDITION] = "condition ",
        [WAIT_RWLOCK] = "rwlock ",       [WAIT_BARRIER] = "barrier ",
        [WAIT_PROCESS] = "process ",     [WAIT_CONSOLE] = "input",
        [WAIT_TIME] = "time to pass",    [WAIT_WORK] = "work"};
    enum wait_kind kind = waiter->spinning_on ? WAIT_SPINLOCK : kind_of(waiter);

    if (waiter->spinning_on) {
        print("%s", waiter->spinning_on->name);
    } else if (kind == WAIT_THREAD) {
        print("thread %d to end", awaited_id(waiter));
    } else if (waiter->wait.futex) {
        /* A lock with a name and a holder needs no noun. */
        bool has_name = waiter->wait.futex < waiter->process->image_end;
        print("%s" MARK("data %s 0x%lx"), has_name && waiter->blocker ? "" : nouns[kind],
              waiter->process->name, waiter->wait.futex);
    } else {
        print("%s%s", waiter->blocker ? "" : nouns[kind], waiter->wait.queue->name);
    }
}

/* Whether `waiter` is the first of those that wait for its word. */
static bool is_first_on_word(const struct thread *waiter)
{
    list_for_each (struct thread, other, &waiter->process->threads, process_link)
        if (awaited_word(other) == awaited_word(waiter))
            return other == waiter;
    return false;
}

/* The kernel knows of a mutex only while it has waiters. Returns how many things it named. */
static int print_holdings(const struct thread *thread)
{
    int count = 0;

    list_for_each (struct hold, hold, &thread->holds, thread_link)
        if (hold->queue->name[0])
            print("%s%s", count++ ? ", " : "holds ", hold->queue->name);
    list_for_each (struct thread, waiter, &thread->process->threads, process_link) {
        if (waiter->blocker == thread && awaited_word(waiter) &&
            thread_wait_kind(waiter) != WAIT_THREAD && is_first_on_word(waiter)) {
            print("%s", count++ ? ", " : "holds ");
            print_object(waiter);
        }
    }
    return count;
}

/* Says what a waiter's `blocker` does not. */
static void print_holder(const struct thread *waiter)
{
    int id = awaited_id(waiter);
    int readers = notes_of(waiter).readers;

    if (id > waiter->process->last_thread_id)
        print(", which was never initialized or has been overwritten");
    else if (id && !waiter->blocker)
        print(", which thread %d held when it exited", id);
    else if (!id && readers && kind_of(waiter) == WAIT_RWLOCK)
        print(readers == 1 ? ", which %d reader holds" : ", which %d readers hold", readers);
}

static void print_line(const struct thread *thread)
{
    print("  ");
    report_thread_name(thread);
    print("\t");
    print("%s", print_holdings(thread) ? "\tand " : "\t");

    if (is_waiting(thread) || thread->spinning_on) {
        print("%s", thread->spinning_on ? "spins on " : "waits for ");
        print_object(thread);
        print_holder(thread);
    } else {
        print("is not blocked");
    }
    print("\tat ");
    report_place(thread);
}

/* Prints the cycle that the thread is in, if any, and returns its length. */
static int print_cycle(const char *occasion, struct thread *thread)
{
    int length = cycle_length(thread);
    if (length == 1)
        print("%s: a thread waits for itself\n", occasion);
    else if (length > 1)
        print("%s: %d threads wait for each other\n", occasion, length);
    for (int i = 0; i < length; i++, thread = thread->blocker) {
        print_line(thread);
        thread->reported = true;
    }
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
    list_for_each (struct thread, thread, &process->threads, process_link)
        if (length == 0)
            length = print_cycle(occasion, thread);
    if (length == 0)
        print("%s: %s %s\n", occasion, process->name, otherwise);
    else if (length < process->thread_count)
        print("The other threads:\n");

    list_for_each (struct thread, thread, &process->threads, process_link)
        if (!thread->reported)
            print_line(thread);
    if (length > 0)
        print_cycle_advice(length);
    return length;
}

void report_deadlock(struct process *process)
{
    if (!print_process(process, "deadlock", "has no thread left that could wake the others"))
        print("Look for a missing signal or unlock, or for a wait with a lock still held.\n");
}

void report_time_limit(struct process *process)
{
    print_process(process, "time limit", "is still running");
}

void report_cycle_at_exit(struct process *process)
{
    this_thread()->wait.queue = NULL;
    find_blockers(process);
    list_for_each (struct thread, thread, &process->threads, process_link)
        if (thread->state != THREAD_BLOCKED || thread->wait.deadline != TIMEOUT_NEVER)
            thread->blocker = NULL;
    list_for_each (struct thread, thread, &process->threads, process_link) {
        if (cycle_length(thread) > 0) {
            print_cycle_advice(print_cycle("deadlock as the program ended", thread));
            return;
        }
    }
}

void report_refused_lock(struct wait_queue *queue, int length)
{
    struct thread *self = this_thread();

    /* A program may back off and try again for ever, and printing holds up every CPU. */
    if (!self->process || self->process->refusals_reported == REFUSALS_MAX)
        return;
    self->process->refusals_reported++;
    self->wait.queue = queue;
    find_blockers(self->process);
    if (cycle_length(self) == length) /* Unless the program has scribbled on a futex. */
        print_cycle_advice(print_cycle("deadlock avoided with EDEADLK", self));
}
