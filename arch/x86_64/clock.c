/* The clock is the time-stamp counter, and the alarm is the APIC's timer. Neither says how fast it
 * counts, so both are measured against the ACPI timer, whose rate is fixed. */
#include "arch/x86_64/apic.h"
#include "arch/x86_64/registers.h"

#define ACPI_TIMER_HZ   3579545
#define ACPI_TIMER_MASK 0xffffff
#define LONGEST_ALARM   SECONDS(1) /* Keeps the count within 32 bits. */
#define PIT_COUNT       0x40       /* The 8254 data sheet. */
#define PIT_CONTROL     0x43
#define PIT_ONE_SHOT    0x10
#define YEAR_2000       SECONDS(946684800)

struct sample {
    uint64_t cycles;
    uint32_t acpi, apic;
};

static uint64_t boot_cycles;
/* Fixed-point numbers, with 32 bits after the point. */
static uint64_t nanoseconds_per_cycle, apic_steps_per_nanosecond;

/* Reads the three counters at one moment. The host may stop us between two reads, so this keeps
 * the quickest of several attempts. */
static struct sample take_sample(void)
{
    struct sample best = {0};
    uint64_t shortest = UINT64_MAX;

    for (int attempt = 0; attempt < 8; attempt++) {
        struct sample sample;
        sample.cycles = __builtin_ia32_rdtsc();
        sample.acpi = port_read(32, board.timer_port);
        sample.apic = apic_timer_count();
        uint64_t took = __builtin_ia32_rdtsc() - sample.cycles;
        if (took < shortest) {
            shortest = took;
            best = sample;
        }
    }
    return best;
}

void clock_init(void)
{
    apic_timer_start(VECTOR_TIMER, UINT32_MAX);
    struct sample first = take_sample(), last;
    uint64_t elapsed;
    do {
        last = take_sample();
        elapsed = ((last.acpi - first.acpi) & ACPI_TIMER_MASK) * SECONDS(1) / ACPI_TIMER_HZ;
    } while (elapsed < MILLISECONDS(10));
    apic_timer_start(VECTOR_TIMER, 0);

    boot_cycles = first.cycles;
    nanoseconds_per_cycle = (elapsed << 32) / (last.cycles - first.cycles);
    apic_steps_per_nanosecond = ((uint64_t)(first.apic - last.apic) << 32) / elapsed;
}

void clock_init_counted(void)
{
    nanoseconds_per_cycle = UINT64_C(1) << 32; /* Both count QEMU's nanoseconds. */
    apic_steps_per_nanosecond = nanoseconds_per_cycle / 16;
    board.boot_time = YEAR_2000;

    /* GRUB waited for its disk as long as the host took, and QEMU changes CPUs whenever any timer
     * expires. So stop the firmware's timer, and halt, which restarts QEMU's own unless its main
     * thread skips to that timer first. The longest alarm leaves QEMU some 680 turns to do it. */
    port_write(8, PIT_CONTROL, PIT_ONE_SHOT);
    port_write(8, PIT_COUNT, 1);
    apic_timer_start(VECTOR_RESCHEDULE, UINT32_MAX);
    cpu_await_interrupt();
    interrupts_off();
    boot_cycles = __builtin_ia32_rdtsc();
}

void clock_skip_to(int64_t when)
{
    int64_t gap = when - clock_now();
    boot_cycles -= gap > 0 ? gap : 0;
}

int64_t clock_now(void)
{
    unsigned __int128 cycles = __builtin_ia32_rdtsc() - boot_cycles;
    return (int64_t)(cycles * nanoseconds_per_cycle >> 32);
}

void clock_set_alarm(enum vector vector, int64_t when)
{
    int64_t delay = when - clock_now();
    delay = delay < 0 ? 0 : delay > LONGEST_ALARM ? LONGEST_ALARM : delay;
    apic_timer_start(vector, (delay * apic_steps_per_nanosecond >> 32) + 1);
}
