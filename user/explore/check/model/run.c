/* One schedule: who can step, and what a step does. */
#include "model.h"

#define STEPS_AFTER_EXIT    1000
#define UNSEEN_ACCESSES_MAX 4000000
#define RESTART_WORK        20

struct run run;
struct step trace_steps[STEPS_MAX + 2];
unsigned cuts, remarks;
uint64_t work_done;

RARE void find(struct finding finding)
{
    if (!run.stopped)
        run.finding = finding;
    run.stopped = true;
}

void find_here(const char *what, uintptr_t address)
{
    find((struct finding){what, current, current->next.pc, .address = address});
}

void cut_short(enum cut why)
{
    cuts |= why;
    run.stopped = true;
}

static bool would_wait(const struct task *task)
{
    switch (task->next.action) {
    case ACTION_ACQUIRE:
    case ACTION_ACQUIRE_SHARED:
        return !can_acquire(task);
    case ACTION_WAKE:
        return task->queue;
    case ACTION_JOIN: {
        const struct task *target = &tasks[task->next.value];
        return target->state != TASK_ENDED && !target->detached;
    }
    case ACTION_SLEEP:
        return true;
    default:
        return false;
    }
}

bool can_step(int actor)
{
    const struct task *task = task_of(actor);
    if (is_buffer(actor))
        return task->buffered > 0;
    if (task->state != TASK_LIVE || task->parked_from)
        return false;
    if (is_access(task->next.action))
        return true;
    if (task->next.action == ACTION_DRAIN)
        return task->buffered == 0;
    /* The other threads may be slow, so any timeout may pass at any moment. */
    return task->next.timeout != TIMEOUT_NEVER || !would_wait(task) || task_is_cancelled(task);
}

bool is_reluctant(int actor)
{
    const struct task *task = task_of(actor);
    if (is_buffer(actor))
        return false;
    if (task->seems_to_spin || task->next.action == ACTION_YIELD)
        return true;
    return !is_access(task->next.action) && task->next.timeout != 0 && would_wait(task);
}

int option_count(int actor)
{
    const struct task *task = task_of(actor);
    bool has_options = task->next.action == ACTION_WAIT || task->next.action == ACTION_SIGNAL;
    return has_options && !is_buffer(actor) ? queue_option_count(task) : 1;
}

static void foresee_flush(const struct task *task, struct step *step)
{
    const struct buffered_store *oldest = buffer_oldest(task);
    step->action = ACTION_FLUSH;
    step->pc = oldest->pc;
    step->touches.first = (struct range){oldest->address, oldest->size, true};
    step->value = oldest->value;
    step->previous = task->last_flush;
    step->cause = oldest->step;
}

void foresee_step(int actor, struct step *step)
{
    const struct task *task = task_of(actor);
    const struct operation *next = &task->next;
    clear_bytes(step, sizeof *step);
    step->actor = (uint16_t)actor;
    step->was_open = OPEN_EXCLUSIVE | OPEN_SHARED;
    if (is_buffer(actor)) {
        foresee_flush(task, step);
        return;
    }
    step->action = next->action;
    step->kind = next->kind;
    step->pc = next->pc;
    step->touches = next->touches;
    step->held = task->held;
    step->previous = task->last_step;
    step->cause = next->action == ACTION_DRAIN ? task->last_flush : task->cause;
    if (is_access(next->action)) {
        /* Nobody else can tell that it has happened before its flush. */
        if (plan.tso && goes_to_buffer(task, next))
            step->touches.first.size = 0;
    } else if (is_on_object(next->action)) {
        step->was_open = (uint8_t)openness(next->mutex ? next->mutex : next->object);
        if (next->timeout == TIMEOUT_NEVER && next->action == ACTION_ACQUIRE)
            step->needs = OPEN_EXCLUSIVE;
        if (next->timeout == TIMEOUT_NEVER && next->action == ACTION_ACQUIRE_SHARED)
            step->needs = OPEN_SHARED;
    }
}

static long perform(struct task *task, int option)
{
    const struct operation *next = &task->next;
    if (is_on_object(next->action))
        return perform_on_object(task, option);
    switch (next->action) {
    case ACTION_FENCE:
        synchronize_fence(task, next->order);
        return 0;
    case ACTION_DRAIN:
        task->stores_since_drain = 0;
        return 0;
    case ACTION_SLEEP:
        if (task_is_cancelled(task))
            return -EINTR;
        task->clock->time += next->timeout;
        present_step()->value = (uint64_t)next->timeout;
        return 0;
    case ACTION_CLOCK:
    case ACTION_PRINT:
    case ACTION_LIBRARY:
        task->progress++;
        return 0;
    case ACTION_YIELD:
        return 0;
    default:
        return perform_on_thread(task);
    }
}

static void step_thread(struct task *task, int option)
{
    bool accesses = is_access(task->next.action);
    task->last_step = run.step_count;
    task->cause = 0;
    task->state_hash = 0;
    clock_tick(task);

    if (task->buffered)
        buffer_show(task);
    if (accesses)
        access_begin(task);
    else
        task->result = perform(task, option);
    report_step(task);

    /* A racing write is let through, so that the report can give its value. */
    bool finishes_write = run.finding.other_step && accesses && !plan.debugging &&
                          task->next.action != ACTION_READ && task->next.action != ACTION_FREE;
    if (task->state == TASK_LIVE && (!run.stopped || finishes_write)) {
        task_resume(task);
        if (accesses)
            access_end(task);
    }
    if (task->buffered)
        buffer_hide(task);
    if (present_step()->has_effect)
        task->last_effect = run.step_count;
    if (task->state == TASK_LIVE && !run.stopped)
        watch_for_spin(task);
}

static void take_step(struct choice choice)
{
    before_step(choice);
    run.streak = choice.actor == run.last_actor ? run.streak + 1 : 1;
    run.last_actor = choice.actor;
    foresee_step(choice.actor, &trace_steps[++run.step_count]);
    present_step()->option = (uint16_t)choice.option;
    current = task_of(choice.actor);
    if (is_buffer(choice.actor)) {
        report_step(current);
        buffer_flush(current);
    } else {
        step_thread(current, choice.option);
    }
}

static bool anyone_can_step(void)
{
    for (int actor = 0; actor < actor_count(); actor++)
        if (can_step(actor))
            return true;
    return false;
}

HOT void run_schedule(struct choice (*choose)(void))
{
    run = (struct run){.serial = run.serial + 1, .unseen_accesses = UNSEEN_ACCESSES_MAX};
    memory_restore();
    tables_reset();
    task_launch(task_create(USER_MAIN_STACK_SIZE), (uintptr_t)program_main, 0);

    while (!run.stopped) {
        struct choice choice = choose();
        if (choice.actor == NOBODY) {
            if (anyone_can_step())
                break;
            if (unpark_after_unseen_writes())
                continue;
            if (!run.exit_at)
                find_standstill();
            break;
        }
        if (run.exit_at && run.step_count > run.exit_at + STEPS_AFTER_EXIT)
            cut_short(CUT_AFTER_EXIT);
        else if (run.step_count == STEPS_MAX)
            cut_short(CUT_TOO_LONG);
        else
            take_step(choice);
    }
    work_done += run.step_count + RESTART_WORK * run.task_count;
    if (plan.debugging && run.finding.what)
        task_show_finding(run.finding.task);
}
