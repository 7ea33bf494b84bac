/*
 * What each CPU can do next, and what it usually does. A CPU's moves are its options to the search.
 * The first is to take an interrupt that is due, or else to go on.
 */
#include "simulation.h"

#define IDLE_TICKS_MAX 8 /* After so many to no purpose, time leaps to the first timeout. */

static unsigned deliverable(const struct processor *cpu)
{
    unsigned masked = cpu->registers.masks_timer ? INTERRUPT_TIMER : 0;
    return cpu->registers.interrupts_on ? cpu->pending & ~masked : 0;
}

static bool can_ring(const struct processor *cpu)
{
    return cpu->registers.interrupts_on && !cpu->registers.masks_timer &&
           cpu->alarm != TIMEOUT_NEVER;
}

/* Time passes only when an alarm rings, so one that has long been set must get its turn. */
static bool is_overdue(const struct processor *cpu)
{
    return can_ring(cpu) && run.step_count - cpu->armed_at >= QUANTUM * plan.cpus;
}

static bool can_proceed(const struct processor *cpu)
{
    return !is_halted(cpu) && !(cpu->is_parked && is_looping(cpu));
}

/* The CPUs boot one after the other, and the first CPU last, as it starts the program. */
static bool must_wait_for_boot(const struct processor *cpu)
{
    int next = machine.booted + 1 == (int)plan.cpus ? 0 : machine.booted + 1;
    return machine.booted < (int)plan.cpus && index_of(cpu) != next;
}

bool cpu_can_step(int index)
{
    const struct processor *cpu = &machine.processors[index];
    return !must_wait_for_boot(cpu) && (can_proceed(cpu) || deliverable(cpu) || can_ring(cpu));
}

bool cpu_is_waiting(int index)
{
    const struct processor *cpu = &machine.processors[index];
    return !deliverable(cpu) && !is_overdue(cpu) && (is_halted(cpu) || is_looping(cpu));
}

/* Whatever the others can do before the program ends, they get the chance to. */
bool cpu_is_reluctant(int index)
{
    const struct processor *cpu = &machine.processors[index];
    return cpu_is_waiting(index) || next_of(cpu->task)->action == ACTION_EXIT;
}

int64_t first_deadline(void)
{
    int64_t first = TIMEOUT_NEVER;
    for (int i = 0; i < run.task_count; i++) {
        int64_t deadline = guests[i].thread && !guests[i].has_exited
                               ? __kernel_look_at(guests[i].thread).deadline
                               : TIMEOUT_NEVER;
        first = deadline < first ? deadline : first;
    }
    return first < TIMEOUT_NEVER / 2 ? first : TIMEOUT_NEVER;
}

static int list_alarms(const struct processor *cpu, enum move *moves)
{
    int64_t deadline = first_deadline();
    bool can_leap = deadline != TIMEOUT_NEVER && deadline > cpu->alarm && deadline > __machine_now;
    bool leaps_first = can_leap && machine.idle_ticks > IDLE_TICKS_MAX;
    moves[0] = leaps_first ? MOVE_TIMEOUT : MOVE_ALARM;
    moves[1] = leaps_first ? MOVE_ALARM : MOVE_TIMEOUT;
    return 1 + can_leap;
}

/* An operation of the model that has several options is there as often. */
static int list_moves(const struct processor *cpu, enum move moves[CHOICES_MAX])
{
    int count = 0;
    if (deliverable(cpu))
        moves[count++] = MOVE_INTERRUPT;
    if (is_overdue(cpu))
        count += list_alarms(cpu, &moves[count]);
    if (can_proceed(cpu))
        for (int options = guest_of(cpu->task)->is_at_instruction ? 1
                                                                  : task_option_count(cpu->task);
             options > 0; options--)
            moves[count++] = MOVE_PROCEED;
    if (can_ring(cpu) && !is_overdue(cpu))
        count += list_alarms(cpu, &moves[count]);
    return count;
}

int cpu_option_count(int index)
{
    enum move moves[CHOICES_MAX];
    return list_moves(&machine.processors[index], moves);
}

bool cpu_can_tick(int index, int *option)
{
    const struct processor *cpu = &machine.processors[index];
    enum move moves[CHOICES_MAX];
    int count = guest_of(cpu->task)->kernel_depth == 0 ? list_moves(cpu, moves) : 0;
    for (*option = 0; *option < count && moves[*option] != MOVE_ALARM;)
        ++*option;
    return *option < count;
}

enum move move_chosen(const struct processor *cpu, int *option)
{
    if (*option == 0 && !deliverable(cpu) && !is_overdue(cpu) && can_proceed(cpu))
        return MOVE_PROCEED;
    enum move moves[CHOICES_MAX];
    list_moves(cpu, moves);
    int chosen = *option;
    for (*option = 0; *option < chosen && moves[chosen - *option - 1] == moves[chosen];)
        ++*option;
    return moves[chosen];
}

static struct processor *after(const struct processor *cpu)
{
    return &machine.processors[index_of(cpu) + 1 == (int)plan.cpus ? 0 : index_of(cpu) + 1];
}

static int actor_of_cpu(const struct processor *cpu)
{
    return index_of(cpu) << plan.tso;
}

/* The buffer that holds a store for which the CPU's loop is waiting, or NOBODY. */
static int awaited_buffer(const struct processor *cpu)
{
    for_each_processor (other)
        for (int i = 0; other != cpu && i < cpu->look_count; i++)
            if (buffer_covers(other->task, &cpu->looks[i].range))
                return actor_of_cpu(other) + 1;
    return NOBODY;
}

