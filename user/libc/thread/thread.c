/* A thread's beginning and end, and its identity in between. */
#include "user/libc/thread/thread.h"
#include "lib/string.h"
#include "user/libc/fork/fork.h"
#include "user/libc/process.h"
#include "user/libc/thread/mutex.h"
#include <stdlib.h>

#define LINUX_NAME_SIZE 16

/* Not 0, so that every program has the .tdata section that user/linker.ld measures from. */
_Thread_local uint32_t __own_id = FUTEX_OWNER_MASK;
_Thread_local uint32_t __inline_id;
_Thread_local struct thread *__self;

bool __tracing, __has_keyboard;

int __forked_id, __fork_count;

static int live_threads = 1;

/* NULL in a program that has no mutex, or has written its own. */
#pragma weak __mutex_lock
#pragma weak __mutex_unlock
#pragma weak pthread_mutex_lock
#pragma weak pthread_mutex_unlock

static void become(struct thread *thread)
{
    __self = thread;
    __own_id = load(&thread->id_word);
    bool are_ours = pthread_mutex_lock == __mutex_lock && pthread_mutex_unlock == __mutex_unlock;
    __inline_id = are_ours && !__tracing ? __own_id : 0;
    __atomic_store_n(&thread->id, __own_id, __ATOMIC_RELEASE);
}

void __thread_adopt_first(void)
{
    struct thread_start start;
    struct thread *thread = __thread_allocate_first(&start);
    if (!thread || __syscall(SYS_thread_set_tls, (long)start.tls, (long)start.id_word, 0, 0) < 0)
        __fatal("error: there is not enough memory for the program's _Thread_local variables\n");
    struct system_info machine = __system_info();
    __tracing = machine.tracing;
    __has_keyboard = machine.keyboard;
    __has_other_cpus = machine.cpus > 1;
    become(thread);
}

void __thread_adopt_forked(void)
{
    become(__self);
    __forked_id = (int)__own_id;
    live_threads = 1;
}

__attribute__((noreturn)) static void thread_main(struct thread *thread)
{
    become(thread);
    while (load(&thread->held_back))
        __futex_wait(&thread->held_back, true, NO_DEADLINE, WAIT_FUTEX);

    void *result = NULL;
    if (thread->function)
        result = thread->function(thread->argument);
    else
        thread->procedure(thread->argument);
    __drop_cleanup_handlers();
    __thread_exit(result);
}

int __thread_launch(struct thread *thread, struct thread_start *start)
{
    /* As if thread_main had been called from address 0, which is where a backtrace stops. */
    start->stack -= sizeof(uint64_t);
    *(uint64_t *)start->stack = 0;
    start->entry = (uintptr_t)thread_main;
    start->argument = (uintptr_t)thread;
    start->function = thread->function ? (uintptr_t)thread->function : (uintptr_t)thread->procedure;

    add_and_fetch(&live_threads, 1);
    int id = (int)__syscall(SYS_thread_start, (long)start, 0, 0, 0);
    if (id < 0) {
        add_and_fetch(&live_threads, -1);
        store(&thread->id_word, 0);
        __thread_retire(thread);
    }
    return id;
}

void __thread_exit(void *result)
{
    struct thread *self = __self;
    self->result = result;
    store(&self->cancel_disabled, true);

    __run_cleanup_handlers();
    __run_key_destructors();
    __abandon_robust_mutexes();

    /* When main has called pthread_exit, the last thread flushes and runs the atexit handlers. */
    if (add_and_fetch(&live_threads, -1) == 0)
        exit(EXIT_SUCCESS);

    /* Races with pthread_detach. Whichever comes second gives the record back. */
    enum thread_fate fate = FATE_JOINABLE;
    if (!compare_and_swap(&self->fate, &fate, FATE_FINISHED))
        __thread_retire(self);

    __syscall(SYS_thread_exit, 0, 0, 0, 0);
    __builtin_unreachable();
}

int __thread_id(void)
{
    return (int)__own_id;
}

/*
 * On Linux a thread begins at its creator's priority and is then moved to its own. One that falls
 * goes ahead of its equals, so a high thread's children run in reverse order of creation. The same
 * fall gives the same order here. The thread runs none of the program's code before it is over.
 */
static int launch_as_linux_does(struct thread *thread, struct thread_start *start)
{
    struct thread_info creator;
    int priority = start->priority;
    if (priority <= 0 || call_on_thread(SYS_thread_get_info, __self, (long)&creator) != 0 ||
        priority >= creator.base_priority || priority == PRIORITY_MAX)
        return __thread_launch(thread, start);

    thread->held_back = true;
    start->priority++;
    int id = __thread_launch(thread, start);
    if (id > 0) {
        __syscall(SYS_thread_set_priority, id, priority, 0, 0);
        store(&thread->held_back, false);
        __futex_wake(&thread->held_back, 1);
    }
    return id;
}

WEAK int pthread_create(pthread_t *handle, const pthread_attr_t *attr, void *(*function)(void *),
                        void *argument)
{
    static const pthread_attr_t defaults = {.stack_size = STACK_SIZE_DEFAULT};
    if (!attr)
        attr = &defaults;

    struct thread_start start = {.priority = -1, .policy = -1, .affinity = attr->affinity};
    if (attr->inherit == PTHREAD_EXPLICIT_SCHED) {
        if (!__is_valid_priority(attr->policy, attr->priority))
            return EINVAL;
        start.priority = attr->priority;
        start.policy = kernel_policy(attr->policy);
    }

    /* An attribute object that is all zeros has no stack size. */
    size_t stack_size = attr->stack_size ? attr->stack_size : STACK_SIZE_DEFAULT;
    struct thread *thread = __thread_allocate(attr->stack, stack_size, &start);
    if (!thread)
        return EAGAIN;
    thread->function = function;
    thread->argument = argument;
    if (attr->detach_state == PTHREAD_CREATE_DETACHED)
        thread->fate = FATE_DETACHED;

    /* Before the launch, since many a thread reads the variable that its creator passed here. */
    *handle = (pthread_t)thread;
    int id = launch_as_linux_does(thread, &start);
    if (id < 0)
        return id == -EINVAL ? EINVAL : EAGAIN;
    return 0;
}

WEAK void pthread_exit(void *result)
{
    __thread_exit(result);
}

WEAK pthread_t pthread_self(void)
{
    return (pthread_t)__self;
}

WEAK int pthread_equal(pthread_t left, pthread_t right)
{
    return left == right;
}

WEAK int pthread_setname_np(pthread_t thread, const char *name)
{
    if (strlen(name) >= LINUX_NAME_SIZE)
        return ERANGE;
    return call_on_thread(SYS_thread_set_name, thread_from(thread), (long)name);
}

WEAK int pthread_getname_np(pthread_t thread, char *name, size_t size)
{
    if (size < LINUX_NAME_SIZE)
        return ERANGE;
    struct thread_info info;
    int error = call_on_thread(SYS_thread_get_info, thread_from(thread), (long)&info);
    if (!error)
        string_copy(name, info.name[0] ? info.name : info.program, size);
    return error;
}
