/* Where a checked program really begins: reads the plan, and shares the budget out. */
#include "search/search.h"

#define INPUT_START       UINT64_C(0x90000000000)
#define WORK_PER_PROGRESS 50000
#define STALL_SECONDS     4
#define SLOW_SECONDS      20
#define SLOW_WORK         30000 /* In a second. The usual rate is some ten times that. */
#define RATIONED_SHARE                                                                             \
    (WITH_KERNEL ? 2 : 20)        /* Of the budget, for schedules that are cut off on purpose. */
#define RATIONED_LEAST       2000 /* With fewer of them, that share is given twice. */
#define VERY_LONG_SCHEDULE   3000
#define BOUNDED_SHARE        75 /* Percent of the budget. */
#define EARLY_SAMPLES        100
#define KERNEL_SCHEDULE_WORK 20000
#define LONG_SCHEDULE        1000

/* How a search has ended. tools/interlocklib/explore/check/records.py has the same. */
enum ending {
    ENDED_SAMPLED,
    ENDED_EXHAUSTIVE,
    ENDED_DIVIDED, /* The parts that it has offered have the rest of the budget. */
};

struct plan plan;
const char *plan_input;
bool is_too_slow;

static uint64_t schedules, schedules_cut;
static uint64_t work_budget, work_at_start;
static uint32_t shallowest_cut, deepest_cut;
static uint32_t longest;
static int most_threads;
static int64_t start_time;
static bool is_searching;

static void read_exactly(void *buffer, size_t size)
{
    for (size_t done = 0; done < size;) {
        long count =
            kernel_call(SYS_console_read, (long)buffer + (long)done, (long)(size - done), 0);
        if (count <= 0)
            give_up("bad-plan", done);
        done += (size_t)count;
    }
}

static const char *read_piece(size_t size)
{
    static uintptr_t next = INPUT_START;
    char *piece = (char *)next;
    next += align_up(size + 1, USER_PAGE_SIZE);
    if (kernel_call(SYS_memory_map, (long)piece, (long)(next - (uintptr_t)piece), 0))
        give_up("no-memory", size);
    read_exactly(piece, size);
    return piece;
}

static void read_plan(void)
{
    read_exactly(&plan, sizeof plan);
    if (plan.turn_count > STEPS_MAX)
        give_up("bad-plan", plan.turn_count);
    turn_count = (uint32_t)plan.turn_count;
    read_exactly(turns, turn_count * sizeof *turns);
    plan_input = read_piece(plan.input_size);
    expected_output = read_piece(plan.expected_size);
    scopes = (const struct scope *)read_piece(plan.scope_count * sizeof *scopes);
    if (plan.arguments_size)
        program_set_arguments(read_piece(plan.arguments_size), plan.arguments_size);
    if (plan.part)
        sampling_begin_part((const uintptr_t *)read_piece(plan.site_count * sizeof(uintptr_t)));
    for (size_t i = 0; i < plan.input_size; i++)
        input_looks_unwritten |= (uint8_t)plan_input[i] == UNWRITTEN;
    bounds = (struct bounds){depth_choose(), INT64_MAX, (int64_t)plan.clock_start};
    work_budget = plan.part ? plan.part_work : plan.work;
}

static void send_progress(void)
{
    struct system_info info = {0};
    kernel_call(SYS_system_get_info, (long)&info, 0, 0);
    record_begin("progress");
    record_number(schedules);
    record_number(longest);
    record_number((uint64_t)most_threads);
    record_number(cuts);
    record_number(remarks);
    record_number((uint64_t)(kernel_call(SYS_clock_now, 0, 0, 0) - start_time));
    record_number((info.total_pages - info.free_pages) * USER_PAGE_SIZE);
    record_number(schedules_cut);
    record_number(shallowest_cut);
    record_number(deepest_cut);
    record_number(remark_place);
    record_number(WITH_KERNEL ? (uint64_t)(preemptions_covered + 1) : 0);
    record_end();
}

/* A real thread. A loop that has no hook in it would otherwise hang the search, and one that is
 * nearly all in the library would take hours over its budget. */
