/*
 * The search of the real kernel. All of its primitives meet at one spinlock, so nearly every order
 * of two calls is a schedule of its own, and exhaustive.c would never end. But most of those orders
 * lead to the same few states, and most bugs need only one or two things to go amiss.
 *
 * So this search counts preemptions, which are departures from the usual choice: another CPU steps,
 * an interrupt comes early or late, or a store leaves its buffer. It tries every schedule with at
 * most 0 of them, then 1, then 2, and ends a schedule at any state that one with as few has
 * reached. When the bound has held nothing back, the search is exhaustive.
 */
#include "search.h"
#include "user/explore/check/machine/simulation.h"

#define STATES_MAX      (1 << 21)
#define PREEMPTIONS_MAX 200

static struct known_state {
    uint64_t digest; /* With the generation in it. */
    uint32_t stretch;
    uint8_t preemptions; /* The fewest with which it has been reached. */
    uint8_t bound;       /* Under which it was last reached. */
    uint16_t generation;
    uint32_t finished; /* A bit for each other choice below which no bound holds anything back. */
} known_states[STATES_MAX];

/* A state at which the schedule that is running has departed from the usual choice. */
static struct fork {
    struct known_state *state;
    uint32_t step, stretch;
    uint64_t held_back;
    struct choice usual, others[CHOICES_MAX];
    int count, chosen;
} forks[PREEMPTIONS_MAX + 1];

static int preemptions, bound;
static uint32_t stretch, stretch_count; /* The steps between two preemptions have one number. */
static uint64_t held_back;              /* How often the bound has ruled a choice out. */
static uint16_t generation = 1;
static uint32_t state_count, known_sites, own_serial;
static bool is_resuming, is_out_of_room;

int preemptions_covered = NOBODY;

static struct known_state *find_state(uint64_t digest)
{
    struct known_state *state = &known_states[(digest >> 32) % STATES_MAX];
    while (state->generation == generation && state->digest != digest)
        state = state + 1 < known_states + STATES_MAX ? state + 1 : known_states;
    if (state->generation != generation) {
        *state = (struct known_state){digest, .preemptions = UINT8_MAX, .generation = generation};
        is_out_of_room |= ++state_count > STATES_MAX / 4 * 3;
    }
    return state;
}

/* Takes the fork's next choice that may lead to something new, or else leaves the fork behind. */
static struct choice leave_fork(void)
{
    struct fork *fork = &forks[preemptions - 1];
    do
        fork->chosen++;
    while (fork->chosen < fork->count && fork->state->finished >> fork->chosen & 1);
    if (fork->chosen < fork->count) {
        fork->held_back = held_back;
        stretch = ++stretch_count;
        return fork->others[fork->chosen];
    }
    snapshot_drop();
    preemptions--;
    stretch = fork->stretch;
    return fork->usual;
}

/* Which choices there are depends on a little more than the machine's state. */
static uint64_t digest_of(const struct fork *fork)
{
    uint64_t digest = mix(machine_digest() + ordering_digest(), (uint64_t)fork->usual.actor);
    for (int i = 0; i < fork->count; i++)
        digest = mix(digest + 1, (uint64_t)fork->others[i].actor * CHOICES_MAX +
                                     (uint64_t)fork->others[i].option);
    return digest;
}

HOT static struct choice choose_within_bound(void)
{
    if (exchange(&is_resuming, false))
        return leave_fork();
    struct fork *fork = &forks[preemptions];
    fork->usual = usual_choice();
    if (fork->usual.actor == NOBODY ||
        !(fork->count = machine_other_choices(fork->usual, fork->others)))
        return fork->usual;

    struct known_state *state = fork->state = find_state(digest_of(fork));
    if (state->stretch == stretch) /* A loop, which must run on for a livelock to show. */
        return fork->usual;
    if (state->preemptions < preemptions ||
        (state->preemptions == preemptions && state->bound == bound))
        return (struct choice){NOBODY, 0};
    if (state->preemptions > preemptions)
        state->finished = 0;
    state->stretch = stretch;
    state->preemptions = (uint8_t)preemptions;
    state->bound = (uint8_t)bound;

    if (state->finished == (UINT32_C(1) << fork->count) - 1)
        return fork->usual;
    if (preemptions == bound) {
        held_back++;
        return fork->usual;
    }
    if (!machine_take_snapshot()) {
        is_out_of_room = true;
        return (struct choice){NOBODY, 0};
    }
    fork->step = run.step_count;
    fork->stretch = stretch;
    fork->chosen = NOBODY;
    preemptions++;
    return leave_fork();
}

/* Takes the snapshots again, after another schedule, or for the host to hear every turn. */
static struct choice choose_to_return(void)
{
    static int passed;
    passed = run.step_count == 0 ? 0 : passed;
    const struct fork *fork = &forks[passed];
    if (run.step_count != fork->step)
        return usual_choice();
    machine_take_snapshot();
    return ++passed == preemptions ? (struct choice){NOBODY, 0} : fork->others[fork->chosen];
}

static void return_to_fork(void)
{
    struct fork *fork = &forks[preemptions - 1];
    if (held_back == fork->held_back)
        fork->state->finished |= UINT32_C(1) << fork->chosen;
    if (run.serial != own_serial || journaling)
        run_schedule(choose_to_return);
    machine_restore_snapshot();
    run.work_limit = work_done + bounds.work;
    is_resuming = true;
}

/* A place at which CPUs meet is a place to preempt. Once a new one is known, the rounds so far have
 * not tried all that they should have. */
static void start_over(void)
{
    generation++;
    state_count = 0;
    bound = preemptions = 0;
    preemptions_covered = NOBODY;
    known_sites = contended_site_count();
}

static enum coverage end_round(void)
{
    preemptions_covered = bound++;
    return held_back == 0            ? COVERAGE_COMPLETE
           : bound > PREEMPTIONS_MAX ? COVERAGE_HOPELESS
                                     : COVERAGE_PARTIAL;
}

enum coverage bounded_run(void)
{
    if (contended_site_count() != known_sites)
        start_over();
    if (preemptions > 0) {
        return_to_fork();
    } else {
        held_back = 0;
        stretch = ++stretch_count;
        run_begin();
    }
    run_continue(choose_within_bound);
    own_serial = run.serial;

    if (run.finding.what)
        return COVERAGE_PARTIAL;
    if (run.was_too_long || cuts & (CUT_TOO_MUCH_MEMORY | CUT_AFTER_EXIT) || is_out_of_room)
        return COVERAGE_HOPELESS;
    return preemptions > 0 || contended_site_count() != known_sites ? COVERAGE_PARTIAL
                                                                    : end_round();
}
