/* A process's life, from spawn until its parent has collected the status. */
#include "kernel/proc/process.h"

#include "kernel/boot.h"
#include "kernel/mm/heap.h"
#include "kernel/mm/stack.h"
#include "kernel/proc/handle.h"
#include "kernel/proc/loader.h"
#include "kernel/proc/user_thread.h"
#include "kernel/sched/sched.h"

/* Guarded by the scheduler lock. */
struct list all_processes = LIST_INIT(all_processes);
static int process_count, last_process_id;

struct process *process_find(int id)
{
    list_for_each (struct process, process, &all_processes, link)
        if (process->id == id)
            return process;
    return NULL;
}

static struct process *create(const char *name, bool background)
{
    struct process *process = heap_allocate(sizeof *process);
    if (!process || space_init(&process->space) < 0) {
        heap_free(process);
        return NULL;
    }
    process->name = name;
    process->background = background;
    list_init(&process->threads);
    list_init(&process->stand_ins);
    wait_queue_init(&process->end, name, WAIT_PROCESS);
    process->end.waker = WAKER_ANY_PROCESS;
    return process;
}

/* Puts the process on the list as the caller's child, and lets it run. Returns its id. */
static int launch(struct process *process, const struct thread_start *start, size_t arguments_size)
{
    struct thread *thread = user_thread_create(process, start);
    if (!thread)
        return -EAGAIN;
    context_set_second_argument(&thread->context, arguments_size);

    int result = -EAGAIN;
    sched_lock();
    if (this_thread()->killed) {
        result = -EINTR; /* The child must not slip past a Ctrl-C. */
    } else if (process_count < PROCESSES_MAX && last_process_id < INT32_MAX) {
        process_count++;
        process->parent = this_thread()->process;
        result = process->id = ++last_process_id;
        list_append(&all_processes, &process->link);
        user_thread_start(thread);
    }
    if (result < 0)
        thread_discard(thread);
    sched_unlock();
    return result;
}

int process_spawn(const char *arguments, size_t size, bool background, int priority)
{
    struct module program = boot_module_named(arguments);
    if (!program.name || program.name[0] == '.')
        return -ENOENT;
    struct process *process = create(program.name, background);
    if (!process)
        return -ENOMEM;

    process->is_shell = priority == PRIORITY_SHELL;
    struct thread_start start = {.priority = priority, .affinity = CPUS_ALL, .name = "main"};
    int result = loader_load(process, program, arguments, size, &start);
    if (result == 0)
        result = launch(process, &start, size);
    if (result < 0) {
        space_destroy(&process->space);
        heap_free(process);
    }
    return result;
}

void process_kill(struct process *process, int status)
{
    if (process->state != PROCESS_ALIVE)
        return;
    process->state = PROCESS_ENDING;
    process->status = status;
    list_for_each (struct thread, thread, &process->threads, process_link)
        thread_kill(thread);
}

bool process_interrupt_foreground(void)
{
    bool found = false;
    list_for_each (struct process, process, &all_processes, link) {
        if (process->state == PROCESS_ALIVE && !process->background && !process->is_shell) {
            process_kill(process, STATUS_INTERRUPTED);
            found = true;
        }
    }
    return found;
}

static void forget(struct process *process)
{
    process_count--;
    list_remove(&process->link);
    heap_free(process);
}

static void disown_children(const struct process *parent)
{
    for (struct list *link = all_processes.next; link != &all_processes;) {
        struct process *child = container_of(link, struct process, link);
        link = link->next;
        if (child->parent != parent)
            continue;
        child->parent = NULL;
        if (child->state == PROCESS_ENDED)
            forget(child);
    }
}

void process_finish(struct process *process)
{
    handle_close_all(process);
    space_destroy(&process->space);
    stack_free_spares();

    sched_lock();
    disown_children(process);
    process->state = PROCESS_ENDED;
    bool keep_status = process->parent && !wait_queue_first(&process->end);
    wait_queue_wake_all(&process->end, process->status);
    if (!keep_status)
        forget(process);
    sched_unlock();
}

int process_wait(int id, int64_t timeout)
{
    int result;

    sched_lock();
    struct process *child = process_find(id);
    if (!child || child->parent != this_thread()->process) {
        result = -ECHILD;
    } else if (child->state == PROCESS_ENDED) {
        result = child->status;
        forget(child);
    } else {
        result = wait_queue_wait(&child->end, timeout);
    }
    sched_unlock();
    return result;
}
