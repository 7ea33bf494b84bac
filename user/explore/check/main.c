/* Where a checked program really begins: reads the plan, and shares the budget out. */
#include "search/search.h"

#define INPUT_START        UINT64_C(0x90000000000)
#define WORK_PER_PROGRESS  50000
#define STALL_SECONDS      4
#define VERY_LONG_SCHEDULE 3000
#define LONG_SCHEDULE      1000

struct plan plan;
const char *plan_input;

static uint64_t schedules;
static uint32_t longest;
static int most_threads;
static int64_t start_time;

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

static void read_plan(void)
{
    read_exactly(&plan, sizeof plan);
    if (plan.turn_count > STEPS_MAX)
        give_up("bad-plan", plan.turn_count);
    turn_count = (uint32_t)plan.turn_count;
    read_exactly(turns, turn_count * sizeof *turns);
    plan_input = (const char *)INPUT_START;
    if (kernel_call(SYS_memory_map, INPUT_START, (long)align_up(plan.input_size + 1, 4096), 0))
        give_up("no-memory", plan.input_size);
    read_exactly((void *)INPUT_START, plan.input_size);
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
    record_end();
}

/* A real thread. A loop that has no hook in it would otherwise hang the search. */
static void watch_for_stall(void)
{
    uint64_t seen = 0;
    for (int seconds = 0; seconds < STALL_SECONDS; seconds++) {
        kernel_call(SYS_thread_sleep, SECONDS(1), 0, 0);
        uint64_t now = load(&work_done) + load(&run.step_count);
        if (now != seen)
            seconds = -1;
        seen = now;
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
}

static void end_schedule(void)
{
    journaling = false;
    if (run.step_count > longest + longest / 8 && run.step_count > LONG_SCHEDULE)
        report_busiest_place();
    /* A few samples of a very long program say as much as many, so it is charged extra. */
    if (run.step_count > VERY_LONG_SCHEDULE)
        work_done += UINT64_C(4) * (run.step_count - VERY_LONG_SCHEDULE);
    longest = run.step_count > longest ? run.step_count : longest;
    most_threads = run.task_count > most_threads ? run.task_count : most_threads;
}

static bool is_within(uint64_t percent)
{
    return !run.finding.what && schedules * 100 < plan.schedules * percent &&
           work_done < plan.work / 100 * percent;
}

static enum coverage search_exhaustively(uint64_t percent)
{
    enum coverage coverage = COVERAGE_PARTIAL;
    while (coverage == COVERAGE_PARTIAL && is_within(percent)) {
        begin_schedule();
        coverage = exhaustive_run();
        end_schedule();
    }
    return coverage == COVERAGE_COMPLETE && cuts ? COVERAGE_HOPELESS : coverage;
}

static void sample(uint64_t percent)
{
    while (is_within(percent)) {
        sampling_observe();
        begin_schedule();
        sampling_run();
        end_schedule();
    }
}

/* Samples come early, as they find most bugs in a large program at once. Returns whether every
 * schedule has been covered. */
static bool search(void)
{
    enum coverage coverage = search_exhaustively(5);
    if (coverage != COVERAGE_COMPLETE)
        sample(20);
    if (coverage == COVERAGE_PARTIAL && !cuts && !exhaustive_is_far_from_done())
        coverage = search_exhaustively(70);
    if (coverage != COVERAGE_COMPLETE)
        sample(100);
    return coverage == COVERAGE_COMPLETE;
}

__attribute__((noreturn)) void _start(const char *strings, size_t size)
{
    read_plan();
    program_set_arguments(strings, size);
    memory_save();
    if (!plan.debugging)
        start_watchdog();
    start_time = kernel_call(SYS_clock_now, 0, 0, 0);

    if (plan.schedules == 0) {
        report_schedule((uint32_t)plan.length);
        send_progress();
        give_up("done", false);
    }
    bool is_exhaustive = search();
    send_progress();
    if (run.finding.what) {
        /* A shorter schedule may crash the process, and then the host falls back on this one. */
        if (!schedule_keep())
            give_up("diverged", 0);
        report_turns();
        if (!schedule_shrink())
            give_up("diverged", 0);
        report_turns();
        report_schedule(run.step_count);
    }
    give_up("done", is_exhaustive);
}