/* When no CPU is eager: first what is under way, and only then the passing of time. */
static int last_resort(const struct processor *last)
{
    for_each_processor (cpu)
        if (cpu->task->buffered)
            return actor_of_cpu(cpu) + 1;
    const struct processor *cpu = last, *first_to_ring = NULL;
    do {
        cpu = after(cpu);
        if (must_wait_for_boot(cpu))
            continue;
        if (can_proceed(cpu))
            return actor_of_cpu(cpu);
        if (can_ring(cpu) && (!first_to_ring || cpu->alarm < first_to_ring->alarm))
            first_to_ring = cpu;
    } while (cpu != last);
    return first_to_ring ? actor_of_cpu(first_to_ring) : NOBODY;
}

/* The last CPU goes on for as long as it can and wants to, and then the next in a circle. */
int machine_usual_actor(void)
{
    const struct processor *last = &machine.processors[machine.last_cpu];
    bool is_turn_over = machine.streak >= QUANTUM;
    if (is_turn_over && last->task->buffered)
        return actor_of_cpu(last) + 1;

    const struct processor *cpu = is_turn_over ? after(last) : last;
    for (unsigned tried = 0; tried < plan.cpus; tried++, cpu = after(cpu)) {
        if (must_wait_for_boot(cpu))
            continue;
        if (!cpu_is_reluctant(index_of(cpu)) || (is_turn_over && can_proceed(cpu)))
            return actor_of_cpu(cpu);
        int buffer = plan.tso && is_looping(cpu) ? awaited_buffer(cpu) : NOBODY;
        if (buffer != NOBODY)
            return buffer;
    }
    return last_resort(last);
}

/* Whether it can matter what another CPU does just before this one's next step. */
static bool is_noticeable(const struct processor *cpu)
{
    const struct task *task = cpu->task;
    const struct operation *next = next_of(task);
    if (guest_of(task)->is_at_instruction && next->action == ACTION_WRITE &&
        next->kind == ACCESS_PLAIN && !cpu->registers.interrupts_on)
        return is_contended_site(PEEK_SITE);
    if (guest_of(task)->is_at_instruction)
        return is_access(next->action) && (next->is_unwatched || is_contended_site(next->pc));
    if (is_access(next->action) && next->action != ACTION_FREE)
        return next->kind != ACCESS_PLAIN || (!plan.races && is_contended_site(next->pc));
    if (next->action == ACTION_PRINT)
        return orders_output();
    /* The real call has gone before these, and has had its own steps. */
    return next->action != ACTION_ACQUIRE && next->action != ACTION_ACQUIRE_SHARED &&
           next->action != ACTION_WAKE && next->action != ACTION_JOIN &&
           next->action != ACTION_START;
}

/* An interrupt tells as much before this step as before the last at which one was tried, unless
 * the CPU has done something in between. The same goes for a change of CPU. */
static bool may_interrupt_here(const struct processor *cpu)
{
    const struct operation *next = next_of(cpu->task);
    return cpu->registers.interrupts_on && cpu->registers.has_acted &&
           (guest_of(cpu->task)->is_at_instruction || is_noticeable(cpu) ||
            is_contended_site(next->pc));
}

void note_chances(struct processor *cpu)
{
    bool is_ghost = !guest_of(cpu->task)->is_at_instruction && !is_access(cpu->task->next.action);
    bool is_noticed = is_noticeable(cpu);
    const struct operation *next = next_of(cpu->task);

    if (may_interrupt_here(cpu))
        cpu->registers.has_acted = false;
    if (is_noticed)
        cpu->has_shown = !is_ghost || !is_on_object(next->action);
    if (is_access(next->action))
        cpu->registers.has_acted |= is_noticed || is_contended_site(next->pc) ||
                                    (guest_of(cpu->task)->is_at_instruction &&
                                     (next->touches.first.writes || cpu->registers.interrupts_on));
    else if (is_ghost && !is_on_object(next->action))
        cpu->registers.has_acted |= is_noticed;
    else if (is_ghost && !is_noticed)
        cpu->registers.has_acted = cpu->has_shown = true;
}

HOT int machine_other_choices(struct choice usual, struct choice others[CHOICES_MAX])
{
    if (machine.booted < (int)plan.cpus)
        return 0;
    const struct processor *own = &machine.processors[usual.actor >> plan.tso];
    bool goes_on = !is_buffer(usual.actor) && index_of(own) == machine.last_cpu &&
                   !deliverable(own) && !is_overdue(own) && can_proceed(own);
    bool may_change_cpu = !goes_on || (own->has_shown && is_noticeable(own));
    int count = 0;

    for_each_processor (cpu) {
        if (cpu != own && !may_change_cpu)
            continue;
        enum move moves[CHOICES_MAX];
        int options = list_moves(cpu, moves);
        for (int option = 0; option < options; option++) {
            struct choice choice = {actor_of_cpu(cpu), option};
            bool is_usual = choice.actor == usual.actor && option == usual.option;
            bool is_futile = moves[option] == MOVE_PROCEED
                                 ? cpu->registers.has_paused && is_looping(cpu)
                                 : cpu == own && goes_on && !may_interrupt_here(cpu);
            if (!is_usual && !is_futile)
                others[count++] = choice;
        }
        if (cpu->task->buffered && may_change_cpu && usual.actor != actor_of_cpu(cpu) + 1)
            others[count++] = (struct choice){actor_of_cpu(cpu) + 1, 0};
    }
    return count;
}
