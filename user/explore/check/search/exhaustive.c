/*
 * The exhaustive search: dynamic partial-order reduction with source sets and sleep sets (Abdulla,
 * Aronis, Jonsson and Sagonas, 2014).
 *
 * Two schedules that differ only in the order of steps that do not conflict end alike, so one of
 * them is enough. After each schedule we look for pairs of conflicting steps that could have come
 * in the other order, and mark, before the first of the pair, an actor that leads there. An actor
 * that has been tried at a point sleeps in the later branches until a step conflicts with its own.
 */
#include "search.h"

#define DEPTH_MAX    20000
#define ACTORS_MAX   64
#define BRANCHES_FAR 48

typedef uint64_t actor_set;

/* The point before the step of the same number. */
static struct branching {
    actor_set enabled;
    actor_set wanted;
    actor_set asleep; /* With those that have been tried here. */
    uintptr_t pc;
    uint16_t actor, option, options;
    uint16_t stretch_start; /* The first of the steps in a row that this actor took. */
} nodes[DEPTH_MAX + 2];

/* For each step and actor, that actor's latest step that must come before. */
typedef uint16_t order[ACTORS_MAX];
static order orders[DEPTH_MAX + 2];

static uint32_t branch; /* Up to here the next schedule is decided. */
static bool is_hopeless;

static actor_set only(int actor)
{
    return UINT64_C(1) << actor;
}

static inline bool steps_conflict(const struct step *a, const struct step *b)
{
    /* The library looks for a request to cancel in places that are not steps. */
    if (a->action == ACTION_CANCEL || b->action == ACTION_CANCEL || a->conflicts_with_all)
        return true;
    /* A thread sees the same before and after its own flush. */
    return footprints_conflict(&a->touches, &b->touches) &&
           a->actor >> plan.tso != b->actor >> plan.tso;
}

static actor_set still_asleep(void)
{
    actor_set asleep = run.step_count ? nodes[run.step_count].asleep : 0;
    for (actor_set left = asleep; left; left &= left - 1) {
        struct step next;
        foresee_step(__builtin_ctzll(left), &next);
        if (steps_conflict(&next, present_step()))
            asleep &= ~only(next.actor);
    }
    return asleep;
}

/* Returns false if every actor that can step is asleep. */
static bool open_node(struct branching *node)
{
    actor_set asleep = still_asleep();
    actor_set enabled = 0;
    for (int actor = actor_count() - 1; actor >= 0; actor--)
        enabled = enabled << 1 | can_step(actor);
    *node = (struct branching){.enabled = enabled, .asleep = asleep};
    actor_set awake = enabled & ~asleep;
    if (!awake)
        return false;
    int usual = awake & (awake - 1) ? usual_choice().actor : __builtin_ctzll(awake);
    node->actor = (uint16_t)(awake & only(usual) ? usual : __builtin_ctzll(awake));
    node->wanted = only(node->actor);
    return true;
}

HOT static struct choice choose_exhaustively(void)
{
    uint32_t depth = run.step_count + 1;
    is_hopeless |= depth > DEPTH_MAX || actor_count() > ACTORS_MAX;
    if (is_hopeless)
        return usual_choice();

    if (depth <= branch)
        shortcuts_pass_step(branch - 1);
    struct branching *node = &nodes[depth];
    if (depth > branch && !open_node(node))
        return (struct choice){NOBODY, 0};
    if (node->actor >= actor_count() || !can_step(node->actor) ||
        (depth < branch && !is_buffer(node->actor) && node->pc != task_of(node->actor)->next.pc))
        give_up("diverged", depth);
    if (depth < branch)
        return (struct choice){node->actor, node->option};
    node->pc = task_of(node->actor)->next.pc;
    node->options = (uint16_t)option_count(node->actor);
    node->stretch_start =
        depth > 1 && node[-1].actor == node->actor ? node[-1].stretch_start : (uint16_t)depth;
    return (struct choice){node->actor, node->option};
}

static void merge(order into, const order from)
{
    for (int actor = actor_count() - 1; actor >= 0; actor--)
        if (from[actor] > into[actor])
            into[actor] = from[actor];
}

