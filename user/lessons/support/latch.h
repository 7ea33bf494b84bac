/* A gate that opens for good after a number of arrivals. Lessons stage an interleaving with it. */
#ifndef SUPPORT_LATCH_H
#define SUPPORT_LATCH_H

struct latch {
    int missing; /* Arrivals still to come. Set it before the threads start; 0 is open. */
};

/* Never sleeps. Arrivals at an open latch do nothing. */
void latch_arrive(struct latch *latch);
/* Sleeps until the latch is open. */
void latch_wait(struct latch *latch);

#endif
