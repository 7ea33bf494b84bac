/*
 * Schedules chosen by chance, for a program that has too many to try. No one way of choosing finds
 * every kind of bug, so they take turns. Each runs the enabled actor of the highest priority, and
 * they differ in how priorities change. All of them switch only at a "point": an operation at a
 * place in the code that has been seen to conflict with another thread's.
 */
#include "search.h"

#define SITES             (1 << 16)
#define VARIABLES_MAX     4096
#define CHANGES_MAX       4
#define HELD_PRIORITY_MAX (1 << 11)
#define TICKS_AT_SITE     2
#define STEPS_PER_SHAKE   4096 /* So that no thread is left out for ever. */

enum strategy {
    FEW_PREEMPTIONS, /* At one to four points, to any other thread. */
    PCT,             /* At one to four points, the running thread falls below all others. */
    RANDOM_WALK,     /* At each point, perhaps to any thread. */
    PARTIAL_ORDER,   /* Each operation draws a priority, and again after one that conflicts. */
    HOLD_AT_SITE,    /* Threads that come to one place in the code wait there for the rest. */
    ONE_VARIABLE,    /* SURW: every order of the accesses to one variable is as likely. */
};

static const enum strategy rota[] = {
    PARTIAL_ORDER, ONE_VARIABLE, FEW_PREEMPTIONS, PCT,          RANDOM_WALK,
    ONE_VARIABLE,  HOLD_AT_SITE, PARTIAL_ORDER,   ONE_VARIABLE, PCT,
};

/* What earlier schedules have shown. */
static bool is_contended[SITES];
static uintptr_t sites[VARIABLES_MAX];
static uint32_t site_count;
static struct variable {
    uintptr_t address, pc;
} variables[VARIABLES_MAX];
static uint32_t variable_count;
static uint32_t usual_points = 1;

/* This schedule. */
static enum strategy strategy;
static int64_t priorities[2 * TASKS_MAX];
static int known_actors;
static int64_t lowest;
static uint32_t points, change_points[CHANGES_MAX];
static uint32_t odds;
static bool honours_yields, flushes_late, creators_first;
static uintptr_t held_site;
static const struct task *held_task;
static struct range variable;
static uint32_t accesses_left[TASKS_MAX];
static int profiled_tasks;
static int intended; /* The thread whose access to the variable is to come next. */

static uint64_t random_state;

static uint32_t random_below(uint32_t limit)
{
    random_state += UINT64_C(0x9e3779b97f4a7c15);
    return (uint32_t)((mix(mix(0, random_state), 0) >> 32) * limit >> 32);
}

static void add_site(uintptr_t pc)
{
    if (!is_contended[pc % SITES] && site_count < VARIABLES_MAX)
        sites[site_count++] = pc;
    is_contended[pc % SITES] = true;
}

void note_contention(uintptr_t address, uintptr_t pc, uintptr_t other_pc, bool is_new)
{
    add_site(pc);
    add_site(other_pc);
    if (is_new && variable_count < VARIABLES_MAX)
        variables[variable_count++] = (struct variable){address, pc};
}

bool is_contended_site(uintptr_t pc)
{
    return is_contended[pc % SITES];
}

uint32_t contended_site_count(void)
{
    return site_count;
}

void sampling_forget_variables(void)
{
    variable_count = 0;
}

void sampling_add_to_snapshot(void)
{
    snapshot_add(&variable_count, sizeof variable_count);
}

void sampling_send_sites(void)
{
    for (uint32_t i = 0; i < site_count; i++) {
        record_begin("site");
        record_number(sites[i]);
        record_end();
    }
}

void sampling_begin_part(const uintptr_t *known_sites)
{
    random_state = mix(0, plan.part);
    for (size_t i = 0; i < plan.site_count; i++)
        add_site(known_sites[i]);
}

static bool touches_variable(const struct footprint *touches)
{
    return ranges_overlap(&touches->first, &variable) ||
           ranges_overlap(&touches->second, &variable);
}

/* An array has many variables and few sites, and must not crowd the others out. */
static uintptr_t pick_variable(void)
{
    uint32_t start = random_below(variable_count);
    uintptr_t site = sites[random_below(site_count)];
    for (uint32_t i = 0; i < variable_count; i++)
        if (variables[(start + i) % variable_count].pc == site)
            return variables[(start + i) % variable_count].address;
    return variables[start].address;
}

