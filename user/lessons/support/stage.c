/* Staging by polling. The naps set only how often we look, never what happens. */
#include "stage.h"
#include "lesson.h"
#include <interlock.h>

#define NAP MICROSECONDS(100)

void stage_await_sleep(int thread)
{
    struct thread_info info;
    while (thread_get_info(thread, &info) == 0 && info.state != THREAD_EXITED) {
        if (info.state == THREAD_BLOCKED && info.wait_kind != WAIT_TIME)
            return;
        thread_sleep(NAP);
    }
}

int stage_arrival(const char *name, void (*function)(void *), void *argument)
{
    int thread = lesson_require(thread_create(name, function, argument), name);
    stage_await_sleep(thread);
    return thread;
}
