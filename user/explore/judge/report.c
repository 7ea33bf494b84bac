/* Prints interleavings as numbers. The host puts names and lines to them. */
#include "report.h"
#include <stdio.h>
#include <stdlib.h>

static void report_step(unsigned thread, struct event event, enum section section)
{
    printf("step %u %u %lu %lu %zu %lu %lu %u\n", thread, event.action, event.code, event.address,
           event.size, event.before, event.after, section);
}

void report_path(const char *name, const struct path *path)
{
    printf("path %s %u %u\n", name, path->loop, path->victim);
    for (uint32_t i = 0; i < path->length; i++) {
        struct step step = path->steps[i];
        unsigned thread = step.move % question.threads;
        uint32_t next = graph.edges[(size_t)step.state * graph.moves + step.move];
        report_step(thread, graph_event(step), graph_section(next, thread));
    }
}

void report_failure(void)
{
    struct path path = graph_path(graph.failure);
    unsigned thread = graph.nodes[graph.failure].move;
    path.victim = thread;
    path.loop++;
    report_path("failure", &path);
    free(path.steps);

    const struct point *point = graph_point(graph.failure, thread);
    const struct intent *intent = &point->intent;
    report_step(thread,
                (struct event){intent->action, intent->code, intent->address, sizeof(int),
                               intent->operand, 0},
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
