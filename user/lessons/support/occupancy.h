/*
 * Counts the threads inside a section, with atomic instructions and so without trusting the lock
 * under test. Start with all zeros, and read the totals after the threads have ended.
 */
#ifndef SUPPORT_OCCUPANCY_H
#define SUPPORT_OCCUPANCY_H

struct occupancy {
    int inside;
    int most; /* Inside at once. */
    long entries;
    long overlaps; /* Entries that found someone inside. */
};

/* Returns how many are inside, with the caller. */
int occupancy_enter(struct occupancy *section);
void occupancy_leave(struct occupancy *section);

#endif
