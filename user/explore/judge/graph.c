/* The rules of a step under each memory model, and the search that applies them. */
#include "graph.h"
#include "areas.h"

/* A state's words. The buffers are there only under TSO. */
#define MEMORY          0
#define POINT(thread)   (1 + (thread))
#define BUFFER(thread)  (1 + question.threads + (thread))
#define STATE_WORDS_MAX (1 + 2 * JUDGE_THREADS_MAX)

struct graph graph;

static struct set states;
static size_t node_room, edge_room;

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
    default:
        return intent->operand;
    }
}

static bool drain(uint32_t *state, unsigned thread, struct event *event)
{
    if (!state[BUFFER(thread)])
        return false;
    struct store store;
    state[BUFFER(thread)] = buffer_pop(state[BUFFER(thread)], &store);
    state[MEMORY] = memory_store(state[MEMORY], &store.cell, store.value);
    *event = (struct event){DRAIN, 0, store.cell.address, store.cell.size, 0, store.value};
    return true;
}

static bool advance(uint32_t *state, unsigned thread, struct event *event)
{
    uint32_t number = state[POINT(thread)];
    uint32_t buffer = question.tso ? state[BUFFER(thread)] : 0;
    enum action action = points[number].intent.action;
    if (buffer && (action == FENCE || is_locked(action)))
        return false;
    if (buffer && action == WRITE && buffer_length(buffer) == BUFFER_SIZE) {
        graph.buffer_filled = true;
        return false;
    }

    bool reads = action == READ || (is_locked(action) && action != LOCKED_WRITE);
    uint64_t before = reads ? memory_load(state[MEMORY], buffer, &points[number].cell) : 0;
    state[POINT(thread)] = thread_next(number, before);

    const struct point *point = &points[number];
    const struct intent *intent = &point->intent;
    *event = (struct event){action, intent->code, intent->address, intent->size, before, before};
    if (action == WRITE || is_locked(action)) {
        event->after = graph_apply(intent, before);
        if (action == WRITE && question.tso)
            state[BUFFER(thread)] = buffer_push(buffer, &point->cell, event->after);
        else
            state[MEMORY] = memory_store(state[MEMORY], &point->cell, event->after);
    }
    return true;
}

/* Says whether the move is possible. If so, `next` is the state after it. */
static inline bool take(struct step step, uint32_t *next, struct event *event)
{
    const uint32_t *state = set_member(&states, step.state);
    for (unsigned i = 0; i <= graph.moves; i++)
        next[i] = state[i];
    return step.move < question.threads ? advance(next, step.move, event)
                                        : drain(next, step.move - question.threads, event);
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
        struct event event;
        bool possible = !ended && take(step, next, &event);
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

struct event graph_event(struct step step)
{
    uint32_t next[STATE_WORDS_MAX];
    struct event event = {0};
    take(step, next, &event);
    return event;
}

const struct point *graph_point(uint32_t state, unsigned thread)
{
    return &points[set_member(&states, state)[POINT(thread)]];
}

uint32_t graph_buffered(uint32_t state, unsigned thread)
{
    return question.tso ? buffer_length(set_member(&states, state)[BUFFER(thread)]) : 0;
}
