/* The rules of a step under each memory model, and the search that applies them. */
#include "graph.h"
#include "areas.h"
#include "report.h"
#include "sleeping.h"

/* A state's words. The buffers are there only under TSO. */
#define MEMORY          0
#define POINT(thread)   (1 + (thread))
#define BUFFER(thread)  (1 + question.threads + (thread))
#define STATE_WORDS_MAX (1 + 2 * JUDGE_THREADS_MAX)

struct graph graph;

static struct set states;
static size_t node_room, edge_room;

/* What the latest move did. */
static struct event events[MOVE_EVENTS_MAX];
static unsigned event_count;

uint64_t graph_apply(const struct intent *intent, uint64_t before)
{
    uint64_t mask = UINT64_MAX >> (64 - 8 * intent->size);
    switch (intent->action) {
    case READ:
        return before;
    case COMPARE_AND_SWAP:
        return before == intent->expected ? intent->operand : before;
    case FETCH_ADD:
        return (before + intent->operand) & mask;
    case FETCH_SUB:
        return (before - intent->operand) & mask;
    case FETCH_AND:
        return before & intent->operand;
    case FETCH_OR:
        return before | intent->operand;
    case FETCH_XOR:
        return before ^ intent->operand;
    case FETCH_NAND:
        return ~(before & intent->operand) & mask;
    case SEMAPHORE_WAIT ... CONDITION_BROADCAST:
        return sleeping_apply(intent, before);
    default:
        return intent->operand;
    }
}

static bool drain(uint32_t *state, unsigned thread)
{
    if (!state[BUFFER(thread)])
        return false;
    struct store store;
    state[BUFFER(thread)] = buffer_pop(state[BUFFER(thread)], &store);
    state[MEMORY] = memory_store(state[MEMORY], &store.cell, store.value);
    events[event_count++] =
        (struct event){DRAIN, 0, store.cell.address, store.cell.size, 0, store.value, false};
    return true;
}

static inline void perform(uint32_t *state, unsigned thread)
{
    uint32_t number = state[POINT(thread)];
    uint32_t buffer = question.tso ? state[BUFFER(thread)] : 0;
    enum action action = points[number].intent.action;
    uint64_t before = reads(action) ? memory_load(state[MEMORY], buffer, &points[number].cell) : 0;
    state[POINT(thread)] = thread_next(number, before);

    const struct point *point = &points[number];
    const struct intent *intent = &point->intent;
    uint64_t after = before;
    if (action == WRITE || is_locked(action)) {
        after = graph_apply(intent, before);
        if (action == WRITE && question.tso && !intent->atomic)
            state[BUFFER(thread)] = buffer_push(buffer, &point->cell, after);
        else
            state[MEMORY] = memory_store(state[MEMORY], &point->cell, after);
    }
    events[event_count++] = (struct event){action, intent->code, intent->address, intent->size,
                                           before, after,        intent->atomic};
}

static bool is_midway(uint32_t point)
{
    return points[point].intent.midway && !is_failure(points[point].intent.action);
}

/* All of an atomic function is one move. One that waits inside has not begun yet, as nobody could
 * ever end that wait. So it may wait only before it has changed anything. */
static void perform_atomic_function(uint32_t *state, unsigned thread)
{
    static struct {
        uint32_t point, memory;
    } passed[MOVE_EVENTS_MAX];
    do {
        if (event_count == MOVE_EVENTS_MAX)
            report_refusal("atomic", points[state[POINT(thread)]].intent.code, "");
        for (unsigned i = 0; i < event_count; i++) {
            if (passed[i].point != state[POINT(thread)] || passed[i].memory != state[MEMORY])
                continue;
            if (state[MEMORY] != passed[0].memory)
                report_refusal("atomic", points[state[POINT(thread)]].intent.code, "");
            state[POINT(thread)] = passed[0].point;
            event_count = i > 0 ? i : 1;
            return;
        }
        passed[event_count].point = state[POINT(thread)];
        passed[event_count].memory = state[MEMORY];
        perform(state, thread);
    } while (is_midway(state[POINT(thread)]) && !thread_out_of_room && !sharing_grew);
}

