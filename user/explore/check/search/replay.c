/* The usual choice, and schedules that are written as departures from it. */
#include "search.h"

#define SALTS_WORK 15000000 /* Thirty times what the rarest stored token needs on average. */

struct turn turns[TRACE_MAX];
uint32_t turn_count;

static uint32_t turns_taken;
static bool diverged;

static bool is_eager(int actor)
{
    /* A store stays in its buffer until its thread has to wait for it. */
    if (is_buffer(actor) && task_of(actor)->next.action != ACTION_DRAIN)
        return false;
    return can_step(actor) && !is_reluctant(actor);
}

HOT static int next_in_circle(int last)
{
    int count = actor_count();
    /* Now and then, those that give way get their turn although others are eager. */
    bool anyone = run.streak >= QUANTUM || run.step_count % (4 * QUANTUM) > 3 * QUANTUM;
    int fallback = NOBODY;
    for (int i = 1; i <= count; i++) {
        int actor = last + i < count ? last + i : last + i - count;
        if (!can_step(actor))
            continue;
        if (anyone || is_eager(actor))
            return actor;
        if (fallback == NOBODY || (is_buffer(actor) && !is_buffer(fallback)))
            fallback = actor;
    }
    return fallback;
}

static int usual_actor(void)
{
    for (int i = 0; run.streak < QUANTUM && i <= (int)plan.tso; i++)
        if (is_eager(run.last_actor ^ i))
            return run.last_actor ^ i;
    return next_in_circle(run.last_actor);
}

/* The last thread goes on for as long as it can and wants to, and then the next in a circle. */
HOT struct choice usual_choice(void)
{
    return (struct choice){WITH_KERNEL ? machine_usual_actor() : usual_actor(), 0};
}

HOT static struct choice choose_by_turns(void)
{
    const struct turn *turn = &turns[turns_taken];
    if (turns_taken == turn_count || turn->step != run.step_count + 1)
        return usual_choice();
    turns_taken++;
    diverged = turn->actor >= actor_count() || !can_step(turn->actor) ||
               turn->option >= option_count(turn->actor);
    return (struct choice){diverged ? NOBODY : turn->actor, turn->option};
}

bool replay_run(void)
{
    turns_taken = 0;
    diverged = false;
    run_schedule(choose_by_turns);
    return !diverged && turns_taken == turn_count;
}

static void take_salt(uint64_t salt)
{
    plan.visit_salt = salt;
    record_begin("salt");
    record_number(salt);
    record_end();
}

/* When version 1 tokens were made, two operations of a loop could by chance share an entry in
 * spinning.c's table, and the thread was then parked at a later step. Which two depended on
 * addresses that have moved since. So other chances are tried, until the schedule ends as it did.
 */
void replay_find_salt(void)
{
    for (uint64_t attempt = 0; work_done < SALTS_WORK; attempt++) {
        take_salt(mix(0, attempt)); /* Salts that are close would collide alike. */
        if (replay_run() && run.finding.what && run.step_count == plan.length)
            return;
    }
    take_salt(0);
}
