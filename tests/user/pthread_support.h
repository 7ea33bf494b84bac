/* What the pthread_*.c programs share: asking the kernel about threads, and running named cases. */
#ifndef PTHREAD_SUPPORT_H
#define PTHREAD_SUPPORT_H

#include "../posix/thread_support.h"
#include <interlock.h>

#define EXPECT(actual, expected)                                                                   \
    do {                                                                                           \
        long seen_ = (long)(actual);                                                               \
        if (seen_ != (long)(expected)) {                                                           \
            printf("%s:%d: %s is %ld, expected %ld\n", __func__, __LINE__, #actual, seen_,         \
                   (long)(expected));                                                              \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

#define CASE(function) (function(), puts("passed " #function))

static inline struct thread_info info_of(int thread)
{
    struct thread_info info;
    EXPECT(thread_get_info(thread, &info), 0);
    return info;
}

static inline struct system_info machine(void)
{
    struct system_info info;
    EXPECT(system_get_info(&info), 0);
    return info;
}

#endif
