/*
 * One turn of a spin loop. Spinning helps only while the thread that we wait for is running. It
 * may be waiting for this very CPU, so now and then we yield. Or QEMU may have more CPUs than the
 * host has cores, and ours keeps that thread's off the host; only a halted CPU gives its core back,
 * so more rarely we nap.
 */
#include "locks.h"
#include <interlock.h>

#define TURNS_PER_YIELD 4
#define TURNS_PER_NAP   128
#define NAP             MICROSECONDS(20)

void spin_wait(void)
{
    static _Thread_local unsigned turns;

    if (lock_watch.on_spin)
        lock_watch.on_spin();

    turns++;
    if (turns % TURNS_PER_NAP == 0)
        thread_sleep(NAP);
    else if (turns % TURNS_PER_YIELD == 0)
        thread_yield();
    else
        __builtin_ia32_pause();
}
