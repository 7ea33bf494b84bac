/*
 * A condition's lowest byte has a bit for each waiter. Each byte above is a signal that nobody has
 * taken yet, oldest first, with a bit for each thread that waited when it came. Any of those may
 * take it, and so the search tries them all.
 */
#include "sleeping.h"

union condition {
    uint64_t all;
    struct {
        uint8_t waiters;
        uint8_t signals[JUDGE_THREADS_MAX - 1]; /* The signaller was no waiter. */
    };
};

static uint64_t signal_waiters(union condition condition, int count)
{
    int waiters = __builtin_popcount(condition.waiters);
    for (int i = 0; i < waiters && i < JUDGE_THREADS_MAX - 1 && count > 0; i++) {
        if (!condition.signals[i]) {
            condition.signals[i] = condition.waiters;
            count--;
        }
    }
    return condition.all;
}

/* Takes the oldest signal that is for this thread, which leaves one for each of the others. */
static uint64_t take_signal(union condition before, uint8_t self)
{
    union condition after = {.waiters = before.waiters & ~self};
    int kept = 0;
    bool taken = false;
    for (int i = 0; i < JUDGE_THREADS_MAX - 1; i++) {
        if (!taken && before.signals[i] & self)
            taken = true;
        else
            after.signals[kept++] = before.signals[i] & ~self;
    }
    return taken ? after.all : before.all;
}

uint64_t sleeping_apply(const struct intent *intent, uint64_t before)
{
    switch (intent->action) {
    case SEMAPHORE_WAIT:
        return before - (before > 0);
    case SEMAPHORE_POST:
        return before + 1;
    case CONDITION_WAIT:
        return before | intent->operand;
    case CONDITION_RETURN:
        return take_signal((union condition){before}, (uint8_t)intent->operand);
    case CONDITION_SIGNAL:
        return signal_waiters((union condition){before}, 1);
    case CONDITION_BROADCAST:
        return signal_waiters((union condition){before}, JUDGE_THREADS_MAX);
    default:
        return intent->action == MUTEX_LOCK;
    }
}
