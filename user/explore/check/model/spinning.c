/*
 * Loops that get nowhere. A thread's whole state is its stack, so it can be seen to come back to
 * the same operation in the same state, with all its changes undone. Then:
 *
 * - If it changed nothing on the way, and what it read still stands, another turn would be the
 *   same. It is parked until somebody changes what it read, or probes a lock that it takes.
 * - If the whole program is in a state that it was in before, and every thread has had a fair
 *   chance since, that is a livelock.
 *
 * A loop that counts its turns never repeats a state. It only seems to spin, which is a hint to let
 * the others run, and never a finding.
 */
#include "model.h"

#define VISITS          128
#define STATES          4096
#define LOOP_STEPS_MAX  400
#define REPEATS_TO_HINT 24
#define NEAR_STACK      2048 /* Bytes that are cheap enough to hash on every turn. */
#define WATCHED_MAX     256  /* Bytes in one access. */

/* When a thread last came to an operation. */
static struct visit {
    uint64_t key; /* Of the schedule, the operation and the thread's changes. */
    uint64_t near_hash, whole_hash;
    uint32_t step; /* The one before. */
    uint32_t tag;  /* Of the schedule and the operation. */
    uint64_t used_at;
} visits[TASKS_MAX][VISITS];

static struct state {
    uint64_t hash;
    uint32_t step;
} states[STATES];

void count_change(struct task *task, uintptr_t address, uint64_t before, uint64_t after)
{
    uint64_t place = mix(0, address);
    uint64_t change = mix(place, after) - mix(place, before);
    task->changes += change;
    run.changes += change;
}

void unpark(struct task *task)
{
    if (task->parked_from)
        task->cause = run.step_count;
    task->parked_from = 0;
}

#define for_each_step_since(step, task, first)                                                     \
    for (const struct step *step = &trace_steps[(task)->last_step]; step >= &trace_steps[first];   \
         step = &trace_steps[step->previous])

/* The memory that a step looked at: the second range of a futex's wait is its word. */
static const struct range *range_seen(const struct step *step, int which)
{
    static const struct range none;
    if (which == 0)
        return is_access(step->action) ? &step->touches.first : &none;
    return is_access(step->action) || (step->action == ACTION_WAIT && step->kind == OBJECT_FUTEX)
               ? &step->touches.second
               : &none;
}

RARE static void unpark_watchers(const struct range *range, const struct object *object)
{
    for (struct task *task = tasks; task < tasks + run.task_count; task++) {
        if (!task->parked_from)
            continue;
        bool is_affected = false;
        for_each_step_since(step, task, task->parked_from)
        {
            is_affected |= object ? step->watches == object
                                  : ranges_overlap(range_seen(step, 0), range) ||
                                        ranges_overlap(range_seen(step, 1), range);
        }
        if (is_affected)
            unpark(task);
    }
}

void memory_changed(const struct range *range)
{
    bool is_watched = false;
    uintptr_t end = range->address + range->size;
    for (uintptr_t at = range->address; at < end && !run.stopped;) {
        struct location *location = location_at(at);
        is_watched |= location->watched;
        do
            location->changed_at[at % 8] = run.step_count;
        while (++at < end && at % 8);
    }
    if (is_watched)
        unpark_watchers(range, NULL);
}

void object_changed(struct object *object)
{
    object->changed_at = run.step_count;
    if (object->watched)
        unpark_watchers(NULL, object);
}

RARE void object_probed(struct object *object)
{
    object->probed_at = run.step_count;
    for (struct task *task = tasks; task < tasks + run.task_count; task++) {
        if (!task->parked_from)
            continue;
        bool takes_it = false;
        for_each_step_since(step, task, task->parked_from)
        {
            takes_it |=
                step->action == ACTION_RELEASE && step->touches.first.address == object->address;
        }
        if (takes_it)
            unpark(task);
    }
}

/* Also marks the range as watched. */
static bool still_stands(const struct range *range, uint32_t since)
{
    if (range->size > WATCHED_MAX)
        return false;
    for (uintptr_t at = range->address; at < range->address + range->size; at++) {
        struct location *location = location_at(at);
        location->watched = true;
        if (location->changed_at[at % 8] > since)
            return false;
    }
    return true;
}

/* Whether others could tell if the loop stopped here, and did not release this lock again. One
 * that found it busy in this turn, which began after step `before`, may try again in the next. */
static bool release_matters(const struct task *task, const struct step *release, uint32_t before)
{
    const struct object *lock = object_at(release->touches.first.address, release->kind);
    return lock->probed_at > release - trace_steps || lock->found_busy_at > before ||
           (lock->owner == task && !lock->recursive);
}

/* Returns the first step of the loop that began after step `before`, or 0 if it may not be parked.
 * A loop may take locks and release them, but is parked only where it holds the fewest. */
RARE static uint32_t idle_loop_start(const struct task *task, uint32_t before)
{
    if (task->last_effect > before)
        return 0;
    uint32_t first = 0;
    int length = 0;
    for_each_step_since(step, task, before + 1)
    {
        first = (uint32_t)(step - trace_steps);
        if (++length > LOOP_STEPS_MAX || step->held < task->held ||
            !still_stands(range_seen(step, 0), first) || !still_stands(range_seen(step, 1), first))
            return 0;
        if (step->watches && step->watches->changed_at > first)
            return 0;
        if (step->action == ACTION_RELEASE && release_matters(task, step, before))
            return 0;
        if (step->watches)
            step->watches->watched = true;
    }
    return first;
}

