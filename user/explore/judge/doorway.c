/* Finds the loops in which a thread waits. The rest of its entry section is of bounded length. */
#include "doorway.h"
#include "areas.h"
#include <stdio.h>
#include <stdlib.h>

/* Steps. A loop that counts its turns never comes back to a state, and is known by its length. */
#define DOORWAY_MAX 128

static struct set waiting_sites;

static uint32_t site_number(struct set *set, const struct point *point)
{
    return set_add(set, (uint32_t[]){point->site, point->site >> 32}, 2);
}

static bool is_shared_step(const struct point *point)
{
    if (point->cell.size == 0)
        return false;
    return !areas_in_tls(point->thread, point->cell.address) ||
           shared_bytes[point->cell.bytes[0]].users != 1U << point->thread;
}

void doorway_learn(const struct components *components)
{
    unsigned victim = components->victim;
    /* The victim's own steps in its entry section, on the shortest path to each state. */
    uint32_t *steps = allocate(graph.count, sizeof *steps);
    for (uint32_t state = 0; state < graph.expanded; state++) {
        if (graph_section(state, victim) != ENTRY)
            continue;
        steps[state] = steps[graph.nodes[state].parent] + (graph.nodes[state].move == victim);
        if (components_next(components, state, victim) != NONE || steps[state] > DOORWAY_MAX)
            site_number(&waiting_sites, graph_point(state, victim));
    }
    free(steps);

    /* A site's points differ in what the thread remembers, and only some lie on a loop. */
    uint32_t known = waiting_sites.count;
    struct set all = {0};
    for (uint32_t number = 0; number < known; number++)
        set_add(&all, set_member(&waiting_sites, number), 2);
    for (struct point *point = points; point < points + thread_point_count(); point++)
        point->waits = site_number(&all, point) < known && is_shared_step(point) &&
                       (reads(point->intent.action) || point->intent.atomic);
    set_clear(&all);
}

/* A first try that also writes, as an exchange does, may be how the thread makes itself known. A
 * thread that reads once, and then spins on its own copy, waits too. */
static bool ends_doorway(struct step step)
{
    const struct point *point = graph_point(step.state, step.move);
    const struct point *next = graph_point(graph_next(step.state, step.move), step.move);
    return point->waits || (next->waits && next->intent.action == READ && !next->intent.atomic) ||
           (next->intent.action == SPIN && is_shared_step(point));
}

unsigned doorway_stage(unsigned victim, unsigned stage, struct step step)
{
    uint32_t next = graph_next(step.state, step.move);
    if (graph_section(next, victim) != ENTRY)
        return NOT_WAITING;
    if (stage == NOT_WAITING && step.move == victim && ends_doorway(step))
        return graph_buffered(next, victim) ? graph_buffered(next, victim) : WAITING;
    if (stage != NOT_WAITING && stage != WAITING && step.move == question.threads + victim)
        return stage == 1 ? WAITING : stage - 1;
    return stage;
}

/* A point comes after its parent, so one pass tells which lie in a doorway. */
void doorway_report(void)
{
    bool *is_past = allocate(thread_point_count(), sizeof *is_past);
    struct set reported = {0};
    for (uint32_t number = 0; number < thread_point_count(); number++) {
        const struct point *point = &points[number];
        if (point->section != ENTRY)
            continue;
        is_past[number] = is_past[point->parent] || point->waits;
        uint32_t known = reported.count;
        if (point->waits && !is_past[point->parent] && site_number(&reported, point) == known)
            printf("doorway %lu\n", point->intent.code);
    }
    set_clear(&reported);
    free(is_past);
}
