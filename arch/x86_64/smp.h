/* Starting the other CPUs. */
#pragma once

/* Wakes the board's other CPUs one at a time, and counts each in cpu_count as it does. Each calls
 * kernel_other_cpu_main, and must call smp_report_started once it has left the boot stack. */
void smp_start_others(void);
void smp_report_started(void);
