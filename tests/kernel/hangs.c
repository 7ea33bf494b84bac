/* Ways to hang the kernel, for the report that the host then makes. Most need two CPUs. */
#include "kernel/console/console.h"
#include "tests/kernel/test.h"

static struct spinlock damaged = {.name = "damaged", .holder = 0xbad};
static struct {
    int before;
    struct spinlock lock;
} shelves[2] = {[1].lock.name = "shelf"};

static volatile int arrivals;
static struct spinlock *volatile shared;

/* With interrupts off, so that the two threads stay on different CPUs. */
static bool arrives_first(void)
{
    interrupts_off();
    return __atomic_fetch_add(&arrivals, 1, __ATOMIC_SEQ_CST) == 0;
}

static void hold_or_wait(void)
{
    if (arrives_first()) {
        struct spinlock on_stack = {.name = "on a stack"};
        spin_lock(&shelves[1].lock); /* shelf */
        spin_lock(&on_stack);        /* stack */
        shared = &on_stack;
        while (shared) /* spin */
            ;
    }
    while (!shared)
        ;
    spin_lock(shared); /* wait */
    panic("the lock was free");
}

KERNEL_TEST(hang_with_spinlocks)
{
    test_on_threads(2, hold_or_wait);
}

static void halt_or_wait(void)
{
    if (arrives_first())
        for (;;)
            cpu_halt();
    spin_lock(&damaged); /* damaged */
    panic("the lock was free");
}

KERNEL_TEST(hang_with_damaged_spinlock)
{
    test_on_threads(2, halt_or_wait);
}

KERNEL_TEST(hang_with_endless_report)
{
    interrupts_off();
    for (;;)
        print("%200s\n", "again"); /* endless */
}
