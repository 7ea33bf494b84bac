/* What a snapshot of the simulated machine holds. The kernel's own memory is in the undo notes. */
#include "simulation.h"

/* A flush writes with no hook, and so does showing a buffer to its CPU. */
static void note_buffered_words(void)
{
    for_each_processor (cpu)
        for (uint32_t i = 0; i < cpu->task->buffered; i++)
            if (offset_of(buffer_oldest(cpu->task)[i].address) != OUTSIDE)
                undo_note((void *)buffer_oldest(cpu->task)[i].address);
}

RARE bool machine_take_snapshot(void)
{
    if (!snapshot_begin())
        return false;
    snapshot_add(&run, sizeof run);
    snapshot_add(&machine, sizeof machine);
    snapshot_add(&__machine_now, sizeof __machine_now);
    snapshot_add(processor_tasks, plan.cpus * sizeof(uintptr_t));
    for_each_guest (task) {
        snapshot_add(task, sizeof *task);
        snapshot_add(guest_of(task), sizeof(struct guest));
        if (task->stack_pointer && !guest_of(task)->has_exited)
            snapshot_add((void *)task->stack_pointer, task->stack_end - task->stack_pointer);
        if (task->buffered)
            snapshot_add(buffer_oldest(task), task->buffered * sizeof(struct buffered_store));
    }
    memory_add_to_snapshot();
    heap_add_to_snapshot();
    tables_add_to_snapshot();
    note_buffered_words();
    return snapshot_end();
}

void machine_restore_snapshot(void)
{
    snapshot_restore();
    note_buffered_words();
}
