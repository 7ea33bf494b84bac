/* The scheduler, as a program sees it. A case that needs a second CPU does nothing without one. */
#include "cases.h"

static volatile int turn;
static volatile bool stop;

static void spin_until_stopped(void *unused)
{
    (void)unused;
    for (turn = 1; !stop;)
        continue;
}

CASE(a_spinning_thread_is_preempted)
{
    OK(thread_set_affinity(0, 1));
    turn = 0, stop = false;
    int spinner = start(spin_until_stopped, 0);
    while (turn == 0) /* Neither thread enters the kernel by itself. */
        continue;
    stop = true;
    OK(thread_join(spinner));
}

/* Nothing preempts a FIFO thread at the top priority, so each needs a CPU to itself. */
static void pass_the_turn(void *self)
{
    OK(thread_set_policy(0, POLICY_FIFO));
    for (int round = 0; round < 10; round++) {
        while (turn % 2 != (long)self)
            __builtin_ia32_pause();
        EXPECT_EQUAL(cpu_current(), (long)self);
        turn++;
    }
}

CASE(two_cpus_run_at_once)
{
    if (cpu_count() < 2)
        return;
    turn = 0;
    int second = start_at(pass_the_turn, 1, PRIORITY_MAX, 2);
    int first = start_at(pass_the_turn, 0, PRIORITY_MAX, 1);
    OK(thread_join(first));
    OK(thread_join(second));
    EXPECT_EQUAL(turn, 20);
}

CASE(affinity_moves_a_thread_at_once)
{
    for (int cpu = cpu_count() - 1; cpu >= 0; cpu--) {
        OK(thread_set_affinity(0, 1U << cpu));
        EXPECT_EQUAL(cpu_current(), cpu);
    }
}

static void note(void *digit)
{
    turn = turn * 10 + (int)(long)digit;
}

CASE(the_highest_ready_thread_runs)
{
    OK(thread_set_affinity(0, 1));
    OK(thread_set_policy(0, POLICY_FIFO));
    OK(thread_set_priority(0, 50));
    turn = 0;
    int threads[] = {start_at(note, 5, 10, 1), start_at(note, 3, 20, 1), start_at(note, 4, 20, 1),
                     start_at(note, 1, 60, 1)};
    note((void *)2);
    OK(thread_set_priority(0, 0));
    EXPECT_EQUAL(turn, 12345);
    for (int i = 0; i < 4; i++)
        OK(thread_join(threads[i]));
}

static void set_stop(void *unused)
{
    (void)unused;
    stop = true;
}

CASE(a_ready_thread_takes_the_cpu_of_a_lower_one)
{
    if (cpu_count() < 2)
        return;
    OK(thread_set_affinity(0, 1));
    OK(thread_set_policy(0, POLICY_FIFO));
    OK(thread_set_priority(0, 50));
    turn = 0, stop = false;
    int low = start_at(spin_until_stopped, 0, 10, 2);
    while (turn == 0)
        __builtin_ia32_pause();
    int middle = start_at(set_stop, 0, 20, 3);
    while (!stop) /* We keep CPU 0, and no tick moves the FIFO thread on CPU 1. */
        __builtin_ia32_pause();
    OK(thread_join(low));
    OK(thread_join(middle));
}

static void sleep_then_stop(void *unused)
{
    OK(thread_sleep(MILLISECONDS(20)));
    set_stop(unused);
}

CASE(an_interrupt_off_section_does_not_hold_up_other_cpus_timeouts)
{
    if (cpu_count() < 2)
        return;
    OK(thread_set_affinity(0, 1));
    stop = false;
    int sleeper = start_at(sleep_then_stop, 0, 10, 1); /* Sets its alarm on this CPU. */
    thread_set_affinity(sleeper, 2);
    OK(interrupts_disable());
    while (!stop)
        __builtin_ia32_pause();
    OK(interrupts_enable());
    OK(thread_join(sleeper));
}

static _Thread_local long own = 7;

