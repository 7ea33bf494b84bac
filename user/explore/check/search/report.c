/* Tells the host of a schedule. Steps are sent as they are taken, since any may be the last. */
#include "search.h"

#define STEPS_SHOWN    (WITH_KERNEL ? 4000 : 1500)
#define STEPS_PER_MARK 64
#define PLACES         4096

bool collecting_turns;
bool journaling;
uint32_t reported_length;

static bool reporting;
static uint32_t first_shown;
static size_t output_size;

static const char *const action_names[] = {
    [ACTION_READ] = "read",           [ACTION_WRITE] = "write",
    [ACTION_UPDATE] = "update",       [ACTION_COMPARE_SWAP] = "compare-swap",
    [ACTION_COPY] = "copy",           [ACTION_FREE] = "free",
    [ACTION_INIT] = "init",           [ACTION_DESTROY] = "destroy",
    [ACTION_ACQUIRE] = "acquire",     [ACTION_ACQUIRE_SHARED] = "acquire-shared",
    [ACTION_RELEASE] = "release",     [ACTION_ABANDON] = "abandon",
    [ACTION_VALUE] = "value",         [ACTION_WAIT] = "wait",
    [ACTION_WAKE] = "wake",           [ACTION_SIGNAL] = "signal",
    [ACTION_BROADCAST] = "broadcast", [ACTION_CREATE] = "create",
    [ACTION_START] = "start",         [ACTION_END] = "end",
    [ACTION_JOIN] = "join",           [ACTION_DETACH] = "detach",
    [ACTION_CANCEL] = "cancel",       [ACTION_EXIT] = "exit",
    [ACTION_FENCE] = "fence",         [ACTION_DRAIN] = "drain",
    [ACTION_FLUSH] = "flush",         [ACTION_YIELD] = "yield",
    [ACTION_SLEEP] = "sleep",         [ACTION_CLOCK] = "clock",
    [ACTION_PRINT] = "print",         [ACTION_LIBRARY] = "library",
    [ACTION_QUEUE] = "queue",         [ACTION_RETURN] = "return",
    [ACTION_REUSE] = "reuse",         [ACTION_REFUSE] = "refuse",
};

RARE static void send(const char *word, const uint64_t *numbers, size_t count)
{
    record_begin(word);
    for (size_t i = 0; i < count; i++)
        record_number(numbers[i]);
}

#define BEGIN(word, ...)                                                                           \
    send(word, (const uint64_t[]){__VA_ARGS__}, sizeof((uint64_t[]){__VA_ARGS__}) / 8)
#define SEND(...) (BEGIN(__VA_ARGS__), record_end())

RARE static void note_choice(struct choice choice)
{
    struct turn turn = {run.step_count + 1, (uint16_t)choice.actor, (uint16_t)choice.option};
    bool is_turn = choice.option != 0 || choice.actor != usual_choice().actor;
    if (is_turn && collecting_turns)
        turns[turn_count++] = turn;
    if (journaling && turn.step % STEPS_PER_MARK == 1)
        SEND(turn.step == 1 ? "schedule" : "length", turn.step, bounds.steps, bounds.clock_start);
    if (is_turn && journaling)
        SEND("turn", turn.step, turn.actor, turn.option);
}

void before_step(struct choice choice)
{
    if (collecting_turns | journaling)
        note_choice(choice);
}

void report_turns(const char *word, uint32_t length)
{
    SEND(word, length, bounds.steps == DEEPEST ? STEPS_MAX : bounds.steps, bounds.clock_start);
    for (uint32_t i = 0; i < turn_count; i++)
        SEND("turn", turns[i].step, turns[i].actor, turns[i].option);
}

/* Sends the frame that holds an address, from which the host can name the variable. */
static void describe_local(const struct task *owner, uintptr_t address)
{
    if (address >= stack_top_of(owner)) {
        SEND("thread-local", address, owner->number, owner->tls - address);
        return;
    }
    struct frame_place place = frame_holding(owner, address);
    if (place.end && address >= owner->returned_to)
        SEND("local", address, owner->number, place.pc, place.end - address);
    else
        SEND("dead", address, owner->number);
}

RARE void describe_address(uintptr_t address)
{
    const struct block *block = heap_block_at(address);
    const struct task *owner = task_with_stack_at(address);
    if (block)
        SEND("block", address, block->start, block->size, block->pc,
             block->freed_at ? trace_steps[block->freed_at].pc : 0);
    else if (owner)
        describe_local(owner, address);
    else if ((owner = task_with_stack_at(address - STALE_ADDRESSES)))
        SEND("dead", address, owner->number);
}

void report_spoiled(uintptr_t address)
{
    if (!reporting)
        return;
    struct frame_place place = frame_holding(current, address);
    SEND("spoiled", address + STALE_ADDRESSES, current->number, place.pc, place.end - address);
}

RARE uintptr_t describe_subject(const struct operation *operation)
{
    const struct object *object = is_on_object(operation->action) ? operation->object : NULL;
    const struct footprint *touches = &operation->touches;
    uintptr_t address = object                               ? object->address
                        : operation->action == ACTION_CREATE ? touches->second.address
                                                             : touches->first.address;
    describe_address(address);
    if (object && address >= HANDLE_ADDRESSES) {
        BEGIN("handle", address, (address - HANDLE_ADDRESSES) / 8);
        record_text(object->name);
        record_end();
    }
    return address;
}

