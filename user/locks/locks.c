/* What THREADS stands for in the library's copies of the algorithms. */
#include "locks.h"

int lock_threads = LOCK_THREADS_MAX;
