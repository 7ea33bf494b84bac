/* A program cannot be trusted with `cli`, since nothing could then stop it. So the APIC masks the
 * timer and the devices instead, and the timer becomes a watchdog that outranks the mask. */
#include "arch/x86_64/apic.h"
#include "arch/x86_64/hooks.h"
#include "kernel/core/timer.h"
#include "kernel/proc/user_locks.h"

#define DEPTH_MAX 1000
#define ALARMS    20 /* We count them, as the clock runs on while the host holds the machine up. */

int user_irq_disable(void)
{
    struct task *self = this_task();

    if (self->irq_depth == DEPTH_MAX)
        return -EOVERFLOW;
    sched_lock();
    if (self->irq_depth++ == 0) {
        sched_reserve_cpu(true);
        apic_mask_devices(true);
        timer_suspend();
        self->irq_alarms = 0;
        clock_set_alarm(VECTOR_WATCHDOG, clock_now() + INTERRUPTS_OFF_BUDGET / ALARMS);
    }
    sched_unlock();
    return 0;
}

int user_irq_enable(void)
{
    if (this_task()->irq_depth == 0)
        return -EPERM;
    sched_lock();
    if (--this_task()->irq_depth == 0) {
        timer_resume();
        apic_mask_devices(false);
        sched_reserve_cpu(false);
    }
    sched_unlock();
    return 0;
}

void watchdog_interrupt(void)
{
    struct task *task = this_task();

    if (task->irq_depth == 0)
        return;
    if (task->irq_alarms++ < ALARMS)
        clock_set_alarm(VECTOR_WATCHDOG, clock_now() + INTERRUPTS_OFF_BUDGET / ALARMS);
    else
        user_fault(STATUS_KILLED, "kept interrupts off for more than 2 seconds");
}