HOT void sampling_observe(void)
{
    if (variable_count == 0)
        return;
    variable = (struct range){pick_variable(), 1, true};
    profiled_tasks = actor_count() >> plan.tso;
    clear_bytes(accesses_left, profiled_tasks * sizeof *accesses_left);
    for (const struct step *step = trace_steps + 1; step <= present_step(); step++)
        if (touches_variable(&step->touches))
            accesses_left[step->actor >> plan.tso]++;
}

static void draw_priority(int actor)
{
    priorities[actor] =
        is_buffer(actor) && flushes_late ? 0 : HELD_PRIORITY_MAX + 1 + random_below(1U << 30);
}

static void draw_all_priorities(void)
{
    for (int actor = 0; actor < known_actors; actor++)
        draw_priority(actor);
}

static void demote(int actor)
{
    priorities[actor] = --lowest;
}

/* A thread is chosen in proportion to the accesses that it has left. */
static void draw_intended(void)
{
    uint32_t total = 0;
    for (int i = 0; i < profiled_tasks; i++)
        total += accesses_left[i];
    uint32_t ticket = random_below(total);
    for (intended = 0; intended < profiled_tasks && ticket >= accesses_left[intended]; intended++)
        ticket -= accesses_left[intended];
    if (total == 0)
        intended = NOBODY;
}

static bool wants_variable(int actor)
{
    const struct task *task = task_of(actor);
    if (is_buffer(actor))
        return buffer_oldest(task)->address == variable.address;
    return touches_variable(&next_operation(actor)->touches) &&
           !(plan.tso && goes_to_buffer(task, next_operation(actor)));
}

static bool is_held(int actor)
{
    return strategy == ONE_VARIABLE && intended != NOBODY && actor >> plan.tso != intended &&
           wants_variable(actor);
}

/* A held thread goes before one that has given way, which may be waiting for it. */
HOT static int highest(void)
{
    int best = NOBODY;
    int64_t best_priority = INT64_MIN;
    for (int actor = 0; actor < known_actors; actor++) {
        int64_t priority = priorities[actor];
        bool has_ended = !WITH_KERNEL && task_of(actor)->state == TASK_ENDED;
        if (priority <= best_priority || has_ended || !can_step(actor))
            continue;
        if (priority > 0 && is_held(actor))
            priority = 1 + (priority >> 20);
        if (priority > best_priority) {
            best = actor;
            best_priority = priority;
        }
    }
    work_done += (unsigned)known_actors / 16;
    return best;
}

static bool is_change_point(void)
{
    for (int i = 0; i < CHANGES_MAX; i++)
        if (change_points[i] == points)
            return true;
    return false;
}

HOT static void redraw_conflicting(void)
{
    for (int actor = 0; actor < actor_count(); actor += 1 + (int)plan.tso)
        if (footprints_conflict(&next_operation(actor)->touches, &present_step()->touches))
            draw_priority(actor);
}

/* The last actor has come to a point. */
HOT static void change_priorities(int last)
{
    points++;
    switch (strategy) {
    case FEW_PREEMPTIONS:
        if (is_change_point()) {
            draw_all_priorities();
            priorities[last] = HELD_PRIORITY_MAX + 1 + random_below(1U << 28);
        }
        break;
    case PCT:
        if (is_change_point())
            demote(last);
        break;
    case RANDOM_WALK:
        if (random_below(odds) == 0)
            draw_all_priorities();
        break;
    case HOLD_AT_SITE:
        if (next_operation(last)->pc == held_site && (odds > 2 || random_below(2)))
            demote(last);
        break;
    default:
        draw_priority(last);
    }
}

static bool gives_way(int actor)
{
    return run.streak % QUANTUM == QUANTUM - 1 ||
           (WITH_KERNEL ? !is_buffer(actor) && cpu_is_waiting(actor >> plan.tso)
                        : task_of(actor)->seems_to_spin) ||
           (is_reluctant(actor) && (honours_yields || random_below(4) == 0));
}

