/*
 * The state of the whole machine as one number. It leaves out what only tells how the state was
 * reached: counts of steps, the kernel's statistics, the order of the past, and the time of day,
 * unless the program has looked at that.
 */
#include "simulation.h"
#include "user/explore/check/program/program.h"

static uint64_t add(uint64_t hash, uint64_t value)
{
    return mix(hash + 1, value);
}

/* In the kernel, the search's own frames hold nothing of the thread's but where it is, and much of
 * the past. Above the kernel they have the program's registers. */
HOT uint64_t stack_digest(struct task *task)
{
    if (task->state_hash)
        return task->state_hash;
    const uint64_t *frame = coroutine_frame(task->stack_pointer);
    const uint64_t *unhashed = (const uint64_t *)task->stack_pointer;
    uint64_t hash = add(task->progress, (uintptr_t)task->queue);

    for (; is_on_stack_of(task, frame[0]) && !is_in_program(frame[1]);
         frame = (const uint64_t *)frame[0]) {
        hash = add(hash, frame[1]);
        if (!is_in_kernel_text(frame[1]))
            continue;
        for (unhashed = frame + 2; unhashed < (const uint64_t *)frame[0]; unhashed++)
            hash = add(hash, *unhashed);
    }
    for (; unhashed < (const uint64_t *)task->stack_end; unhashed++)
        hash = add(hash, *unhashed);
    work_done += (task->stack_end - task->stack_pointer) / 2048;
    return task->state_hash = hash | 1;
}

static uint64_t add_task(uint64_t hash, struct task *task)
{
    const struct guest *guest = guest_of(task);
    const struct thread *record = &task->record;
    hash = add(hash, record->id_word | record->fate << 16 | record->has_joiner << 20 |
                         record->cancel_requested << 21 | record->cancel_disabled << 22 |
                         record->held_back << 23 | (uint64_t)record->priority_lock << 32);
    hash = add(hash, (uintptr_t)record->result + (uint64_t)record->ceiling);
    if (guest->has_exited || !task->stack_pointer)
        return hash;
    return add(add(hash, stack_digest(task)),
               (uintptr_t)record->argument + (uintptr_t)record->function +
                   (uintptr_t)record->procedure + guest->is_owed_a_wake);
}

static uint64_t add_processor(uint64_t hash, const struct processor *cpu)
{
    const struct task *task = cpu->task;
    hash =
        add(hash, (uint64_t)task->number | cpu->pending << 16 | cpu->registers.interrupts_on << 20 |
                      cpu->registers.masks_timer << 21 | is_looping(cpu) << 22);
    hash = add(hash, time_from_now(cpu->alarm));
    for (uint32_t i = 0; i < task->buffered; i++)
        hash = add(add(hash, buffer_oldest(task)[i].address), buffer_oldest(task)[i].value);
    return hash;
}

HOT uint64_t machine_digest(void)
{
    bool time_counts = run.last_reading;
    uint64_t hash = add(machine_memory_digest(), machine.library_hash);
    hash =
        add(add(hash, run.output_hash), run.unseen_accesses | (uint64_t)run.spurious_wakeups << 32);
    for_each_guest (task) {
        hash = add_task(hash, task);
        time_counts |= guest_of(task)->counts_on_clock;
    }
    for_each_processor (cpu)
        hash = add_processor(hash, cpu);
    return add(hash, time_counts ? (uint64_t)__machine_now : 0) | 1;
}

static bool is_listed(const struct object *object)
{
    for (int i = 0; i < machine.object_count; i++)
        if (machine.objects[i] == object)
            return true;
    return false;
}

void ordering_note_step(struct task *task)
{
    const struct operation *next = &task->next;
    struct guest *guest = guest_of(task);
    bool is_plain = is_access(next->action) && next->kind != ACCESS_ATOMIC;
    if (is_on_object(next->action) && machine.object_count < OBJECTS_MAX &&
        !is_listed(next->object))
        machine.objects[machine.object_count++] = next->object;
    if (is_plain && !task->has_children && is_on_stack_of(task, next->touches.first.address))
        return;
    for (int i = ACCESS_RUNS - 1; is_plain && !guest->is_in_access_run && i > 0; i--)
        guest->access_runs[i] = guest->access_runs[i - 1];
    guest->access_runs[0] = is_plain ? run.step_count : guest->access_runs[0];
    guest->is_in_access_run = is_plain;
}

/* How many of each thread's latest runs do not happen before the clock. */
static uint64_t add_ignorance(uint64_t hash, const struct clock *clock)
{
    for (int number = 0; number < run.task_count; number++) {
        uint32_t known = clock && number < clock->width ? clock->steps[number] : 0;
        int runs = 0;
        while (runs < ACCESS_RUNS && guests[number].access_runs[runs] > known)
            runs++;
        hash = hash * (ACCESS_RUNS + 1) + (uint64_t)runs;
    }
    return mix(0, hash + 1);
}

HOT uint64_t ordering_digest(void)
{
    uint64_t sum = 0;
    for_each_processor (cpu)
        sum = 2 * sum + writes_blindly(cpu);
    for (int i = 0; plan.races && i < run.task_count; i++)
        if (!guests[i].has_exited)
            sum += add_ignorance((uint64_t)i, tasks[i].clock);
    for (int i = 0; plan.races && i < machine.object_count; i++)
        sum += add_ignorance(machine.objects[i]->address, machine.objects[i]->clock);
    return sum;
}
