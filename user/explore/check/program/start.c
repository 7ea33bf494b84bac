/* The life of the program's threads, in place of the library's start.c, stack.c and join.c. */
#include "program.h"
#include <stdlib.h>

#define MAIN_FRAME_REACH 16384

typedef void constructor(int argc, char **argv, char **envp);

/* From user/linker.ld. */
extern constructor *const __init_array_start[];
extern constructor *const __init_array_end[];

int main(int argc, char **argv, char **envp);

static const char *argument_strings;
static size_t arguments_size;

void program_set_arguments(const char *strings, size_t size)
{
    argument_strings = strings;
    arguments_size = size;
}

void program_main(void)
{
    __thread_adopt_first();

    char strings[arguments_size];
    copy_bytes(strings, argument_strings, arguments_size);
    int argc = 0;
    for (size_t i = 0; i < arguments_size; i++)
        argc += argument_strings[i] == '\0';
    char *argv[argc + 1];
    for (size_t i = 0, found = 0; i < arguments_size; i++)
        if (i == 0 || argument_strings[i - 1] == '\0')
            argv[found++] = &strings[i];
    argv[argc] = NULL;
    char *envp[] = {NULL};

    for (constructor *const *each = __init_array_start; each != __init_array_end; each++)
        (*each)(argc, argv, envp);
    int status = main(argc, argv, envp);

    /* Threads that are still running may be using main's variables, so exit keeps off them. */
    for (int i = 1; i < run.task_count; i++) {
        if (!tasks[i].joiner) {
            char *volatile gap = __builtin_alloca(MAIN_FRAME_REACH);
            (void)gap;
            break;
        }
    }
    exit(status);
}

static struct thread *describe(struct task *task, struct thread_start *start)
{
    static uint64_t unused_stack[2]; /* The library writes a return address there. */
    start->stack = (uintptr_t)&unused_stack[2];
    start->tls = task->tls;
    return &task->record;
}

struct thread *__thread_allocate_first(struct thread_start *start)
{
    return describe(&tasks[0], start);
}

/* A thread always runs on a stack of the model's, even if the program has offered one. */
struct thread *__thread_allocate(void *own_stack, size_t stack_size, struct thread_start *start)
{
    (void)own_stack;
    if (stack_size > STACK_SIZE_MAX)
        return NULL;
    /* The order of two creations decides the ids. */
    long number = submit(&(struct operation){
        .action = ACTION_CREATE,
        .touches.first = {(uintptr_t)&run.task_count, 1, true},
        .value = stack_size < STACK_SIZE_DEFAULT ? STACK_SIZE_DEFAULT : stack_size,
    });
    return describe(&tasks[number], start);
}

void __thread_retire(struct thread *thread)
{
    (void)thread;
}

struct thread *__thread_find(int id)
{
    return id > 0 && id <= run.task_count ? &tasks[id - 1].record : NULL;
}

static long submit_on_thread(enum action action, struct thread *thread, int64_t timeout)
{
    uintptr_t offset = (uintptr_t)thread - (uintptr_t)&tasks[0].record;
    uintptr_t number = offset / sizeof(struct task);
    if (offset % sizeof(struct task) != 0 || number >= (uintptr_t)run.task_count)
        fail("no-thread", 0, 0, NULL);
    return submit(&(struct operation){
        .action = action,
        .cancellable = action == ACTION_JOIN,
        .touches.first = {(uintptr_t)thread, 1, true},
        .value = number,
        .timeout = timeout,
    });
}

static int join(struct thread *thread, void **result, int64_t timeout)
{
    if (thread == __self || timeout < 0)
        return thread == __self ? EDEADLK : EINVAL;
    long outcome = submit_on_thread(ACTION_JOIN, thread, timeout);
    if (outcome == -EINTR)
        __thread_exit(PTHREAD_CANCELED);
    if (outcome == 0 && result)
        *result = thread->result;
    return (int)-outcome;
}

int __thread_join(struct thread *thread, void **result, struct deadline deadline)
{
    return thread ? -join(thread, result, timeout_until(deadline)) : -ESRCH;
}

WEAK int pthread_join(pthread_t thread, void **result)
{
    return join(thread_from(thread), result, TIMEOUT_NEVER);
}

WEAK int pthread_tryjoin_np(pthread_t thread, void **result)
{
    int error = join(thread_from(thread), result, 0);
    return error == ETIMEDOUT ? EBUSY : error;
}

WEAK int pthread_clockjoin_np(pthread_t thread, void **result, clockid_t clock_id,
                              const struct timespec *time)
{
    return join(thread_from(thread), result, timeout_until((struct deadline){clock_id, time}));
}

WEAK int pthread_timedjoin_np(pthread_t thread, void **result, const struct timespec *time)
{
    return pthread_clockjoin_np(thread, result, CLOCK_REALTIME, time);
}

WEAK int pthread_detach(pthread_t thread)
{
    return (int)-submit_on_thread(ACTION_DETACH, thread_from(thread), 0);
}

WEAK int pthread_cancel(pthread_t thread)
{
    return (int)-submit_on_thread(ACTION_CANCEL, thread_from(thread), 0);
}

WEAK void pthread_testcancel(void)
{
    submit(&(struct operation){.action = ACTION_YIELD});
    cancellation_point();
}
