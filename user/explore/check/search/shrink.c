/*
 * Cuts a failing schedule down. It is seen as a list of stretches, in each of which one actor takes
 * some steps. An edit to the list is kept if the program still fails in the same way, with fewer
 * switches or fewer steps.
 */
#include "search.h"

#define SHRINK_WORK (WITH_KERNEL ? 300000 : 4000000)

struct stretch {
    uint16_t actor;
    uint16_t option; /* For its first step. */
    uint32_t steps;
};

static struct schedule {
    uint32_t count;
    struct stretch stretches[TRACE_MAX];
} best, trial;

static struct finding wanted;
static uint64_t best_cost;
static uint32_t best_length;
static uint64_t work_limit;

static uint32_t position, steps_taken;

/* An edit may leave a stretch that cannot run. It is passed over. */
HOT static struct choice choose_by_stretches(void)
{
    if (run.step_count > 2 * best_length + QUANTUM)
        return (struct choice){NOBODY, 0};
    for (; position < trial.count; position++, steps_taken = 0) {
        const struct stretch *stretch = &trial.stretches[position];
        int actor = stretch->actor;
        if (steps_taken >= stretch->steps || actor >= actor_count() || !can_step(actor))
            continue;
        bool has_option = steps_taken++ == 0 && stretch->option < option_count(actor);
        return (struct choice){actor, has_option ? stretch->option : 0};
    }
    return usual_choice();
}

static bool trial_fails_alike(void)
{
    position = steps_taken = 0;
    run_schedule(choose_by_stretches);
    return run.finding.what == wanted.what && run.finding.pc == wanted.pc;
}

/* The story of a cycle ends where it forms. */
static uint32_t story_length(void)
{
    bool is_cycle = run.finding.what && is_same_text(run.finding.what, "cycle");
    return is_cycle ? run.finding.other_step : run.step_count;
}

/* A spurious wake-up makes a story harder to believe than a few more switches do. */
static uint64_t cost_of_run(void)
{
    uint64_t switches = 8 * (uint64_t)run.spurious_wakeups;
    for (uint32_t i = 2; i <= story_length(); i++)
        switches += trace_steps[i].actor >> plan.tso != trace_steps[i - 1].actor >> plan.tso;
    /* With --kernel, an option is an interrupt that comes early or late. */
    for (uint32_t i = 1; WITH_KERNEL && i <= story_length(); i++)
        switches += trace_steps[i].option > 0;
    return switches << 32 | story_length();
}

void schedule_adopt(void)
{
    best_cost = cost_of_run();
    best_length = run.step_count;
    best.count = 0;
    for (const struct step *step = trace_steps + 1; step <= present_step(); step++) {
        if (best.count == 0 || step->actor != step[-1].actor || step->option)
            best.stretches[best.count++] = (struct stretch){step->actor, step->option, 0};
        best.stretches[best.count - 1].steps++;
    }
}

static void begin_trial(void)
{
    trial.count = best.count;
    copy_bytes(trial.stretches, best.stretches, best.count * sizeof(struct stretch));
}

static bool has_time(void)
{
    return work_done <= work_limit && !is_too_slow;
}

static bool trial_is_better(void)
{
    if (!has_time() || !trial_fails_alike() || cost_of_run() >= best_cost)
        return false;
    schedule_adopt();
    return true;
}

static bool drop_stretches(uint32_t first, uint32_t count)
{
    begin_trial();
    for (uint32_t i = first; i < first + count && i < trial.count; i++)
        trial.stretches[i].steps = 0;
    return trial_is_better();
}

static bool drop_threads(int first, int count)
{
    begin_trial();
    bool changed = false;
    for (uint32_t i = 0; i < trial.count; i++) {
        int number = trial.stretches[i].actor >> plan.tso;
        if (number >= first && number < first + count) {
            trial.stretches[i].steps = 0;
            changed = true;
        }
    }
    return changed && trial_is_better();
}

/* Joins a stretch with the same actor's next one, at the place of either. */
static bool join_stretches(uint32_t first, bool at_first)
{
    begin_trial();
    struct stretch *early = &trial.stretches[first];
    struct stretch *late = early + 1;
    while (late < trial.stretches + trial.count && late->actor != early->actor)
        late++;
    if (late == trial.stretches + trial.count) {
        early->steps += QUANTUM;
        return at_first && trial_is_better();
    }
    struct stretch moved = at_first ? *late : *early;
    if (at_first) {
        for (; late > early + 1; late--)
            *late = late[-1];
        *late = moved;
    } else {
        for (; early < late - 1; early++)
            *early = early[1];
        *early = moved;
    }
    return trial_is_better();
}

static bool drop_option(uint32_t index)
{
    begin_trial();
    return exchange(&trial.stretches[index].option, 0) && trial_is_better();
}

/* Large edits come first, so that a long schedule soon gets cheap to try. */
static bool improve(int threads)
{
    bool improved = false;
    for (uint32_t kept = 0; kept < best.count && has_time(); kept += 1 + kept / 2)
        improved |= drop_stretches(kept, best.count);
    for (int count = threads / 2; count > 0; count /= 2)
        for (int first = 1; first < threads && has_time(); first += count)
            improved |= drop_threads(first, count);
    for (uint32_t count = best.count / 2; count > 1; count /= 2)
        for (uint32_t first = 0; first < best.count && has_time(); first += count)
            improved |= drop_stretches(first, count);
    for (uint32_t i = 0; i < best.count && has_time(); i++)
        while (i < best.count && (join_stretches(i, true) || drop_stretches(i, 1) ||
                                  join_stretches(i, false) || drop_option(i)))
            improved = true;
    return improved;
}

static bool write_turns(void)
{
    begin_trial();
    turn_count = 0;
    collecting_turns = true;
    bool repeats = trial_fails_alike();
    collecting_turns = false;
    return repeats;
}

bool schedule_keep(void)
{
    wanted = run.finding;
    schedule_adopt();
    return write_turns();
}

void schedule_repeat(void)
{
    begin_trial();
    trial_fails_alike();
}

/* Has the schedule cut off where its story ends, if the finding then still comes. */
static bool cut_after_story(void)
{
    uint32_t steps = bounds.steps;
    if (story_length() == run.step_count)
        return true;
    bounds.steps = story_length();
    if (write_turns())
        return true;
    bounds.steps = steps;
    return write_turns();
}

bool schedule_shrink(void)
{
    int threads = actor_count() >> plan.tso;
    work_limit = work_done + SHRINK_WORK;
    if (!cut_after_story())
        return false;
    while (improve(threads))
        continue;
    return write_turns() && cut_after_story();
}
