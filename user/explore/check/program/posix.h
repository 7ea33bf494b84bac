/* What locks.c and waits.c share. They stand in for the library's POSIX objects. */
#ifndef CHECK_POSIX_H
#define CHECK_POSIX_H

#include "program.h"

#pragma GCC visibility push(hidden)

/* marks.c */

/* The model's object for the program's. `is_new` says that it has yet to take the attributes. */
struct object *object_for(const volatile void *address, volatile void *mark, enum object_kind kind,
                          bool *is_new);
/* The same, for one that begins with its mark. */
struct object *simple_object(const volatile void *address, enum object_kind kind);
/* The caller fills the program's object in, all in the same step, and leaves the mark as it is. */
struct object *initialize_at(const volatile void *address, volatile void *mark,
                             enum object_kind kind, uint64_t count);
void require_attributes(const void *attr, size_t size);

/* locks.c */

struct object *mutex_object(pthread_mutex_t *mutex);

#pragma GCC visibility pop

static inline int operate(struct object *object, enum action action, uint64_t value)
{
    long result = submit_on(object, action, value, 0);
    return result < 0 ? (int)-result : 0;
}

static inline int acquire(struct object *object, enum action action, int64_t timeout)
{
    return (int)-submit_on(object, action, 0, timeout);
}

static inline int64_t until(clockid_t clock_id, const struct timespec *time)
{
    return timeout_until((struct deadline){clock_id, time});
}

#endif
