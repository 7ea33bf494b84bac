/* --outcomes: sends each result that has not been seen before, with a schedule that gives it. */
#include "search.h"

#define OUTCOMES_MAX 1000
#define SLOTS        4096

static uint64_t seen_outcomes[SLOTS];
static uint32_t outcome_count;

static bool is_new_outcome(void)
{
    uint64_t hash = mix(run.output_hash, (uint64_t)run.status) | 1;
    uint32_t slot = (hash >> 32) % SLOTS;
    while (seen_outcomes[slot] && seen_outcomes[slot] != hash)
        slot = (slot + 1) % SLOTS;
    return exchange(&seen_outcomes[slot], hash) == 0;
}

bool outcomes_note(void)
{
    if (run.finding.what || !run.has_result || !is_new_outcome())
        return true;
    if (outcome_count++ == OUTCOMES_MAX) {
        cuts |= CUT_OUTCOMES;
        return false;
    }
    if (!schedule_keep())
        return true;
    /* The replay stops where the program does. */
    while (turn_count > 0 && run.exit_at && turns[turn_count - 1].step > run.exit_at)
        turn_count--;
    report_turns("way", run.exit_at ? run.exit_at : run.step_count);
    record_begin("outcome");
    record_number((uint64_t)run.status);
    record_number(run.output_size > OUTPUT_KEPT);
    record_bytes(output_text, run.output_size < OUTPUT_KEPT ? run.output_size : OUTPUT_KEPT);
    record_end();
    return true;
}
