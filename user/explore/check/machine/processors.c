/* A CPU's step, and what the kernel can ask of its CPU. */
#include "simulation.h"

struct machine machine;
struct guest guests[TASK_SLOTS];
struct task *processor_tasks[MACHINE_CPUS_MAX];
struct registers *__machine_registers;
int64_t __machine_now;

static bool is_idle(const struct task *task)
{
    return task->number >= TASKS_MAX;
}

/* The kernel's tables take long to set up, so that is done in the first schedule alone. */
static void boot(void)
{
    static bool is_set_up;
    int count = (int)plan.cpus;
    if (!is_set_up) {
        machine_require_room();
        __machine_quietly(__kernel_set_up, &count);
        machine_forget_writes();
        snapshots_forget();
        machine.accesses = machine.accesses_before_step = 0;
        is_set_up = true;
    }
    __kernel_boot(index_of(running()), current->number);
}

void machine_add_task(struct task *task)
{
    clear_bytes(guest_of(task), sizeof(struct guest));
    guest_of(task)->instruction.action = ACTION_RESUME;
    guest_of(task)->is_at_instruction = true;
    guest_of(task)->kernel_depth = 1;
}

void machine_reset(void)
{
    undo_all();
    is_quiet = false;
    clear_bytes(&machine, sizeof machine);
    machine.last_cpu = plan.cpus > 1;
    __machine_now = bounds.clock_start;
    for_each_processor (cpu) {
        cpu->alarm = TIMEOUT_NEVER;
        cpu->task = processor_tasks[index_of(cpu)] = task_create_idle(index_of(cpu));
        task_launch(cpu->task, 0, 0);
    }
}

/* A thread is born in the section of the one that switched to it. */
static void begin_thread(struct guest *guest)
{
    guest->has_begun = guest->section_found_on = true;
    guest->section_depth = 1;
    guest->begin();
}

void machine_begin_task(void)
{
    if (is_idle(current))
        boot();
    else
        begin_thread(guest_of(current));
}

void __machine_enter_program(void)
{
    guest_of(current)->kernel_depth = 0;
    __machine_registers->interrupts_on = true;
    machine.booted = (int)plan.cpus;
    task_suspend();
    ((void (*)(uintptr_t))current->entry)(current->argument);
    __builtin_unreachable();
}

int __machine_task_for(uintptr_t argument)
{
    return argument ? ((struct task *)(argument - offsetof(struct task, record)))->number : 0;
}

RARE static void take_interrupt(struct guest *guest)
{
    enum interrupt interrupt = exchange(&guest->interrupt, 0);
    struct operation interrupted = guest->instruction;
    bool was_at_instruction = guest->is_at_instruction;

    __machine_registers->interrupts_on = false;
    guest->handler_depth++;
    __kernel_interrupt(interrupt, guest->kernel_depth++ == 0);
    guest->kernel_depth--;
    guest->handler_depth--;
    __machine_registers->interrupts_on = true;
    guest->instruction = interrupted;
    guest->is_at_instruction = was_at_instruction;
}

/* A thread comes here each time that it has been chosen. */
bool machine_took_interrupt(void)
{
    struct guest *guest = guest_of(current);
    if (!guest->interrupt)
        return false;
    take_interrupt(guest);
    return guest->instruction.action != ACTION_HALT || !guest->is_at_instruction;
}

void await_instruction(const struct operation *instruction)
{
    struct guest *guest = guest_of(current);
    running()->has_stored = false;
    guest->instruction = *instruction;
    guest->is_at_instruction = true;
    task_suspend();
    guest->instruction = (struct operation){0};
    guest->is_at_instruction = false;
}

void __machine_let_interrupt(void)
{
    if (!is_quiet)
        await_instruction(&(struct operation){.action = ACTION_DISABLE});
}

void __machine_halt(void)
{
    __machine_note(NOTE_HALT, NULL, 0);
    running()->must_drain = true;
    machine.booted += machine.booted < (int)plan.cpus;
    await_instruction(&(struct operation){.action = ACTION_HALT});
}

