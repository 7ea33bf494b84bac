/* One schedule: who can step, and what a step does. */
#include "model.h"
#include "rounding.h"

#define UNSEEN_ACCESSES_MAX (WITH_KERNEL ? 100000 : 4000000)
#define RESTART_WORK        20

struct run run;
struct bounds bounds;
struct step trace_steps[TRACE_MAX];
unsigned cuts, remarks;
uint64_t work_done;
uint64_t __check_blocks;

RARE void stop_at(struct finding finding)
{
    if (!run.stopped)
        run.finding = finding;
    run.stopped = true;
}

RARE void find(struct finding finding)
{
    if (!plan.outcomes || run.stopped || !ending_postpone(&finding))
        stop_at(finding);
}

RARE void find_here(const char *what, uintptr_t address)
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
    case ACTION_PRINT: /* For flockfile, where the order of output matters. */
        return task->next.object && task->next.object->owner && task->next.object->owner != task;
    default:
        return false;
    }
}

bool task_can_step(const struct task *task)
{
    if (task->state != TASK_LIVE || task->parked_from)
        return false;
    /* The other threads may be slow, so any timeout may pass at any moment. */
    if (task->next.timeout != TIMEOUT_NEVER)
        return (task->next.action != ACTION_DRAIN) | (task->buffered == 0);
    return !would_wait(task) || task_is_cancelled(task);
}

bool can_step(int actor)
{
    if (is_buffer(actor))
        return task_of(actor)->buffered > 0;
    return WITH_KERNEL ? cpu_can_step(actor >> plan.tso) : task_can_step(task_of(actor));
}

const struct operation *next_operation(int actor)
{
    return WITH_KERNEL ? cpu_next_operation(actor >> plan.tso) : &task_of(actor)->next;
}

bool is_reluctant(int actor)
{
    const struct task *task = task_of(actor);
    if (is_buffer(actor))
        return false;
    if (WITH_KERNEL)
        return cpu_is_reluctant(actor >> plan.tso);
    if (task->seems_to_spin || task->next.action == ACTION_YIELD)
        return true;
    return task->next.timeout != 0 && would_wait(task);
}

int task_option_count(const struct task *task)
{
    if (plan.tolerates_misuse && !WITH_KERNEL && misuse_option_count(task) > 1)
        return misuse_option_count(task);
    bool has_options =
        task->next.action == ACTION_WAIT || (task->next.action == ACTION_SIGNAL && !WITH_KERNEL);
    return has_options ? queue_option_count(task) : 1;
}

int option_count(int actor)
{
    if (is_buffer(actor))
        return 1;
    return WITH_KERNEL ? cpu_option_count(actor >> plan.tso) : task_option_count(task_of(actor));
}

RARE static void foresee_flush(const struct task *task, struct step *step)
{
    const struct buffered_store *oldest = buffer_oldest(task);
    step->action = ACTION_FLUSH;
    step->pc = oldest->pc;
    step->touches.first = (struct range){oldest->address, oldest->size, true};
    step->value = oldest->value;
    step->previous = task->last_flush;
    step->cause = oldest->step;
}

void foresee_operation(const struct task *task, struct step *step)
{
    const struct operation *next = &task->next;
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
    } else if (next->action == ACTION_PRINT && next->object) {
        step->was_open = (uint8_t)openness(next->object);
        step->needs = next->object->owner == task ? 0 : OPEN_EXCLUSIVE;
    }
}

void foresee_step(int actor, struct step *step)
{
    clear_bytes(step, sizeof *step);
    step->actor = (uint16_t)actor;
    step->was_open = OPEN_EXCLUSIVE | OPEN_SHARED;
    if (is_buffer(actor))
        foresee_flush(task_of(actor), step);
    else
        foresee_operation(task_of(actor), step);
}

RARE static long perform(struct task *task, int option)
{
    const struct operation *next = &task->next;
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
    case ACTION_RETURN:
    case ACTION_REUSE:
        task->returned_to = next->value;
        return 0;
    case ACTION_REFUSE:
        return -(long)next->touches.first.address;
    case ACTION_YIELD:
        return 0;
    default:
        return perform_on_thread(task, option);
    }
}

RARE static void finish_step(struct task *task)
{
    if (task->status)
        task->next = exit_operation(task->ending.pc);
    if (task->loans)
        stack_end_loans(task);
    if (task->buffered)
        buffer_hide(task);
}