static void watch_for_stall(void)
{
    uint64_t seen = 0;
    uint64_t work = 0;
    int slow_seconds = 0;
    for (int seconds = 0; seconds < STALL_SECONDS; seconds++) {
        kernel_call(SYS_thread_sleep, SECONDS(1), 0, 0);
        uint64_t now = load(&work_done) + load(&run.step_count);
        if (now != seen)
            seconds = -1;
        seen = now;

        uint64_t before = exchange(&work, now + load(&__check_blocks) / BLOCKS_PER_STEP);
        if (work < before + SLOW_WORK && ++slow_seconds == SLOW_SECONDS) {
            store(&is_too_slow, true);
            if (load(&is_searching))
                store(&run.work_limit, 0);
        }
    }
    record_end();
    send_progress();
    record_begin("place");
    record_number(present_step()->pc);
    record_end();
    give_up("stalled", (uint64_t)current->number);
}

static void start_watchdog(void)
{
    static _Alignas(16) char stack[8192];
    struct thread_start start = {
        .entry = (uintptr_t)watch_for_stall,
        .stack = (uintptr_t)stack + sizeof stack - sizeof(uintptr_t),
        .priority = 1,
        .policy = -1,
    };
    kernel_call(SYS_thread_start, (long)&start, 0, 0);
}

static void begin_schedule(void)
{
    static uint64_t next_progress;
    if (work_done >= next_progress) {
        send_progress();
        next_progress = work_done + WORK_PER_PROGRESS;
    }
    schedules++;
    journaling = plan.journal_from && schedules >= plan.journal_from;
    if (journaling)
        send_progress();
    sampling_forget_variables();
    work_at_start = work_done;
    bounds.steps = depth_choose();
    bounds.work = plan.work / (depth_is_rationed() ? 4 * RATIONED_SHARE : 2);
    /* With --kernel the budget may be small, but a schedule must still have the room to end. */
    bounds.work += WITH_KERNEL * KERNEL_SCHEDULE_WORK;
    store(&is_searching, true);
}

static void note_cut(void)
{
    uint32_t depth = run.overtime_from ? run.overtime_from : run.step_count;
    shallowest_cut = schedules_cut++ == 0 || depth < shallowest_cut ? depth : shallowest_cut;
    deepest_cut = depth > deepest_cut ? depth : deepest_cut;
    /* With one thread, every schedule would be the beginning of this one. */
    if (most_threads == 1)
        work_budget = 0;
}

static void end_schedule(void)
{
    store(&is_searching, false);
    journaling = false;
    if (run.step_count > longest + longest / 8 && run.step_count > LONG_SCHEDULE)
        report_busiest_place();
    /* A few samples of a very long program say as much as many, so it is charged extra. */
    if (run.step_count > VERY_LONG_SCHEDULE && !run.was_too_long && !WITH_KERNEL)
        work_done += UINT64_C(4) * (run.step_count - VERY_LONG_SCHEDULE);
    longest = run.step_count > longest ? run.step_count : longest;
    most_threads = run.task_count > most_threads ? run.task_count : most_threads;
    bool was_rationed = depth_is_rationed();
    depth_observe(work_done - work_at_start);
    if (depth_is_rationed() && !was_rationed &&
        work_done + plan.work / RATIONED_SHARE < work_budget)
        work_budget = work_done + plan.work / RATIONED_SHARE;
    if (run.was_too_long)
        note_cut();

    if (run.finding.what && run.was_too_long)
        bounds.steps = run.step_count; /* It may have been cut off for its work. */
    if (plan.outcomes && !outcomes_note())
        work_budget = 0;
    deadlines_try();
}

static bool is_within(uint64_t percent)
{
    return !run.finding.what && schedules * 100 < plan.schedules * percent &&
           work_done < work_budget / 100 * percent && !is_too_slow;
}

static enum coverage search_once(void)
{
    begin_schedule();
    enum coverage coverage = WITH_KERNEL ? bounded_run() : exhaustive_run();
    end_schedule();
    return coverage;
}

static enum coverage search_exhaustively(uint64_t percent)
{
    enum coverage coverage = COVERAGE_PARTIAL;
    while (coverage == COVERAGE_PARTIAL && is_within(percent))
        coverage = search_once();
    return coverage == COVERAGE_COMPLETE && cuts ? COVERAGE_HOPELESS : coverage;
}

