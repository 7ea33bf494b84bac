/*
 * Data races: two accesses to one byte, at least one a write and at least one plain, of which
 * neither happens before the other. Atomic accesses order others as C11 (5.1.2.4) says.
 *
 * `volatile` excuses nothing in a program. The bundled locks are the exception, as they race by
 * design: only they are compiled to tell volatile accesses apart. Theirs acquire and release, and
 * are in no race.
 */
#include "model.h"

/* A thread's latest access of one sort to a location. */
struct access {
    struct access *next;
    uint32_t step;
    uint16_t task_number;
    uint8_t bytes;
    bool writes : 1;
    uint8_t kind : 2;
};

static void compare(struct task *task, struct location *location, const struct access *earlier,
                    const struct access *now, uintptr_t word)
{
    uintptr_t address = word + __builtin_ctz(earlier->bytes & now->bytes);
    if (!precedes_by_creation_or_join(earlier->step, task)) {
        note_contention(address, task->next.pc, trace_steps[earlier->step].pc,
                        !location->contended);
        location->contended = true;
    }
    bool is_excused = earlier->kind == ACCESS_VOLATILE || now->kind == ACCESS_VOLATILE ||
                      (earlier->kind == ACCESS_ATOMIC && now->kind == ACCESS_ATOMIC);
    if (plan.races && !is_excused && !happens_before(earlier->step, earlier->task_number, task))
        find((struct finding){"race", task, task->next.pc, address, .other_step = earlier->step});
}

static void check_word(struct task *task, uintptr_t word, struct access now)
{
    struct location *location = location_at(word);
    if (!location->first_user)
        location->first_user = task;
    location->shared |= location->first_user != task;

    struct access *spare = NULL;
    for (struct access **link = &location->accesses; *link;) {
        struct access *earlier = *link;
        /* Most of a long list is other threads' reads, which mean nothing to one more. */
        if (!(now.writes | earlier->writes | (earlier->task_number == now.task_number))) {
            link = &earlier->next;
            continue;
        }
        bool is_mine = earlier->task_number == now.task_number;
        if (!is_mine && (earlier->bytes & now.bytes) && (earlier->writes || now.writes))
            compare(task, location, earlier, &now, word);

        /* Whatever would race with the earlier access races with this one too. */
        bool is_covered = !(earlier->bytes & ~now.bytes) &&
                          ((now.writes && now.kind == ACCESS_PLAIN) ||
                           (is_mine && earlier->writes == now.writes && earlier->kind == now.kind));
        if (is_covered) {
            *link = earlier->next;
            spare = earlier;
        } else {
            link = &earlier->next;
        }
    }
    struct access *access = spare ? spare : allocate_cleared(sizeof *access);
    *access = now;
    access->next = location->accesses;
    location->accesses = access;
}

void check_for_race(struct task *task, const struct range *range, enum access_kind kind)
{
    struct access now = {NULL, run.step_count, (uint16_t)task->number, 0, range->writes, kind};
    uintptr_t end = range->address + range->size;
    for (uintptr_t word = range->address & -8; word < end && !run.stopped; word += 8) {
        unsigned bytes = end - word < 8 ? (1U << (end - word)) - 1 : 0xff;
        now.bytes = (uint8_t)(word < range->address ? bytes & 0xff << range->address % 8 : bytes);
        check_word(task, word, now);
    }
    work_done += range->size / 32;
}

static bool acquires(int order)
{
    return order != __ATOMIC_RELAXED && order != __ATOMIC_RELEASE;
}

static bool releases(int order)
{
    return order >= __ATOMIC_RELEASE;
}

HOT void synchronize_access(struct task *task, bool reads, bool writes, int order)
{
    struct object *atomic = object_at(task->next.touches.first.address, OBJECT_ATOMIC);
    if (reads)
        clock_join(acquires(order) ? &task->clock : &task->fence_acquirable, atomic->clock);
    if (!writes)
        return;

    /* An update goes on with a release sequence, and so does a store by the same thread. With a
     * store buffer, readers may still see the store before this one. */
    const struct clock *released = releases(order) ? task->clock : task->fence_released;
    if (reads || atomic->owner == task || task->next.kind == ACCESS_VOLATILE || plan.tso)
        clock_join(&atomic->clock, released);
    else
        clock_assign(&atomic->clock, released);
    if (!reads || !atomic->owner)
        atomic->owner = task;
}

RARE void synchronize_fence(struct task *task, int order)
{
    if (acquires(order))
        clock_join(&task->clock, task->fence_acquirable);
    if (releases(order))
        clock_join(&task->fence_released, task->clock);
}
