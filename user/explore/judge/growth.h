/* Finds the variables that made a search run into its bound. */
#ifndef JUDGE_GROWTH_H
#define JUDGE_GROWTH_H

#include <stdbool.h>

/* Freezes each variable that only counts: whatever it holds, a thread does nothing with the value
 * but write that variable. If there was one, the caller must search again. Tells the host of each,
 * or else of the variable that took the most values. */
bool growth_freeze_counters(void);

#endif
