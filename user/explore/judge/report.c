/* Prints interleavings as numbers. The host puts names and lines to them. */
#include "report.h"
#include "doorway.h"
#include <stdio.h>
#include <stdlib.h>

static void report_step(unsigned thread, struct event event, enum section section)
{
    printf("step %u %u %lu %lu %zu %lu %lu %u %d\n", thread, event.action, event.code,
           event.address, event.size, event.before, event.after, section, event.atomic);
}

void report_path(const char *name, const struct path *path)
{
    printf("path %s %u\n", name, path->victim);
    unsigned stage = NOT_WAITING;
    for (uint32_t i = 0; i < path->length; i++) {
        struct step step = path->steps[i];
        unsigned thread = step.move % question.threads;
        if (i == path->loop)
            printf("loop\n");
        unsigned count;
        const struct event *events = graph_events(step, &count);
        for (unsigned event = 0; event < count; event++) {
            uint32_t state = event + 1 < count ? step.state : graph_next(step.state, step.move);
            report_step(thread, events[event], graph_section(state, thread));
        }
        bool was_in_doorway = stage == NOT_WAITING;
        stage = doorway_stage(path->victim, stage, step);
        if (was_in_doorway && stage != NOT_WAITING)
            printf("waiting\n");
    }
}

void report_if_sleeping(void)
{
    for (const struct point *point = points; point < points + thread_point_count(); point++) {
        if (point->intent.action >= SEMAPHORE_WAIT && is_locked(point->intent.action)) {
            printf("sleeping\n");
            return;
        }
    }
}

void report_failure(void)
{
    struct path path = graph_path(graph.failure);
    unsigned thread = graph.nodes[graph.failure].move;
    path.victim = thread;
    report_path("failure", &path);
    free(path.steps);

    const struct point *point = graph_point(graph.failure, thread);
    const struct intent *intent = &point->intent;
    report_step(thread,
                (struct event){intent->action, intent->code, intent->address, sizeof(int),
                               intent->operand, 0, false},
                point->section);
    if (intent->action == FAILED_ASSERTION)
        printf("assertion %s\n", (const char *)intent->address);
}

void report_refusal(const char *reason, uintptr_t code, const char *detail)
{
    printf("refusal %s %lu %s\n", reason, code, detail);
    (void)fflush(stdout);
    _Exit(0);
}