static uint64_t hash_stack(const struct task *task, size_t limit)
{
    size_t size = task->stack_end - task->stack_pointer;
    size = size < limit ? size : limit;
    uint64_t hash = mix(task->progress, size);
    for (const uint64_t *word = (uint64_t *)task->stack_pointer; size > 0; size -= 8, word++)
        hash = mix(hash + 1, *word);
    work_done += limit > NEAR_STACK ? (task->stack_end - task->stack_pointer) / 256 : 1;
    return hash | 1;
}

static uint64_t state_of(struct task *task)
{
    if (!task->state_hash)
        task->state_hash = hash_stack(task, SIZE_MAX) ^ (uintptr_t)task->queue;
    return task->state_hash;
}

/* A thread that only keeps missing its moment, as at a busy spinlock, is unlucky but not stuck. */
static bool has_had_its_chance(const struct task *task, uint32_t since)
{
    if (task->buffered)
        return false;
    if (task->state != TASK_LIVE || task->last_effect > since)
        return true;
    if (task->parked_from)
        return task->parked_from <= since || task->last_step <= since;
    if (task->last_step > since || task_can_step(task))
        return false;
    return !is_on_object(task->next.action) || task->next.object->changed_at <= since;
}

RARE static void check_for_livelock(struct task *task)
{
    uint64_t hash = mix(run.serial, run.changes);
    for (int i = 0; i < run.task_count; i++)
        hash = mix(hash, tasks[i].state == TASK_LIVE ? state_of(&tasks[i]) : 0);
    struct state *state = &states[hash % STATES];
    if (state->hash != hash) {
        undo_note_words(state, sizeof *state / 8);
        *state = (struct state){hash, run.step_count};
        return;
    }
    for (int i = 0; i < run.task_count; i++)
        if (!has_had_its_chance(&tasks[i], state->step))
            return;
    struct task *member = cycle_member();
    if (member)
        find_cycle(member);
    else if (run.exit_at)
        cut_short(CUT_AFTER_EXIT);
    else
        find((struct finding){"livelock", task, .other_step = state->step + 1});
}

/* Each operation has two entries to choose from, so that where the linker happens to put things
 * hardly ever decides when a loop is noticed. */
static struct visit *visit_for(const struct task *task, uint64_t place, uint32_t tag)
{
    struct visit *own = visits[task->number];
    if (plan.visit_salt)
        return &own[(mix(place, plan.visit_salt) >> 32) % VISITS];
    struct visit *pair = &own[(place >> 32) % VISITS & ~1U];
    bool second_is_older = pair[1].used_at < pair[0].used_at;
    return &pair[(pair[1].tag == tag) | ((pair[0].tag != tag) & second_is_older)];
}

/* The thread has been here before, and has undone all that it changed since. */
HOT static void revisit(struct task *task, struct visit *visit)
{
    task->seems_to_spin = ++task->repeats % REPEATS_TO_HINT == 0;

    struct visit last = *visit;
    visit->step = run.step_count;
    visit->near_hash = hash_stack(task, NEAR_STACK);
    bool is_near = task->stack_end - task->stack_pointer <= NEAR_STACK;
    if (is_near || visit->near_hash == last.near_hash)
        visit->whole_hash = is_near ? visit->near_hash : state_of(task);
    else
        visit->whole_hash = 0;
    if (!visit->whole_hash || visit->whole_hash != last.whole_hash)
        return;
    task->is_back_in_state = true;
    task->parked_from = idle_loop_start(task, last.step);
    if (!task->parked_from)
        check_for_livelock(task);
}

void watch_for_spin(struct task *task)
{
    const struct operation *next = &task->next;
    uint64_t place = mix(next->pc, next->touches.first.address * 64 + next->action);
    uint32_t tag = (uint32_t)place + run.serial;
    struct visit *visit = visit_for(task, place, tag);
    uint64_t key = place + task->changes + ((uint64_t)run.serial << 40);
    task->is_back_in_state = false;
    undo_note_words(visit, sizeof *visit / 8);
    visit->used_at = (uint64_t)run.serial << 32 | run.step_count;
    if (visit->key == key) {
        revisit(task, visit);
        return;
    }
    *visit = (struct visit){key, 0, 0, run.step_count, tag, visit->used_at};
    task->repeats = 0;
    task->seems_to_spin = false;
}

RARE bool unpark_after_unseen_writes(void)
{
    bool any = false;
    for (struct task *task = tasks; task < tasks + run.task_count; task++) {
        bool is_stale = false;
        for (uint32_t i = task->last_step; task->parked_from && i >= task->parked_from;
             i = trace_steps[i].previous) {
            const struct step *step = &trace_steps[i];
            is_stale |= step->action == ACTION_READ &&
                        !is_on_stack_of(task, step->touches.first.address) &&
                        memory_digest(&step->touches.first) != step->value;
        }
        if (is_stale) {
            cuts |= CUT_UNSEEN_WRITE;
            unpark(task);
            any = true;
        }
    }
    return any;
}

RARE void find_standstill(void)
{
    struct task *blocked = NULL;
    struct task *spinner = NULL;
    struct task *any = NULL;
    for (struct task *task = tasks; task < tasks + run.task_count; task++) {
        if (task->state != TASK_LIVE)
            continue;
        any = task;
        if (task->parked_from)
            spinner = task;
        else if (!blocked && task->next.action != ACTION_JOIN)
            blocked = task;
    }
    /* Threads that wait for a spinner's lock are its victims. */
    for (struct task *task = tasks; spinner && task < tasks + run.task_count; task++)
        if (task == blocked && is_on_object(task->next.action) && task->next.object->owner &&
            task->next.object->owner->parked_from)
            blocked = NULL;
    if (spinner && !blocked)
        find((struct finding){.what = "spin", .task = spinner});
    else if (any)
        find((struct finding){.what = "deadlock", .task = blocked ? blocked : any});
}