RARE static void send_step(const char *word, const struct step *step, uintptr_t address,
                           size_t size, long result, int order)
{
    BEGIN(word, step - trace_steps, task_at(step - trace_steps)->number, step->kind, step->pc,
          address, size, step->value, result, step->touches.first.writes, order);
    record_word(action_names[step->action]);
    record_end();
}

RARE static void send_past_step(const char *word, const struct step *step)
{
    const struct range *range =
        step->action == ACTION_CREATE ? &step->touches.second : &step->touches.first;
    describe_address(range->address);
    send_step(word, step, range->address, range->size, 0, __ATOMIC_SEQ_CST);
}

bool is_shown(void)
{
    return reporting && run.step_count >= first_shown && !run.overtime_from;
}

void report_argument(const struct task *task)
{
    if (!reporting)
        return;
    describe_address((uintptr_t)task->record.argument);
    SEND("argument", task->number, (uintptr_t)task->record.argument);
}

RARE static void send_present_step(const struct task *task)
{
    const struct step *step = present_step();
    if (step->action == ACTION_FLUSH) {
        send_past_step("step", step);
        return;
    }
    const struct operation *next = &task->next;
    bool accesses = is_access(step->action);
    if (accesses)
        describe_address(step->value);
    send_step("step", step, describe_subject(next), next->touches.first.size,
              accesses ? plan.tso && goes_to_buffer(task, next) : task->result, next->order);
    if (step->action == ACTION_WAIT && step->kind == OBJECT_CONDITION)
        SEND("releases", next->mutex->address);
    if (step->action == ACTION_REFUSE) {
        BEGIN("call", 0);
        record_text((const char *)next->value);
        record_end();
    }
}

void report_step(const struct task *task)
{
    if (is_shown())
        send_present_step(task);
}

RARE static void send_stored_value(void)
{
    describe_address(present_step()->value);
    SEND("wrote", present_step()->value);
}

void report_written_value(void)
{
    if (is_shown())
        send_stored_value();
}

void report_output(int stream, const char *text, size_t size)
{
    if (plan.debugging)
        kernel_call(SYS_console_write, stream, (long)text, (long)size);
    if (!reporting || run.overtime_from || output_size > OUTPUT_KEPT)
        return;
    output_size += size;
    BEGIN("output", output_size > OUTPUT_KEPT, stream);
    record_bytes(text, size < OUTPUT_KEPT ? size : OUTPUT_KEPT);
    record_end();
}

static void send_thread(const struct task *task)
{
    const struct thread *record = &task->record;
    BEGIN("thread", task->number, task->state == TASK_LIVE,
          record->function ? (uintptr_t)record->function : (uintptr_t)record->procedure);
    record_text(task->name);
    record_end();
    if (is_same_text(run.finding.what, "cycle") ? !task->is_stuck
                                                : task->state != TASK_LIVE || task_can_step(task))
        return;

    const struct operation *next = &task->next;
    if (task->parked_from) {
        for (uint32_t i = task->last_step; i >= task->parked_from; i = trace_steps[i].previous)
            send_past_step("spins", &trace_steps[i]);
        return;
    }
    int other = next->action == ACTION_JOIN ? (int)next->value : NOBODY;
    if (is_on_object(next->action))
        other = holder_of(task);
    uintptr_t address = describe_subject(next);
    bool is_behind_writer = other != NOBODY && tasks[other].queued_at &&
                            next->action == ACTION_ACQUIRE_SHARED && !next->object->owner;
    BEGIN("waits", 0, task->number, next->kind, next->pc, address, 0, other, is_behind_writer, 0,
          0);
    record_word(action_names[next->action]);
    record_end();
}

void report_schedule(uint32_t length)
{
    reporting = !plan.debugging;
    length = bounds.steps < length ? bounds.steps : length;
    reported_length = length;
    first_shown = length > STEPS_SHOWN ? length - STEPS_SHOWN : 0;
    SEND("replaying", first_shown);
    if (!replay_run())
        give_up("diverged", run.step_count);

    const struct finding *finding = &run.finding;
    if (!finding->what)
        return;
    for (int i = 0; i < run.task_count; i++)
        send_thread(&tasks[i]);
    if (WITH_KERNEL)
        report_machine();
    if (finding->other_step && finding->other_step < first_shown)
        send_past_step("earlier", &trace_steps[finding->other_step]);
    describe_address(finding->address);
    BEGIN("finding", finding->task->number, finding->pc, finding->address, finding->value,
          finding->other_step);
    record_word(finding->what);
    record_text(finding->text);
    record_end();
}

static uint32_t last_step_in_program(void)
{
    uint32_t index = run.step_count;
    while (index > 0 && !is_in_program(trace_steps[index].pc))
        index--;
    return index;
}

void report_busiest_place(void)
{
    /* With --kernel, the kernel's lines count only if the program has long stopped taking steps. */
    bool only_program = WITH_KERNEL && last_step_in_program() > run.step_count / 2;
    static uint32_t counts[PLACES];
    clear_bytes(counts, sizeof counts);
    uintptr_t busiest = 0;
    for (const struct step *step = trace_steps + 1; step <= present_step(); step++)
        if (step->pc && (!only_program || is_in_program(step->pc)) &&
            ++counts[step->pc % PLACES] > counts[busiest % PLACES])
            busiest = step->pc;
    SEND("busiest", busiest, counts[busiest % PLACES]);
}
