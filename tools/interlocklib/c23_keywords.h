/* Comes before a file that is written in C23. Until gcc 13 these were not yet keywords. */
#if __GNUC__ < 13
#include <stdalign.h>
#include <stdbool.h>
#define nullptr ((void *)0)
#define static_assert _Static_assert
#define thread_local _Thread_local
#endif