/* The write to the interrupt controller comes after the CPU's earlier stores. */
void __machine_send(int cpu, enum interrupt interrupt)
{
    __machine_note(NOTE_SEND, (void *)(uintptr_t)interrupt, cpu);
    machine.processors[cpu].pending |= interrupt;
    running()->must_drain = true;
}

void __machine_set_alarm(int64_t when)
{
    running()->alarm = when;
    running()->armed_at = run.step_count;
}

/* Threads of different priorities on one CPU need no lock, if each gives way only in its own system
 * calls. An interrupt orders nothing, as it could have come at another time. */
static void order_by_switch(struct processor *cpu, struct task *next)
{
    if (machine.has_priorities && !is_idle(current) && guest_of(current)->handler_depth == 0)
        clock_join(&cpu->switch_clock, current->clock);
    if (!is_idle(next))
        clock_join(&next->clock, cpu->switch_clock);
}

void __machine_start(int number, void *thread)
{
    guests[number].thread = thread;
}

void __machine_switch(int number, void *thread, void (*begin)(void))
{
    struct processor *cpu = running();
    struct task *next = &tasks[number];
    struct guest *own = guest_of(current);

    for_each_processor (other)
        if (other != cpu && other->task == next)
            __machine_find("runs-twice", NULL);
    if (guest_of(next)->has_exited)
        __machine_find("runs-after-exit", NULL);
    cpu->registers.thread = guest_of(next)->thread = thread;
    guest_of(next)->begin = begin;
    if (next == current && !own->has_begun)
        begin_thread(own); /* The CPU's boot stack is its idle thread's. */
    if (next == current)
        return;

    __machine_note(NOTE_SWITCH, NULL, number);
    order_by_switch(cpu, next);
    if (__kernel_look_at(own->thread).fate == FATE_HAS_EXITED) {
        if (current->state != TASK_ENDED && !run.exit_at)
            __machine_find("exits-unasked", NULL);
        own->has_exited = true;
        current->state = TASK_ENDED;
    }
    cpu->task = processor_tasks[index_of(cpu)] = next;
    cpu->must_drain = true;
    await_instruction(&(struct operation){.action = ACTION_RESUME});
}

long __machine_system_call(long number, long a, long b, long c, long d)
{
    guest_of(current)->kernel_depth++;
    __machine_registers->interrupts_on = false;
    long result = __kernel_system_call(number, a, b, c, d);
    __machine_registers->interrupts_on = true;
    guest_of(current)->kernel_depth--;
    return result;
}

/* A locked instruction waits for the store buffer, and so does a store that cannot go there. */
static bool waits_for_buffer(const struct task *task, const struct operation *next)
{
    if (next->action == ACTION_FENCE)
        return next->order == __ATOMIC_SEQ_CST;
    if (!is_access(next->action) || next->action == ACTION_READ)
        return false;
    if (!goes_to_buffer(task, next))
        return next->kind == ACCESS_ATOMIC || task->has_children ||
               !is_on_stack_of(task, next->touches.first.address);
    cuts |= task->buffered == STORE_BUFFER_SIZE ? CUT_STORE_BUFFER : 0;
    return task->buffered == STORE_BUFFER_SIZE;
}

RARE static void flush_oldest(struct task *task)
{
    note_flush(buffer_oldest(task));
    buffer_flush(task);
}

static void drain(struct task *task)
{
    while (task->buffered)
        flush_oldest(task);
}

static void resume(struct task *task)
{
    task->state_hash = 0;
    if (task->buffered)
        buffer_show(task);
    task_resume(task);
    note_finish();
    if (task->buffered)
        buffer_hide(task);
}

static void step_instruction(struct task *task, struct step *step)
{
    const struct operation *instruction = &guest_of(task)->instruction;
    step->action = instruction->action;
    step->pc = instruction->pc;
    step->touches = instruction->touches;
    resume(task);
}

