/* What a seed decides, and what must not be left to QEMU if a run is to repeat. */
#include "kernel/sched/seed.h"

#include "arch/x86_64/apic.h"
#include "arch/x86_64/clock.h"
#include "kernel/boot.h"
#include "kernel/sched/sched.h"
#include "kernel/sched/timer.h"

bool seeded;

static int64_t draw_below(int64_t limit)
{
    static uint64_t state;
    state = (state ?: boot_option_number("seed") + 1) * 6364136223846793005 + 1442695040888963407;
    return (int64_t)((state ^ state >> 32) * 0x9e3779b97f4a7c15 >> 32) % limit;
}

int64_t seed_draw_tick(void)
{
    /* Turns grow with a thread's age: a tiny program is cut often, and a long one stays fast. */
    int64_t longest = MIN(MICROSECONDS(32) + sched_cpu_time(this_cpu()->thread) / 8, TICK);
    int64_t length = draw_below(longest);
    return MICROSECONDS(1) + (length >> draw_below(4));
}

/* Making a thread takes longer than a tiny one lives, so without this no two would ever meet. */
void seed_favour_creator(void)
{
    if (draw_below(8) > 0)
        this_cpu()->next_tick = clock_now() + TICK;
}

/* QEMU would skip it too if all CPUs halted, but from another host thread, which races them. */
void seed_skip_idle_time(void)
{
    int64_t first = TIMEOUT_NEVER;
    list_for_each (struct thread, thread, &all_threads, all_link) {
        if (thread->state != THREAD_BLOCKED)
            return;
        first = MIN(first, thread->wait.deadline);
    }
    if (first > TIMEOUT_NEVER / 2)
        return;
    clock_skip_to(first);
    for_each_cpu (cpu)
        apic_send(cpu->index, VECTOR_TIMER); /* Their alarms are now late. */
}
