/* What the library's copies of the algorithms share: the number of threads, and the check on it. */
#include "locks.h"
#include <stdio.h>
#include <stdlib.h>

int lock_threads = LOCK_THREADS_MAX;
_Thread_local struct lock_watch lock_watch;

void lock_check_thread(const struct lock_algorithm *lock, int self)
{
    if (lock_threads < 1 || lock_threads > LOCK_THREADS_MAX) {
        fprintf(stderr, "%s_lock: lock_threads must be from 1 to %d, not %d\n", lock->name,
                LOCK_THREADS_MAX, lock_threads);
        abort();
    }
    int served = lock->max_threads < lock_threads ? lock->max_threads : lock_threads;
    if (self < 0 || self >= served) {
        fprintf(stderr, "%s_lock: it serves threads 0 to %d, and thread %d tried to enter\n",
                lock->name, served - 1, self);
        abort();
    }
}
