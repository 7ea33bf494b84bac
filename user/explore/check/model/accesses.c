/*
 * A step that touches memory. A hook comes before its access, so what a write has stored is known
 * only when the thread comes to its next operation.
 */
#include "model.h"

static struct {
    struct range range; /* Of size 0 if the step writes nothing. */
    uint64_t overwritten;
    bool is_buffered;
} writing;

RARE static void release_block(struct task *task)
{
    const struct range *range = &task->next.touches.first;
    struct block *block = heap_block_at(range->address);
    if (!block || block->start != range->address) {
        find_here("bad-free", range->address);
    } else if (block->freed_at) {
        find_here("double-free", range->address);
    } else {
        check_for_race(task, range, ACCESS_PLAIN);
        block->freed_at = run.step_count;
        task->progress++;
        memory_changed(range);
    }
}

RARE static void find_fault(const char *fault, const struct range *range)
{
    /* A loop's own variable dies with the loop, but the race on it tells the story better. */
    if (is_same_text(fault, "dead-block") && is_access(current->next.action))
        check_for_race(current, range, current->next.kind);
    find_here(fault, range->address);
}

bool check_access(const struct range *range)
{
    /* Most accesses are to static variables, for which neither question needs asking. */
    if (range->size == 0 || is_static(range))
        return true;
    const char *fault = memory_fault(range);
    if (fault) {
        find_fault(fault, range);
        return false;
    }
    struct task *owner = task_with_stack_at(range->address);
    if (owner && owner != current)
        stack_note_borrower(owner, range->address);
    return true;
}

/* Few steps have a second range: a copy, and the assignment of a structure. */

RARE static bool check_second_access(const struct task *task)
{
    return check_access(&task->next.touches.second);
}

RARE static void check_second_for_race(struct task *task)
{
    check_for_race(task, &task->next.touches.second, ACCESS_PLAIN);
}

HOT void access_begin(struct task *task)
{
    const struct operation *next = &task->next;
    struct step *step = present_step();
    struct range range = next->touches.first;
    const struct range *second = &next->touches.second;
    writing.range.size = 0;
    if (next->action == ACTION_FREE) {
        release_block(task);
        return;
    }
    if (!check_access(&range) || (second->size && !check_second_access(task)))
        return;

    step->value = memory_digest(&range);
    int order = next->order;
    if (next->action == ACTION_COMPARE_SWAP && range.size <= 8 && step->value != next->value) {
        range.writes = step->touches.first.writes = false;
        order = next->failure_order;
    }
    if (next->kind != ACCESS_PLAIN) {
        bool reads = next->action != ACTION_WRITE;
        synchronize_access(task, reads, range.writes, order);
    }
    if (second->size && !second->writes)
        check_second_for_race(task);
    check_for_race(task, &range, next->kind);
    if (next->action != ACTION_WRITE && next->action != ACTION_COPY &&
        (next->kind != ACCESS_PLAIN || next->order != ORDER_BULK) &&
        is_unwritten(&range, step->value))
        contents_note_bad_read(task, &range);

    if (range.writes || second->writes) {
        writing.range = range.writes ? range : *second;
        writing.overwritten = range.writes ? step->value : memory_digest(second);
        writing.is_buffered = plan.tso && goes_to_buffer(task, next);
        if (WITH_KERNEL)
            machine_note_program_write(&writing.range);
    }
}

/* To assign a structure, gcc calls the hook for the write, then that for the read, and only then
 * copies. The write thus belongs to the read's step as well. */
static void carry_write_over(struct task *task)
{
    struct operation *next = &task->next;
    if (present_step()->action == ACTION_WRITE && next->action == ACTION_READ &&
        next->touches.first.size == writing.range.size &&
        next->pc - present_step()->pc <= HOOKS_APART_MAX)
        next->touches.second = writing.range;
}

void access_end(struct task *task)
{
    const struct range *range = &writing.range;
    if (range->size == 0)
        return;
    struct step *step = present_step();
    uint64_t written = memory_digest(range);
    if (step->action != ACTION_READ) {
        step->value = written;
        report_written_value();
    }

    if (writing.is_buffered)
        buffer_add(task, range, writing.overwritten);
    if (written == writing.overwritten) {
        carry_write_over(task);
        return;
    }
    /* A thread's stack is part of its own state, and matters to others only once they use it. */
    if (!is_on_stack_of(task, range->address))
        count_change(task, range->address, writing.overwritten, written);
    else if (!location_at(range->address)->shared)
        return;
    step->has_effect = true;
    if (!writing.is_buffered)
        memory_changed(range);
}