static int choose_actor(void)
{
    int last = run.last_actor;
    const struct operation *next = next_operation(last);
    while (known_actors < actor_count())
        draw_priority(known_actors++);

    bool was_point = run.step_count > 0 && is_contended[present_step()->pc % SITES];
    bool must_choose = false;
    if (strategy == PARTIAL_ORDER && was_point)
        redraw_conflicting();
    if (strategy == ONE_VARIABLE && run.step_count && touches_variable(&present_step()->touches)) {
        uint32_t *left = &accesses_left[last >> plan.tso];
        *left -= *left > 0;
        draw_intended();
        must_choose = true;
    }

    if (run.step_count % STEPS_PER_SHAKE == STEPS_PER_SHAKE - 1) {
        draw_all_priorities();
        intended = NOBODY;
    } else if (!can_step(last)) {
        if (strategy != PCT && strategy != HOLD_AT_SITE)
            draw_priority(last);
    } else if (gives_way(last)) {
        demote(last);
    } else if (is_buffer(last) || is_contended[next->pc % SITES] ||
               (!is_access(next->action) && next->action != ACTION_END &&
                !(creators_first && next->action == ACTION_CREATE))) {
        change_priorities(last);
    } else if (!must_choose && !is_held(last)) {
        return last;
    }
    return highest();
}

/* A CPU that waits would step only to take its alarm, and time should seldom pass that fast. */
static struct choice with_interrupts(int actor)
{
    bool waits = !is_buffer(actor) && cpu_is_waiting(actor >> plan.tso);
    if (waits && random_below(4 * odds) != 0) {
        demote(actor);
        return usual_choice();
    }
    bool departs = waits || random_below(16 * odds) == 0;
    return (struct choice){actor, departs ? (int)random_below((uint32_t)option_count(actor)) : 0};
}

/* With the real scheduler, a thread is held by the tick that ends its turn. An alarm may be for a
 * timeout instead, so it can take several. */
static bool ticks_at_site(struct choice *choice)
{
    static int ticks;
    int actor = run.last_actor;
    if (run.step_count == 0 || is_buffer(actor) || !held_site || !is_in_program(held_site))
        return false;
    if (present_step()->pc == held_site && (odds > 2 || random_below(2))) {
        ticks = TICKS_AT_SITE;
        held_task = task_of(actor);
    }
    if (task_of(actor) != held_task || ticks == 0 ||
        !cpu_can_tick(actor >> plan.tso, &choice->option))
        return false;
    choice->actor = actor;
    held_task = --ticks > 0 ? held_task : NULL;
    return true;
}

HOT static struct choice choose_by_chance(void)
{
    struct choice tick;
    if (WITH_KERNEL && strategy == HOLD_AT_SITE && ticks_at_site(&tick))
        return tick;
    int actor = choose_actor();
    if (WITH_KERNEL && actor != NOBODY)
        return with_interrupts(actor);
    int options = actor == NOBODY ? 1 : option_count(actor);
    /* A schedule has only one spurious wake-up, which must not always go to the first wait. */
    if (options == 1 || (task_of(actor)->next.action == ACTION_WAIT && random_below(2 * odds) != 0))
        return (struct choice){actor, 0};
    return (struct choice){actor, (int)random_below((uint32_t)options)};
}

void sampling_run(void)
{
    static unsigned turn;
    strategy = rota[turn++ % (sizeof rota / sizeof *rota)];
    if (WITH_KERNEL && strategy == ONE_VARIABLE && turn % 4 != 0)
        strategy = HOLD_AT_SITE;
    known_actors = 0;
    lowest = 0;
    points = 0;
    odds = 1U << random_below(4);
    honours_yields = random_below(2);
    flushes_late = random_below(2);
    creators_first = random_below(4) != 0;
    uint32_t changes = 1 + random_below(CHANGES_MAX);
    for (uint32_t i = 0; i < CHANGES_MAX; i++)
        change_points[i] = i < changes ? 1 + random_below(usual_points) : 0;
    held_site = sites[random_below(site_count)];
    held_task = NULL;
    /* The kernel's own sites far outnumber the program's. */
    for (int i = 0; WITH_KERNEL && i < 100 && !is_in_program(held_site); i++)
        held_site = sites[random_below(site_count)];
    draw_intended();

    run_schedule(choose_by_chance);
    usual_points = (usual_points + points) / 2 + 1;
}
