/*
 * The kernel's own synchronization objects, threads and processes. Each operation on an object is
 * one system call, so gdb can step from your line to the kernel's `lock cmpxchg`.
 *
 * A function returns 0 or a positive result when it succeeds, and a negated error number when it
 * fails: -EBADF for a bad handle, -EFAULT for a bad pointer, -EINVAL for a bad value. None sets
 * errno. A `try` form fails with -EBUSY, and a `timed` form with -ETIMEDOUT. Times are
 * nanoseconds: write MILLISECONDS(20). A name may be NULL. docs/system-calls.md has the details.
 */
#ifndef INTERLOCK_H
#define INTERLOCK_H

#include <interlock/abi.h>
#include <interlock/errors.h>
#include <stddef.h>
#include <stdint.h>

/* Interrupt-off sections. They nest, and stop ticks and preemption on this CPU alone. A call that
 * would sleep inside one fails with -EPERM. Past INTERRUPTS_OFF_BUDGET the process is ended. */
int interrupts_disable(void);
int interrupts_enable(void);

/* Spinlocks. `create` returns a handle, here and below. A waiter spins, and can be preempted. */
int spinlock_create(const char *name);
int spinlock_lock(int spinlock);
int spinlock_try_lock(int spinlock);
int spinlock_timed_lock(int spinlock, int64_t timeout);
int spinlock_unlock(int spinlock);
int spinlock_destroy(int spinlock);

/* Sleeping mutexes. `flags` is 0 or MUTEX_NO_INHERIT. A lock that would close a cycle fails with
 * -EDEADLK. -EOWNERDEAD means that you now hold a lock whose last holder exited with it. */
int mutex_create(const char *name, unsigned flags);
int mutex_lock(int mutex);
int mutex_try_lock(int mutex);
int mutex_timed_lock(int mutex, int64_t timeout);
int mutex_unlock(int mutex);
int mutex_destroy(int mutex);

/* Semaphores. `flags` may have SEMAPHORE_BINARY and SEMAPHORE_INHERIT. An inheriting semaphore is
 * a pool of `count` units: only a thread that holds one may signal. */
int semaphore_create(const char *name, int count, unsigned flags);
int semaphore_wait(int semaphore);
int semaphore_try_wait(int semaphore);
int semaphore_timed_wait(int semaphore, int64_t timeout);
int semaphore_signal(int semaphore);
int semaphore_value(int semaphore);
int semaphore_destroy(int semaphore);

/* Semaphores that processes share by name. `flags` may have SEMAPHORE_CREATE and
 * SEMAPHORE_EXCLUSIVE. semaphore_destroy closes the handle, and semaphore_unlink frees the name. */
int semaphore_open(const char *name, int count, unsigned flags);
int semaphore_unlink(const char *name);

/* Condition variables, with Mesa signalling. A wait that times out holds the mutex again too. */
int condition_create(const char *name);
int condition_wait(int condition, int mutex);
int condition_timed_wait(int condition, int mutex, int64_t timeout);
int condition_signal(int condition);
int condition_broadcast(int condition);
int condition_destroy(int condition);

/* Futexes: any aligned 32-bit word. A wait sleeps if the word still is `expected`, and else fails
 * with -EAGAIN. A wake returns how many it woke, at most `count`. */
int futex_wait(const volatile void *word, uint32_t expected);
int futex_timed_wait(const volatile void *word, uint32_t expected, int64_t timeout);
int futex_wake(const volatile void *word, int count);

/* Threads. They are the same threads as <pthread.h>'s. Ids count from 1 in each process, and as an
 * argument 0 means the caller. thread_create hands on the caller's base priority and affinity. */
int thread_create(const char *name, void (*function)(void *), void *argument);
int thread_create_at(const char *name, void (*function)(void *), void *argument, int priority,
                     uint32_t cpus);
int thread_join(int thread);
__attribute__((noreturn)) void thread_exit(void);
int thread_self(void);
int thread_yield(void);
int thread_sleep(int64_t duration);
int thread_set_priority(int thread, int priority);
int thread_set_policy(int thread, int policy);
int thread_set_affinity(int thread, uint32_t cpus);
int thread_set_name(int thread, const char *name);
int thread_get_priority(int thread); /* With what it has inherited. */
int thread_get_info(int thread, struct thread_info *info);

/* Processes. argv[0] names the program, and NULL ends argv. A wait returns the exit status. */
int process_spawn(const char *const argv[], unsigned flags);
int process_wait(int process);
int process_try_wait(int process);
int process_timed_wait(int process, int64_t timeout);
int process_kill(int process);
int process_self(void);
__attribute__((noreturn)) void process_exit(int status);

/* Whole pages of zeroed memory, at an address of your choice. */
int memory_map(void *start, size_t size);
int memory_unmap(void *start, size_t size);

/* The machine. A list fills in at most `capacity` entries, and returns how many there are. */
int64_t clock_now(void); /* Monotonic, since boot. */
int cpu_current(void);
int cpu_count(void);
int system_get_info(struct system_info *info);
int thread_list(struct thread_info *infos, int capacity);
int object_list(struct object_info *infos, int capacity);
int program_name(int index, char name[NAME_SIZE]); /* -ENOENT past the last program. */
__attribute__((noreturn)) void power_off(void);

#endif