/* Whether a step follows none of the first steps of the actors in `seen`. */
static bool can_lead(const order before, actor_set seen, const order first)
{
    for (; seen; seen &= seen - 1)
        if (before[__builtin_ctzll(seen)] >= first[__builtin_ctzll(seen)])
            return false;
    return true;
}

/* Sees to it that some schedule has step `late` before step `early`. Such a schedule begins with
 * the steps between them that do not depend on `early`, and then `late`. */
static void reverse(uint32_t early, uint32_t late)
{
    int early_actor = trace_steps[early].actor;
    actor_set seen = 0;
    actor_set leaders = 0;
    order first;
    for (uint32_t i = early + 1; i <= late; i++) {
        int actor = trace_steps[i].actor;
        if ((seen & only(actor)) || (i < late && orders[i][early_actor] >= early))
            continue;
        if (can_lead(orders[i], seen, first))
            leaders |= only(actor);
        seen |= only(actor);
        first[actor] = (uint16_t)i;
    }
    work_done += (late - early) / 32;

    struct branching *node = &nodes[early];
    if (leaders & (node->wanted | node->asleep))
        return;
    leaders &= node->enabled;
    node->wanted |= leaders ? leaders & -leaders : node->enabled;
}

static void find_reversals(uint32_t late)
{
    const struct step *step = &trace_steps[late];
    uint16_t *before = orders[late];
    order enablers;
    size_t size = align_up(actor_count() * sizeof(uint16_t), 8);
    clear_bytes(enablers, size);
    clear_bytes(before, sizeof(order));
    merge(before, orders[step->previous]);
    if (step->cause)
        merge(before, orders[step->cause]);

    uint32_t looked_at = 0;
    for (uint32_t early = late - 1; early > 0; early--, looked_at++) {
        const struct step *other = &trace_steps[early];
        if (early <= before[other->actor]) {
            early = nodes[early].stretch_start;
        } else if (!steps_conflict(step, other)) {
            continue;
        } else if (step->needs && !(other->was_open & step->needs)) {
            /* A lock cannot come before the unlock that it waited for, but it can come before the
             * lock that goes with that unlock. */
            merge(enablers, orders[early]);
        } else {
            reverse(early, late);
            merge(before, orders[early]);
        }
    }
    if (step->needs)
        merge(before, enablers);
    before[step->actor] = (uint16_t)late;
    work_done += looked_at / 16 + 1;
}

HOT static void find_reversals_among(uint32_t first, uint32_t last)
{
    for (uint32_t late = first; late <= last; late++)
        find_reversals(late);
}

static void analyse(void)
{
    find_reversals_among(branch ? branch : 1, run.step_count);

    /* A thread that was left waiting for a lock might have got it earlier. */
    for (int i = 0; i < run.task_count; i++) {
        if (tasks[i].state != TASK_LIVE || tasks[i].parked_from || can_step(actor_of(&tasks[i])))
            continue;
        foresee_step(actor_of(&tasks[i]), &trace_steps[run.step_count + 1]);
        if (trace_steps[run.step_count + 1].needs)
            find_reversals_among(run.step_count + 1, run.step_count + 1);
    }
}

static bool backtrack(void)
{
    for (branch = run.step_count; branch > 0; branch--) {
        struct branching *node = &nodes[branch];
        if (++node->option < node->options)
            return true;
        node->asleep |= only(node->actor);
        actor_set left = node->wanted & ~node->asleep;
        if (left) {
            node->actor = (uint16_t)__builtin_ctzll(left);
            node->option = 0;
            return true;
        }
    }
    return false;
}

enum coverage exhaustive_run(void)
{
    shortcuts_begin_schedule(branch ? branch - 1 : 0);
    run_continue(choose_exhaustively);
    if (run.finding.what)
        return COVERAGE_PARTIAL;
    if (is_hopeless || run.stopped || run.overtime_from)
        return COVERAGE_HOPELESS;
    analyse();
    return backtrack() ? COVERAGE_PARTIAL : COVERAGE_COMPLETE;
}

bool exhaustive_is_far_from_done(void)
{
    int branches = 0;
    for (uint32_t i = 1; i < branch; i++)
        branches +=
            __builtin_popcountll(nodes[i].wanted & ~nodes[i].asleep & ~only(nodes[i].actor));
    return branches > BRANCHES_FAR;
}
