/* Stages an order of arrival, by asking the kernel what a thread is doing. */
#ifndef SUPPORT_STAGE_H
#define SUPPORT_STAGE_H

/* Returns once `thread` sleeps on something other than the clock, or has ended. */
void stage_await_sleep(int thread);

/* Starts a thread, lets it run until it sleeps or ends, and returns its id. */
int stage_arrival(const char *name, void (*function)(void *), void *argument);

#endif
