/*
 * The lock order. Take locks from the top of this list downwards, and nothing can deadlock.
 *
 *   mutexes     "semaphore names"   "console writer"   "layout" of an address space
 *   spinlocks   "handles"
 *               "scheduler"
 *               "page table" of an address space   "heap"
 *               "pages"
 *               "serial port"
 *
 * A checking build does not read this list. It learns the order from what happens, and panics at
 * the first sign of the opposite one, whether or not that deadlocks. Locks with one name count as
 * one lock. Mutexes that belong to programs are not its concern.
 */
#pragma once

enum lock_style {
    LOCK_SPINS,
    LOCK_SLEEPS
};

struct held_locks {
    int count;
    const char *names[CHECKING ? 40 : 1];
};

void lockorder_record_acquire(enum lock_style style, const char *name);
void lockorder_record_release(enum lock_style style, const char *name);
void lockorder_verify_may_sleep(const char *name);
void lockorder_verify_exit(void);

/* What the primitives call. Outside a checking build these come to nothing. */
#define lockorder_acquire(style, name) (CHECKING ? lockorder_record_acquire(style, name) : (void)0)
#define lockorder_release(style, name) (CHECKING ? lockorder_record_release(style, name) : (void)0)
#define lockorder_may_sleep(name)      (CHECKING ? lockorder_verify_may_sleep(name) : (void)0)
#define lockorder_thread_exits()       (CHECKING ? lockorder_verify_exit() : (void)0)
