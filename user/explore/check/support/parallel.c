/*
 * In place of user/lessons/support/parallel.c, whose spinning helps two CPUs to meet in a race. The
 * search brings that about by itself, and would only spend its budget on the turns of the spin.
 */
#include "lessons/support/parallel.h"

void fall_into_step(void)
{
}

bool cpus_ran_at_once(void)
{
    return true;
}