static void sample_once(void)
{
    sampling_observe();
    begin_schedule();
    sampling_run();
    end_schedule();
}

static void sample(uint64_t percent)
{
    while (is_within(percent))
        sample_once();
}

static bool can_divide(void)
{
    return plan.may_divide && !plan.outcomes && !depth_is_rationed() && is_within(100);
}

static bool offer_all_beyond(uint64_t percent)
{
    return can_divide() && parts_offer(plan.schedules * (100 - percent) / 100,
                                       work_budget / 100 * (100 - percent), work_done / schedules);
}

/* Samples come early, as they find most bugs in a large program at once. */
static enum ending search(void)
{
    enum coverage coverage = search_exhaustively(5);
    if (coverage == COVERAGE_COMPLETE)
        return ENDED_EXHAUSTIVE;
    bool may_finish = coverage == COVERAGE_PARTIAL && !cuts && !exhaustive_is_far_from_done();
    uint64_t own_share = may_finish ? 70 : 20;
    bool has_offered = offer_all_beyond(own_share);
    sample(20);
    if (may_finish && !cuts && search_exhaustively(own_share) == COVERAGE_COMPLETE)
        return ENDED_EXHAUSTIVE;
    sample(own_share);
    if (has_offered && can_divide())
        return ENDED_DIVIDED;

    sample(100);
    if (depth_is_rationed() && work_budget) {
        work_budget += plan.work / RATIONED_SHARE;
        while (schedules < RATIONED_LEAST && is_within(100))
            sample_once();
    }
    return ENDED_SAMPLED;
}

static enum coverage search_to_bound(int preemptions, uint64_t percent)
{
    enum coverage coverage = COVERAGE_PARTIAL;
    while (coverage == COVERAGE_PARTIAL && preemptions_covered < preemptions && is_within(percent))
        coverage = search_once();
    return coverage;
}

/* The bounded search comes first, as it finds the simplest story. A few early samples show it the
 * rarer places at which CPUs meet, while it is still cheap to begin again. Returns whether every
 * schedule has been covered. */
static bool search_kernel(void)
{
    if (plan.bounds)
        return search_to_bound((int)plan.bounds - 1, 100) == COVERAGE_COMPLETE && !cuts;

    enum coverage coverage = search_to_bound(1, BOUNDED_SHARE);
    for (int i = 0; coverage != COVERAGE_COMPLETE && i < EARLY_SAMPLES && is_within(20); i++)
        sample_once();
    if (coverage == COVERAGE_PARTIAL)
        coverage = search_exhaustively(BOUNDED_SHARE);
    if (coverage != COVERAGE_COMPLETE || cuts)
        sample(100);
    return coverage == COVERAGE_COMPLETE && !cuts;
}

__attribute__((noreturn)) void _start(const char *strings, size_t size)
{
    program_set_arguments(strings, size);
    read_plan();
    memory_save();
    if (!plan.debugging && !WITH_KERNEL) /* There, user/explore/solo/ watches. */
        start_watchdog();
    start_time = kernel_call(SYS_clock_now, 0, 0, 0);

    if (plan.schedules == 0) {
        if (plan.finds_salt)
            replay_find_salt();
        report_schedule((uint32_t)plan.length);
        send_progress();
        give_up("done", ENDED_SAMPLED);
    }
    enum ending ending = ENDED_SAMPLED;
    if (plan.part)
        sample(100);
    else if (!WITH_KERNEL)
        ending = search();
    else if (search_kernel())
        ending = ENDED_EXHAUSTIVE;
    cuts |= is_too_slow && ending == ENDED_SAMPLED ? CUT_TOO_SLOW : 0;
    send_progress();
    if (run.finding.what) {
        bounds.work = INT64_MAX;
        /* A shorter schedule may crash the process, and then the host falls back on this one. */
        if (!schedule_keep())
            give_up("diverged", 0);
        report_turns("schedule", run.step_count);
        if (!schedule_shrink())
            give_up("diverged", 0);
        report_turns("schedule", run.step_count < bounds.steps ? run.step_count : bounds.steps);
        report_schedule(run.step_count);
    }
    give_up("done", ending);
}
