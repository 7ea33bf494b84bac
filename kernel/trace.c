/* Appends events. Each CPU writes only its own buffer, with interrupts off. */
#include "kernel/trace.h"

#include "arch/x86_64/acpi.h"
#include "arch/x86_64/clock.h"
#include "kernel/boot.h"
#include "kernel/mm/page.h"
#include "kernel/proc/process.h"
#include "kernel/sync/irq.h"
#include "lib/string.h"

#define TRACE_VERSION 1
#define TRACE_BYTES   (UINT64_C(64) << 20)

struct trace_event {
    int64_t time;
    uint64_t object;
    int32_t process, thread, wait_result;
    int8_t type, kind, priority, base_priority;
    char name[NAME_SIZE];
};

bool tracing;

/* The host finds this by its name. `events` is a physical address. */
struct {
    uint64_t version, cpus, events, capacity, full;
    struct {
        _Alignas(64) uint64_t recorded;
        uint64_t dropped;
    } counts[CPUS_MAX];
} trace_log;

void trace_init(void)
{
    /* A seeded run always traces, so that asking to see it does not change it. */
    tracing = boot_option("trace") || boot_option("seed");
    if (!tracing)
        return;
    size_t pages = MIN(TRACE_BYTES / PAGE_SIZE, page_count_free() / 8);
    trace_log.version = TRACE_VERSION;
    trace_log.cpus = board.cpu_count;
    trace_log.events = to_physical(page_take_contiguous(&pages));
    trace_log.capacity = pages * PAGE_SIZE / sizeof(struct trace_event) / board.cpu_count;
}

void trace_record(enum trace_type type, const struct thread *thread, enum wait_kind kind,
                  uintptr_t object, const char *name)
{
    irq_disable();
    int cpu = this_cpu()->index;
    uint64_t *recorded = &trace_log.counts[cpu].recorded;

    /* All CPUs stop together: half of a story would mislead. */
    if (trace_log.full || *recorded == trace_log.capacity) {
        trace_log.full = true;
        trace_log.counts[cpu].dropped++;
    } else {
        struct trace_event *event = from_physical(trace_log.events);
        event += cpu * trace_log.capacity + *recorded;
        event->time = clock_now();
        event->object = object;
        event->process = thread->process ? thread->process->id : 0;
        /* Kernel threads have no id, but each has a stack of its own. */
        event->thread = thread->process ? thread->id : (int32_t)((uintptr_t)thread / PAGE_SIZE);
        event->wait_result = thread->wait.result;
        event->type = (int8_t)type;
        event->kind = (int8_t)kind;
        event->priority = (int8_t)thread->priority;
        event->base_priority = (int8_t)thread->base_priority;
        string_copy(event->name, name, sizeof event->name);
        __atomic_store_n(recorded, *recorded + 1, __ATOMIC_RELEASE); /* A panic may stop us. */
    }
    irq_enable();
}
