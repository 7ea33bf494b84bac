/*
 * The samples of a large search are divided into parts, which the host may run side by side, each
 * in a machine of its own. The division depends on counted work alone, and a part on its plan
 * alone, so the answer is the same however many run at once.
 */
#include "search.h"

#define BOOT_WORK            450000 /* What it costs to start a part. */
#define PARTS_MAX            64
#define PART_SCHEDULES_LEAST 20 /* Two of each way to sample. */

/* As each costs a boot, their number and their size both grow with the square root of the work. */
static uint64_t count_parts(uint64_t schedules, uint64_t work)
{
    uint64_t count = 1;
    while (count < PARTS_MAX && (count + 1) * (count + 1) * 2 * BOOT_WORK <= work &&
           (count + 1) * PART_SCHEDULES_LEAST <= schedules)
        count++;
    return count;
}

bool parts_offer(uint64_t schedules, uint64_t work, uint64_t work_of_one)
{
    uint64_t affordable = work / work_of_one < schedules ? work / work_of_one : schedules;
    uint64_t count = count_parts(affordable, affordable * work_of_one);
    if (count == 1)
        return false;
    sampling_send_sites();
    record_begin("offer");
    record_number(count);
    record_number(schedules);
    record_number(work);
    record_end();
    return true;
}
