/* A program cannot be trusted with `cli`, since nothing could then stop it. So the APIC masks the
 * timer and the devices instead, and the timer becomes a watchdog that outranks the mask. */
#include "kernel/sync/user_irq.h"

#include "arch/x86_64/apic.h"
#include "arch/x86_64/clock.h"
#include "kernel/entry.h"
#include "kernel/sched/sched.h"
#include "kernel/sched/timer.h"
#include "kernel/sync/irq.h"
#include <interlock/errors.h>

#define DEPTH_MAX 1000

int user_irq_disable(void)
{
    sched_lock();
    struct cpu *cpu = this_cpu();
    int result = cpu->user_irq_depth < DEPTH_MAX ? 0 : -EOVERFLOW;
    if (result == 0 && cpu->user_irq_depth++ == 0) {
        apic_mask_devices(true);
        timer_suspend();
        cpu->user_irq_deadline = clock_now() + INTERRUPTS_OFF_BUDGET;
        clock_set_alarm(VECTOR_WATCHDOG, cpu->user_irq_deadline);
        sched_note_change(); /* A thread that counted on this CPU now needs another. */
    }
    sched_unlock();
    return result;
}

int user_irq_enable(void)
{
    sched_lock();
    struct cpu *cpu = this_cpu();
    int result = cpu->user_irq_depth > 0 ? 0 : -EPERM;
    if (result == 0 && --cpu->user_irq_depth == 0) {
        timer_resume();
        apic_mask_devices(false);
        sched_note_change();
    }
    sched_unlock();
    return result;
}

bool user_irq_is_disabled(void)
{
    irq_disable(); /* Or we might be moved, and look at another thread's CPU. */
    bool disabled = this_cpu()->user_irq_depth;
    irq_enable();
    return disabled;
}

void watchdog_interrupt(void)
{
    const struct cpu *cpu = this_cpu();

    if (!cpu->user_irq_depth)
        return;
    if (clock_now() < cpu->user_irq_deadline)
        clock_set_alarm(VECTOR_WATCHDOG, cpu->user_irq_deadline);
    else
        user_fault(STATUS_KILLED, "kept interrupts off for more than 2 seconds");
}
