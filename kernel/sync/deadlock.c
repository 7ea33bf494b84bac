/*
 * Two ways to see a deadlock. A cycle of mutexes is found by following owners. Everything else,
 * such as a semaphore that nobody will signal, is found by counting: a wait with no timeout needs
 * some other thread to end it, and there may be none left awake.
 */
#include "kernel/sync/deadlock.h"

#include "kernel/proc/process.h"
#include "kernel/proc/report.h"
#include "kernel/proc/supervisor.h"
#include "kernel/sync/inherit.h"

#define CHAIN_MAX PROCESS_THREADS_MAX /* A longer chain has run into a cycle of other threads. */

/* Guarded by the scheduler lock. Threads of all processes that run, or will without any help. */
static int lively_threads;

bool deadlock_would_close_cycle(struct wait_queue *queue)
{
    const struct thread *owner = wait_queue_holder(queue);

    for (int length = 1; owner && length <= CHAIN_MAX; length++) {
        if (owner == this_thread()) {
            report_refused_lock(queue, length);
            return true;
        }
        if (owner->state != THREAD_BLOCKED || owner->wait.queue->kind != WAIT_MUTEX)
            break;
        owner = wait_queue_holder(owner->wait.queue);
    }
    return false;
}

static bool is_stuck(const struct process *process)
{
    return process->thread_count > 0 && process->stuck_count == process->thread_count;
}

void deadlock_count_waiter(const struct thread *thread, int change)
{
    struct process *process = thread->process;
    enum waker waker = thread->wait.queue->waker;

    if (!process || waker == WAKER_OUTSIDE || thread->wait.deadline != TIMEOUT_NEVER)
        return;
    lively_threads -= change;
    if (waker == WAKER_OWN_PROCESS)
        process->stuck_count += change;
    if (is_stuck(process) || lively_threads == 0)
        supervisor_wake();
}

void deadlock_count_thread(struct process *process, int change)
{
    lively_threads += change;
    process->thread_count += change;
    if (is_stuck(process) || lively_threads == 0)
        supervisor_wake();
}

struct process *deadlock_find_process(void)
{
    struct process *youngest = NULL;

    list_for_each (struct process, process, &all_processes, link) {
        if (is_stuck(process))
            return process;
        if (process->thread_count > 0)
            youngest = process;
    }
    /* If all processes wait for each other, the youngest is not just waiting for a child. */
    return lively_threads == 0 ? youngest : NULL;
}
