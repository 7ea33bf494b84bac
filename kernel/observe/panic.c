/* Panics, and the kernel backtraces that they print. */
#include "arch/x86_64/apic.h"
#include "arch/x86_64/hooks.h"
#include "kernel/mm/allocators.h"
#include "kernel/observe/internal.h"

/* What every function's first two instructions leave on the stack. */
struct stack_frame {
    const struct stack_frame *caller;
    uintptr_t return_address;
};

static bool is_on_kernel_stack(const struct stack_frame *frame)
{
    extern const char kernel_end[]; /* The boot stacks are in the kernel's image. */
    uintptr_t address = (uintptr_t)frame, top = this_thread() ? (uintptr_t)(this_task() + 1) : 0;
    return address % sizeof *frame == 0 &&
           ((address >= top - STACK_SIZE && address < top) ||
            (address >= KERNEL_BASE && address < (uintptr_t)kernel_end));
}

void backtrace_take(struct backtrace *trace)
{
    const struct stack_frame *frame = __builtin_frame_address(0);

    *trace = (struct backtrace){0};
    for (size_t i = 0; i < ARRAY_SIZE(trace->calls) && is_on_kernel_stack(frame); i++) {
        if (frame->return_address <= KERNEL_BASE)
            break;
        trace->calls[i] = frame->return_address - 1; /* Back inside the call instruction. */
        frame = frame->caller;
    }
}

void backtrace_print(const struct backtrace *trace)
{
    for (size_t i = 0; i < ARRAY_SIZE(trace->calls) && trace->calls[i]; i++)
        print("  " MARK("frame kernel 0x%lx") "\n", trace->calls[i]);
}

static int stopped_cpus;

void panic_stop_this_cpu(void)
{
    __atomic_fetch_add(&stopped_cpus, 1, __ATOMIC_SEQ_CST);
    cpu_halt();
}

void panic_begin(void)
{
    static volatile uintptr_t first_cpu;

    interrupts_off();
    compare_and_swap(&first_cpu, 0, (uintptr_t)this_cpu());
    if (first_cpu != (uintptr_t)this_cpu())
        cpu_halt();
    /* Until this arrives, a CPU may still print. One that is only starting never answers. */
    apic_stop_others();
    int64_t deadline = clock_now() + SECONDS(1);
    while (stopped_cpus < cpu_count - 1 && clock_now() < deadline)
        cpu_pause();
    output_seize();
}

void panic(const char *format, ...)
{
    static int depth;

    panic_begin();
    if (depth++ > 0) /* The first panic has itself failed. */
        cpu_halt();

    va_list arguments;
    va_start(arguments, format);
    print("panic: ");
    print_list(format, arguments);
    va_end(arguments);
    print("\n  on CPU %d, in thread \"%s\"\n", this_cpu()->index,
          this_thread() ? this_thread()->name : "boot");

    struct backtrace trace;
    backtrace_take(&trace);
    backtrace_print(&trace);
    power_off(STATUS_FAILED_TO_RUN);
}
