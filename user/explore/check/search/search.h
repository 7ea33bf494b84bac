/* The ways to choose who steps next. Each `_run` function runs one schedule. */
#ifndef CHECK_SEARCH_H
#define CHECK_SEARCH_H

#include "user/explore/check/model/model.h"

#pragma GCC visibility push(hidden)

/* replay.c. A schedule is written as the turns at which it departs from the usual choice. */

struct turn {
    uint32_t step;
    uint16_t actor;
    uint16_t option;
};

extern struct turn turns[TRACE_MAX];
extern uint32_t turn_count;

/* Returns false if the program did not do what the turns expect. */
bool replay_run(void);
void replay_find_salt(void);

/* exhaustive.c */

enum coverage {
    COVERAGE_PARTIAL,
    COVERAGE_COMPLETE,
    COVERAGE_HOPELESS,
};

enum coverage exhaustive_run(void);
/* Whether the search has so much left that the budget is better spent on samples. */
bool exhaustive_is_far_from_done(void);

/* shortcuts.c. `shared_steps` is how many of its steps the new schedule has from the last. */

/* In place of run_begin. The schedule may then be some steps along. */
void shortcuts_begin_schedule(uint32_t shared_steps);
/* Between any two steps up to that one. */
void shortcuts_pass_step(uint32_t shared_steps);

/* bounded.c, which takes its place with --kernel */

extern int preemptions_covered; /* Every schedule with so many has been tried. NOBODY for none. */

enum coverage bounded_run(void);

/* sampling.c */

void sampling_run(void);
/* Learns from the schedule that has just run, whoever chose it. */
void sampling_observe(void);
void sampling_forget_variables(void);
void sampling_add_to_snapshot(void);
/* What the first hands on, the second begins a part with. */
void sampling_send_sites(void);
void sampling_begin_part(const uintptr_t *known_sites);

/* parts.c */

/* Offers the host so much of the budget, if that is worth more boots. Returns whether it did. */
bool parts_offer(uint64_t schedules, uint64_t work, uint64_t work_of_one);

/* shrink.c. Both start from the schedule that has just run, and leave their result in `turns`.
 * They return false if it cannot be repeated. */

bool schedule_keep(void);
bool schedule_shrink(void);
/* The first remembers the schedule that has just run. The second runs one as like it as can be. */
void schedule_adopt(void);
void schedule_repeat(void);

/* depth.c */

/* The step at which the next schedule is to be cut off. */
/* Where no other limit is given. A schedule of the kernel has a far smaller budget. */
#define DEEPEST (WITH_KERNEL ? 50000 : STEPS_MAX)

uint32_t depth_choose(void);
/* Learns from the schedule that has just run, which took so much work. */
void depth_observe(uint64_t work);
bool depth_is_rationed(void);

/* deadlines.c and outcomes.c. Both follow a schedule, and may run others. */

void deadlines_try(void);
/* Returns false if there is no room for more. */
bool outcomes_note(void);

/* main.c */

extern bool is_too_slow; /* The host's time has run out, before the budget. */

/* report.c */

extern bool collecting_turns; /* before_step fills `turns` in. */
extern bool journaling;       /* before_step sends each turn to the host. */

void report_turns(const char *word, uint32_t length);
/* Replays `turns`, and sends the last steps and the finding. */
void report_schedule(uint32_t length);
/* Sends where the threads spent the schedule that has just run. */
void report_busiest_place(void);

#pragma GCC visibility pop

#endif