HOT static void step_program(struct task *task, int option)
{
    const struct operation *next = &task->next;
    bool is_ghost = is_on_object(next->action);
    task->clock->time = __machine_now;
    if (next->action == ACTION_LIBRARY)
        machine.library_hash = mix(machine.library_hash + 1, (uint64_t)task->number);
    if (next->action == ACTION_EXIT && !task->status)
        check_for_cycle_at_exit();
    check_against_model(task);
    if (is_ghost && !next->failure)
        guest_of(task)->last_success = machine.last_object_change = run.step_count;
    if (is_ghost && next->failure && next->timeout == 0) {
        guest_of(task)->last_busy = next->object;
        guest_of(task)->last_busy_at = run.step_count;
    }
    ordering_note_step(task);

    bool ends_badly = task->status;
    step_thread(task, option);
    note_finish();
    run.stopped |= ends_badly;
    if (present_step()->has_effect)
        machine.idle_ticks = 0;
}

RARE static void step_interrupt(struct processor *cpu, enum move move)
{
    unsigned interrupt = INTERRUPT_TIMER;
    if (move == MOVE_INTERRUPT) {
        interrupt = cpu->pending & INTERRUPT_RESCHEDULE ?: INTERRUPT_TIMER;
        cpu->pending &= ~interrupt;
    } else {
        check_for_machine_livelock();
        check_for_late_alarm();
        check_for_late_preemption();
        check_for_survivor(cpu->task);
        int64_t when = move == MOVE_TIMEOUT ? first_deadline() : cpu->alarm;
        __machine_now = when > __machine_now ? when : __machine_now;
        cpu->alarm = TIMEOUT_NEVER;
        cpu->ticked_at = run.step_count;
        machine.idle_ticks++;
    }
    present_step()->action = ACTION_INTERRUPT;
    if (run.stopped)
        return;
    __machine_note(NOTE_INTERRUPT, (void *)next_of(cpu->task)->pc, interrupt);
    cpu->registers.has_acted = cpu->has_shown = true;
    loop_forget(cpu);
    drain(cpu->task);
    guest_of(cpu->task)->interrupt = interrupt;
    resume(cpu->task);
}

static void step_cpu(struct processor *cpu, int option)
{
    struct task *task = cpu->task;
    struct guest *guest = guest_of(task);
    struct step *step = present_step();
    enum move move = move_chosen(cpu, &option);

    machine.streak =
        index_of(cpu) == machine.last_cpu && machine.streak < QUANTUM ? machine.streak + 1 : 1;
    machine.last_cpu = index_of(cpu);
    guest->last_step = run.step_count;
    if (move != MOVE_PROCEED) {
        step_interrupt(cpu, move);
    } else {
        const struct operation *next = next_of(task);
        if (guest->handler_depth == 0)
            guest->last_own_step = run.step_count;
        if (plan.tso && waits_for_buffer(task, next))
            drain(task);
        note_chances(cpu);
        loop_note_step(cpu, next);
        if (guest->is_at_instruction) {
            step_instruction(task, step);
        } else {
            foresee_operation(task, step);
            step_program(task, option);
        }
    }
    if (exchange(&cpu->must_drain, false))
        drain(task);
    loop_note_arrival(cpu);
}

void machine_step(struct choice choice)
{
    struct processor *cpu = &machine.processors[choice.actor >> plan.tso];
    struct step *step = present_step();

    clear_bytes(step, sizeof *step);
    step->actor = (uint16_t)choice.actor;
    step->option = (uint16_t)choice.option;
    step->task = (uint16_t)cpu->task->number;
    __machine_registers = &cpu->registers;
    current = cpu->task;
    machine.accesses_before_step = machine.accesses;
    story_begin_step();
    if (is_buffer(choice.actor)) {
        const struct buffered_store *oldest = buffer_oldest(current);
        step->action = ACTION_FLUSH;
        step->pc = oldest->pc;
        step->touches.first = (struct range){oldest->address, oldest->size, true};
        cpu->has_shown = true;
        flush_oldest(current);
    } else {
        step_cpu(cpu, choice.option);
    }
    work_done += 1 + (machine.accesses - machine.accesses_before_step) / ACCESSES_PER_STEP;
}

const struct operation *cpu_next_operation(int index)
{
    return next_of(machine.processors[index].task);
}