static bool advance(uint32_t *state, unsigned thread)
{
    uint32_t buffer = question.tso ? state[BUFFER(thread)] : 0;
    const struct intent *intent = &points[state[POINT(thread)]].intent;
    if (buffer && (intent->action == FENCE || is_locked(intent->action) || intent->atomic))
        return false;
    if (buffer && intent->action == WRITE && buffer_length(buffer) == BUFFER_SIZE) {
        graph.buffer_filled = true;
        return false;
    }
    if (intent->atomic)
        perform_atomic_function(state, thread);
    else
        perform(state, thread);
    return true;
}

/* Says whether the move is possible. If so, `next` is the state after it. */
static inline bool take(struct step step, uint32_t *next)
{
    const uint32_t *state = set_member(&states, step.state);
    for (unsigned i = 0; i <= graph.moves; i++)
        next[i] = state[i];
    event_count = 0;
    return step.move < question.threads ? advance(next, step.move)
                                        : drain(next, step.move - question.threads);
}

static uint32_t add_state(const uint32_t *state, struct step from)
{
    uint32_t number = set_add(&states, state, 1 + graph.moves);
    if (number < graph.count)
        return number;

    unsigned sections = 0;
    unsigned inside = 0;
    for (unsigned thread = 0; thread < question.threads; thread++) {
        const struct point *point = &points[state[POINT(thread)]];
        sections |= point->section << (2 * thread);
        inside += point->section == CRITICAL;
        if (is_failure(point->intent.action) && graph.failure == NONE)
            graph.failure = number;
    }
    if (inside > 1 && graph.collision == NONE)
        graph.collision = number;
    RESERVE(graph.nodes, node_room, number + 1);
    graph.nodes[graph.count++] = (struct node){from.state, sections, from.move};
    return number;
}

static bool has_failed(uint32_t state)
{
    for (unsigned thread = 0; graph.failure != NONE && thread < question.threads; thread++) {
        if (is_failure(graph_point(state, thread)->intent.action))
            return true;
    }
    return false;
}

/* Fails, and leaves the state at the bound, if one of its steps cannot be followed. */
static bool expand(uint32_t state)
{
    RESERVE(graph.edges, edge_room, (size_t)(state + 1) * graph.moves);
    bool ended = has_failed(state);
    for (unsigned move = 0; move < graph.moves; move++) {
        struct step step = {state, move};
        uint32_t next[STATE_WORDS_MAX];
        bool possible = !ended && take(step, next);
        if (thread_out_of_room || sharing_grew)
            return false;
        graph.edges[(size_t)state * graph.moves + move] = possible ? add_state(next, step) : NONE;
    }
    return true;
}

static void begin(void)
{
    sharing_grew = false;
    thread_reset();
    memory_reset();
    set_clear(&states);
    graph = (struct graph){.moves = question.tso ? 2 * question.threads : question.threads,
                           .edges = graph.edges,
                           .nodes = graph.nodes,
                           .collision = NONE,
                           .failure = NONE};
    uint32_t first[STATE_WORDS_MAX] = {0};
    for (unsigned thread = 0; thread < question.threads; thread++)
        first[POINT(thread)] = thread;
    add_state(first, (struct step){NONE, 0});
}

void graph_build(void)
{
    do {
        begin();
        while (graph.expanded < graph.count && graph.count < question.states_max &&
               !(question.exclusion_only && graph.collision != NONE) && expand(graph.expanded))
            graph.expanded++;
    } while (sharing_grew);
}

struct path graph_path(uint32_t state)
{
    uint32_t length = 0;
    for (uint32_t at = state; at != 0; at = graph.nodes[at].parent)
        length++;
    struct path path = {allocate(length + 1, sizeof(struct step)), length, length, 0};
    for (uint32_t at = state; at != 0; at = graph.nodes[at].parent)
        path.steps[--length] = (struct step){graph.nodes[at].parent, graph.nodes[at].move};
    return path;
}

const struct event *graph_events(struct step step, unsigned *count)
{
    uint32_t next[STATE_WORDS_MAX];
    take(step, next);
    *count = event_count;
    return events;
}

const struct point *graph_point(uint32_t state, unsigned thread)
{
    return &points[set_member(&states, state)[POINT(thread)]];
}

uint32_t graph_buffered(uint32_t state, unsigned thread)
{
    return question.tso ? buffer_length(set_member(&states, state)[BUFFER(thread)]) : 0;
}
