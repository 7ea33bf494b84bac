/* Vector clocks. Each is as wide as it has had to be, since most programs have few threads. */
#include "model.h"

RARE static struct clock *replace(struct clock **clock, int width)
{
    const struct clock *old = *clock;
    width = width <= 4 ? 4 : 2 << (31 - __builtin_clz((unsigned)width - 1));
    *clock = allocate_cleared(sizeof *old + width * sizeof(uint32_t));
    if (old)
        copy_bytes(*clock, old, sizeof *old + old->width * sizeof(uint32_t));
    (*clock)->width = width;
    return *clock;
}

static struct clock *widen(struct clock **clock, int width)
{
    return *clock && (*clock)->width >= width ? *clock : replace(clock, width);
}

void clock_join(struct clock **into, const struct clock *from)
{
    if (!from)
        return;
    struct clock *clock = widen(into, from->width);
    for (int i = 0; i < from->width; i++)
        if (from->steps[i] > clock->steps[i])
            clock->steps[i] = from->steps[i];
    if (from->time > clock->time)
        clock->time = from->time;
    work_done += (unsigned)from->width / 64;
}

void clock_assign(struct clock **into, const struct clock *from)
{
    if (*into)
        clear_bytes((*into)->steps, (*into)->width * sizeof(uint32_t));
    clock_join(into, from);
}

void clock_tick(struct task *task)
{
    widen(&task->clock, task->number + 1)->steps[task->number] = run.step_count;
}
