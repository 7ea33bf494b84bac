/* The kernel's first steps in C. They end with every CPU in the scheduler. */
#include "arch/x86_64/acpi.h"
#include "arch/x86_64/apic.h"
#include "arch/x86_64/clock.h"
#include "arch/x86_64/smp.h"
#include "kernel/boot.h"
#include "kernel/console/input.h"
#include "kernel/console/output.h"
#include "kernel/entry.h"
#include "kernel/mm/stack.h"
#include "kernel/proc/supervisor.h"
#include "kernel/sched/sched.h"
#include "kernel/sched/seed.h"
#include "kernel/sync/futex.h"
#include "kernel/trace.h"

/* The thread that a CPU runs when it has no other. */
static void idle(void *cpu)
{
    if (cpu == &cpus[0])
        supervisor_start();
    else
        smp_report_started();
    sched_idle();
}

static void cpu_init(int index)
{
    cpus[index].index = index;
    processor_init(index, &cpus[index]);
}

void kernel_main(uint32_t boot_information)
{
    cpu_init(0);
    boot_init(boot_information);
    output_init();
    acpi_init(boot_acpi_pointer());

    boot_release_memory();
    trace_init();
    paging_init();
    page_table_load(kernel_page_table);
    stack_init();

    apic_init_board();
    apic_init();
    seeded = boot_option("seed");
    if (seeded) {
        clock_init_counted();
    } else {
        clock_init();
        calendar_init();
    }
    futex_init();
    smp_start_others();
    input_init();
    sched_start(idle);
}

void kernel_other_cpu_main(void)
{
    cpu_init(cpu_count - 1);
    page_table_load(kernel_page_table);
    apic_init();
    sched_start(idle);
}