HOT_WITH_KERNEL void step_thread(struct task *task, int option)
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
    else if (is_on_object(task->next.action))
        task->result = perform_on_object(task, option);
    else
        task->result = perform(task, option);
    report_step(task);

    /* A racing write is let through, so that the report can give its value. */
    bool finishes_write = run.finding.other_step && accesses && !plan.debugging &&
                          task->next.action != ACTION_READ && task->next.action != ACTION_FREE;
    /* A thread that has ended still has to leave the real kernel. */
    if ((task->state == TASK_LIVE || WITH_KERNEL) && (!run.stopped || finishes_write) &&
        !task->status) {
        task_resume(task);
        if (accesses)
            access_end(task);
    }
    if ((uintptr_t)task->loans | (unsigned)task->status | task->buffered)
        finish_step(task);
    if (present_step()->has_effect)
        task->last_effect = run.step_count;
    if (task->state == TASK_LIVE && !run.stopped && !WITH_KERNEL)
        watch_for_spin(task);
}

static void take_step(struct choice choice)
{
    before_step(choice);
    run.streak = choice.actor == run.last_actor ? run.streak + 1 : 1;
    run.last_actor = choice.actor;
    run.step_count++;
    if (WITH_KERNEL) {
        machine_step(choice);
        return;
    }
    foresee_step(choice.actor, present_step());
    present_step()->option = (uint16_t)choice.option;
    current = task_of(choice.actor);
    if (is_buffer(choice.actor)) {
        report_step(current);
        buffer_flush(current);
    } else {
        step_thread(current, choice.option);
    }
}

RARE static bool anyone_can_step(void)
{
    for (int actor = 0; actor < actor_count(); actor++)
        if (can_step(actor))
            return true;
    return false;
}

/* With a cycle standing, the other threads first get a fair and long chance to break it. */
RARE static void reach_limit(void)
{
    struct task *member = cycle_member();
    if (member && !run.overtime_from) {
        run.overtime_from = run.step_count;
        run.step_limit = run.step_count + OVERTIME_STEPS;
        run.work_limit = UINT64_MAX;
    } else if (member && member->last_step <= run.overtime_from) {
        find_cycle(member);
    } else {
        ending_cut();
        run.was_too_long = !run.exit_at;
        cut_short(run.exit_at ? CUT_AFTER_EXIT : CUT_TOO_LONG);
    }
}

RARE static void reach_standstill(void)
{
    if (WITH_KERNEL) {
        machine_find_standstill();
        return;
    }
    struct task *member = run.exit_at || run.overtime_from ? cycle_member() : NULL;
    if (member)
        find_cycle(member);
    else if (!run.exit_at)
        find_standstill();
}

void run_begin(void)
{
    run = (struct run){.serial = run.serial + 1,
                       .step_limit = bounds.steps,
                       .work_limit = work_done + bounds.work,
                       .unseen_accesses = UNSEEN_ACCESSES_MAX};
    if (WITH_KERNEL)
        machine_reset();
    else
        snapshots_forget();
    memory_restore();
    rounding_set(USUAL_ROUNDING);
    tables_reset();
    struct task *first = task_create(USER_MAIN_STACK_SIZE);
    first->clock->time = bounds.clock_start;
    task_launch(first, (uintptr_t)program_main, 0);
    work_done += WITH_KERNEL * RESTART_WORK;
}

RARE static void run_end(void)
{
    work_done = work_so_far() + (WITH_KERNEL ? 0 : run.step_count + RESTART_WORK * run.task_count);
    __check_blocks = 0;
    if (plan.outcomes && plan.schedules)
        ending_take_standstill();
    if (plan.debugging && run.finding.what)
        task_show_finding(run.finding.task);
}

HOT void run_continue(struct choice (*choose)(void))
{
    while (!run.stopped) {
        struct choice choice = (run.overtime_from ? usual_choice : choose)();
        if (choice.actor == NOBODY) {
            if (anyone_can_step())
                break;
            if (unpark_after_unseen_writes())
                continue;
            reach_standstill();
            break;
        }
        if ((run.step_count >= run.step_limit) | (work_so_far() > run.work_limit))
            reach_limit();
        else
            take_step(choice);
    }
    run_end();
}

void run_schedule(struct choice (*choose)(void))
{
    run_begin();
    run_continue(choose);
}
