/*
 * CPUs that go round a loop and change nothing. One that comes back to a read with the very same
 * stack is parked: it cannot go on until what it reads has changed, or an interrupt comes. One
 * whose stack differs, as it counts its turns, only gives way: at once if it calls cpu_pause, and
 * else now and then.
 */
#include "simulation.h"

#define TURNS_TO_GIVE_WAY 24

void loop_forget(struct processor *cpu)
{
    cpu->look_count = 0;
    cpu->loop_from = 0;
    cpu->registers.has_paused = false;
}

/* As that CPU sees it, through its store buffer. */
static uint64_t value_seen(const struct processor *cpu, const struct range *range)
{
    if (range->size == 0)
        return 0;
    if (!cpu->task->buffered)
        return memory_digest(range);
    buffer_show(cpu->task);
    uint64_t value = memory_digest(range);
    buffer_hide(cpu->task);
    return value;
}

static struct look *find_look(struct processor *cpu, const struct operation *next)
{
    for (struct look *look = cpu->looks; look < cpu->looks + cpu->look_count; look++)
        if (look->pc == next->pc && look->range.address == next->touches.first.address)
            return look;
    return NULL;
}

static struct look *add_look(struct processor *cpu, const struct operation *next)
{
    struct look *look = &cpu->looks[cpu->look_count < LOOKS_MAX ? cpu->look_count++ : 0];
    if (cpu->look_count == LOOKS_MAX && look == cpu->looks)
        cpu->look_count = 1; /* A loop that reads so much is left to standstill.c. */
    *look = (struct look){.pc = next->pc, .range = next->touches.first};
    return look;
}

/* A write counts as a read too, until it turns out to have changed something. */
HOT void loop_note_step(struct processor *cpu, const struct operation *next)
{
    const struct range *range = &next->touches.first;
    bool is_instruction = guest_of(cpu->task)->is_at_instruction;
    bool is_look =
        next->action == ACTION_YIELD || (next->action < ACTION_COPY && range->size <= 8 &&
                                         (is_instruction || !memory_fault(range)));

    cpu->loop_from = 0;
    cpu->registers.has_paused = false;
    cpu->latest_look = NULL;
    if (is_look) {
        struct look *look = cpu->latest_look = find_look(cpu, next) ?: add_look(cpu, next);
        look->value = value_seen(cpu, range);
        look->step = run.step_count;
    } else if (next->action != ACTION_DISABLE && next->action != ACTION_FENCE) {
        loop_forget(cpu);
    }
}

void loop_note_arrival(struct processor *cpu)
{
    struct task *task = cpu->task;
    struct look *latest = cpu->latest_look;
    if (latest && latest->range.writes && cpu->look_count > 0) {
        uint64_t value = value_seen(cpu, &latest->range);
        if (value != latest->value && !is_on_stack_of(task, latest->range.address))
            loop_forget(cpu);
        latest->value = value;
    }
    cpu->latest_look = NULL;

    struct look *look = find_look(cpu, next_of(task));
    if (!look || run.stopped)
        return;
    uint64_t hash = stack_digest(task);
    cpu->is_parked = exchange(&look->stack_hash, hash) == hash;
    if (cpu->is_parked || cpu->registers.has_paused || ++look->turns % TURNS_TO_GIVE_WAY == 0)
        cpu->loop_from = look->step;
}

bool is_looping(const struct processor *cpu)
{
    if (!cpu->loop_from)
        return false;
    for (const struct look *look = cpu->looks; look < cpu->looks + cpu->look_count; look++)
        if (look->step >= cpu->loop_from && value_seen(cpu, &look->range) != look->value)
            return false;
    return true;
}