static void keep_own_state(void *seed)
{
    double value = (double)(long)seed, twin = value;
    unsigned control = 0x1f80 | (long)seed << 13; /* A rounding mode of its own. */

    EXPECT_EQUAL(own, 7);
    own = (long)seed;
    __builtin_ia32_ldmxcsr(control);
    /* Until it has been preempted a few times with `value` in a register. */
    for (uint64_t end = info_of(0).switches + 3; info_of(0).switches < end && !stop;)
        for (int i = 0; i < 100000; i++)
            __asm__ volatile("" : "+x"(value));
    stop = true;
    EXPECT(value == twin);
    EXPECT_EQUAL(__builtin_ia32_stmxcsr() & ~0x3fU, control);
    EXPECT_EQUAL(own, (long)seed);
}

CASE(each_thread_has_its_own_sse_state_and_tls)
{
    OK(thread_set_affinity(0, 1));
    stop = false;
    int threads[] = {start(keep_own_state, 1), start(keep_own_state, 2), start(keep_own_state, 3)};
    for (int i = 0; i < 3; i++)
        OK(thread_join(threads[i]));
}

static void change_rounding_and_yield(void *mode)
{
    unsigned sse = 0x1f80 | (long)mode << 13;
    unsigned short x87 = 0x37f | (long)mode << 10, seen;

    __builtin_ia32_ldmxcsr(sse);
    __asm__ volatile("fldcw %0" ::"m"(x87));
    for (int i = 0; i < 10; i++) {
        thread_yield();
        __asm__ volatile("fnstcw %0" : "=m"(seen));
        EXPECT_EQUAL(seen, x87);
        EXPECT_EQUAL(__builtin_ia32_stmxcsr() & ~0x3fU, sse);
    }
}

CASE(rounding_modes_last_across_a_system_call)
{
    OK(thread_set_affinity(0, 1));
    int threads[] = {start(change_rounding_and_yield, 1), start(change_rounding_and_yield, 2)};
    OK(thread_join(threads[0]));
    OK(thread_join(threads[1]));
}

static int x87_exception_flags(void)
{
    unsigned short status;
    __asm__ volatile("fnstsw %0" : "=m"(status));
    return status & 0xff;
}

static void divide_and_yield(void *divisor)
{
    const int zero_divide_flag = 4;
    volatile long double quotient = 1;

    quotient /= (long)divisor;
    for (int i = 0; i < 10; i++) {
        thread_yield();
        EXPECT_EQUAL(x87_exception_flags(), divisor ? 0 : zero_divide_flag);
    }
}

CASE(x87_exception_flags_stay_with_their_thread)
{
    OK(thread_set_affinity(0, 1));
    int threads[] = {start(divide_and_yield, 0), start(divide_and_yield, 1)};
    OK(thread_join(threads[0]));
    OK(thread_join(threads[1]));
}

static void spin_with_x87_stack_full(void *unused)
{
    __asm__ volatile(".rept 8; fld1; .endr");
    spin_until_stopped(unused);
    __asm__ volatile("fninit");
}

CASE(a_preempted_thread_leaves_nothing_on_the_x87_stack)
{
    volatile long double half = 0.5L;

    OK(thread_set_affinity(0, 1));
    turn = 0, stop = false;
    int spinner = start(spin_with_x87_stack_full, 0);
    while (turn == 0)
        thread_yield();
    unsigned char state[512] __attribute__((aligned(16)));
    __asm__ volatile("fxsave64 %0" : "=m"(state));
    EXPECT_EQUAL(state[4], 0); /* A bit for each register that is in use. */
    EXPECT(half + half == 1);
    stop = true;
    OK(thread_join(spinner));
}

CASE(the_clock_never_goes_back_and_a_sleep_is_never_short)
{
    int64_t last = clock_now();
    for (int i = 0; i < 16; i++) {
        OK(thread_set_affinity(0, 1U << i % cpu_count()));
        OK(thread_sleep(MICROSECONDS(100) * i));
        int64_t now = clock_now();
        EXPECT(now - last >= MICROSECONDS(100) * i);
        last = now;
    }
}
