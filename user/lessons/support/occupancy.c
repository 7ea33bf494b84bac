/* The occupancy counter. Its operations are relaxed: an observer must not order what it observes,
 * and the count is exact all the same. */
#include "occupancy.h"
#include <stdbool.h>

int occupancy_enter(struct occupancy *section)
{
    int inside = __atomic_add_fetch(&section->inside, 1, __ATOMIC_RELAXED);
    __atomic_add_fetch(&section->entries, 1, __ATOMIC_RELAXED);
    if (inside > 1)
        __atomic_add_fetch(&section->overlaps, 1, __ATOMIC_RELAXED);

    int most = __atomic_load_n(&section->most, __ATOMIC_RELAXED);
    while (most < inside && !__atomic_compare_exchange_n(&section->most, &most, inside, false,
                                                         __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
    return inside;
}

void occupancy_leave(struct occupancy *section)
{
    __atomic_sub_fetch(&section->inside, 1, __ATOMIC_RELAXED);
}
