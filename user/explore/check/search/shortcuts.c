/*
 * A schedule of the exhaustive search differs from the last one only near its end. So it starts
 * from a snapshot of a step that the two share. That saves time and changes nothing else: the state
 * is the one that a run from the start would have, and the work that is skipped is still counted.
 *
 * On the way to the step at which they part, each snapshot lies halfway between the last and that
 * step. Then few are needed, and one is near however far the search backs up.
 */
#include "search.h"

#define STEPS_APART_LEAST 6
#define BYTES_PER_STEP    2048 /* To copy so many costs about as much as to take a step. */

static struct shortcut {
    uint32_t step;
    int task_count;
    uint64_t work, blocks; /* From the start of the schedule. */
    bool has_bulk, has_made_key;
} shortcuts[SNAPSHOTS_MAX];

static uint64_t schedule_start; /* Of work_done. */
static uint32_t steps_apart = STEPS_APART_LEAST;
static bool is_out_of_room; /* For the rest of this schedule: a try costs as much as a snapshot. */

static uint32_t last_step(void)
{
    return snapshot_count > 0 ? shortcuts[snapshot_count - 1].step : 0;
}

static bool take_snapshot(void)
{
    snapshot_add(&run, sizeof run);
    tasks_add_to_snapshot();
    memory_add_to_snapshot();
    heap_add_to_snapshot();
    tables_add_to_snapshot();
    sampling_add_to_snapshot();
    steps_apart = STEPS_APART_LEAST + (uint32_t)(snapshot_size() / BYTES_PER_STEP);
    is_out_of_room = !snapshot_end();
    return !is_out_of_room && steps_apart <= 2 * run.step_count;
}

HOT static void add_shortcut(void)
{
    if (!snapshot_begin())
        return;
    uint64_t work = work_done;
    shortcuts[snapshot_count - 1] = (struct shortcut){
        run.step_count, run.task_count,    work - schedule_start - run.clearing_work,
        __check_blocks, memory_has_bulk(), has_made_key};
    if (!take_snapshot())
        snapshot_drop();
    work_done = work;
}

void shortcuts_pass_step(uint32_t shared_steps)
{
    uint32_t since = run.step_count - last_step();
    if (since >= steps_apart && since >= shared_steps - run.step_count && !is_out_of_room)
        add_shortcut();
}

/* The program has since turned out to use more of its memory. */
static bool is_outdated(const struct shortcut *shortcut)
{
    return shortcut->has_bulk != memory_has_bulk() || shortcut->has_made_key != has_made_key;
}

void shortcuts_begin_schedule(uint32_t shared_steps)
{
    schedule_start = work_done;
    is_out_of_room = false;
    while (last_step() > shared_steps)
        snapshot_drop();
    /* For a journal, the host must hear of every step. */
    if (snapshot_count == 0 || journaling || is_outdated(&shortcuts[snapshot_count - 1])) {
        run_begin();
        return;
    }
    const struct shortcut *shortcut = &shortcuts[snapshot_count - 1];
    uint64_t clearing_work = tasks_clear_stacks(shortcut->task_count);
    snapshot_restore();
    run.clearing_work = clearing_work;
    run.work_limit = schedule_start + bounds.work;
    work_done = schedule_start + clearing_work + shortcut->work;
    __check_blocks = shortcut->blocks;
}
