/* Scheduling policies, priorities and CPU affinity. docs/pthreads.md says what each means here. */
#ifndef _SCHED_H
#define _SCHED_H

#include <bits/attributes.h>
#include <sys/types.h>
#include <time.h>

#define SCHED_OTHER 0 /* Priority 0, round robin. */
#define SCHED_FIFO  1 /* Priorities 1 to 99. */
#define SCHED_RR    2 /* Priorities 1 to 99. */

struct sched_param {
    int sched_priority;
};

#define CPU_SETSIZE 1024

typedef struct {
    unsigned char __bytes[CPU_SETSIZE / 8];
} cpu_set_t;

#define CPU_ZERO(set)            ((void)__builtin_memset(set, 0, sizeof(cpu_set_t)))
#define CPU_SET(cpu, set)        __cpu_set_put(set, cpu, 1)
#define CPU_CLR(cpu, set)        __cpu_set_put(set, cpu, 0)
#define CPU_ISSET(cpu, set)      __cpu_set_has(set, cpu)
#define CPU_COUNT(set)           __cpu_set_count(set)
#define CPU_EQUAL(left, right)   (__builtin_memcmp(left, right, sizeof(cpu_set_t)) == 0)
#define CPU_AND(to, left, right) __cpu_set_combine(to, left, '&', right)
#define CPU_OR(to, left, right)  __cpu_set_combine(to, left, '|', right)
#define CPU_XOR(to, left, right) __cpu_set_combine(to, left, '^', right)

void __cpu_set_put(cpu_set_t *set, size_t cpu, int member);
int __cpu_set_has(const cpu_set_t *set, size_t cpu);
int __cpu_set_count(const cpu_set_t *set);
void __cpu_set_combine(cpu_set_t *to, const cpu_set_t *left, char how, const cpu_set_t *right);

/* These return -1 and set errno on failure. `id` is 0 for the calling thread, getpid() for the
 * program's first thread, or what gettid() returned in one of its threads. */
int sched_yield(void);
int sched_getcpu(void);
int sched_get_priority_min(int policy);
int sched_get_priority_max(int policy);
int sched_setscheduler(pid_t id, int policy, const struct sched_param *param);
int sched_getscheduler(pid_t id);
int sched_setparam(pid_t id, const struct sched_param *param);
int sched_getparam(pid_t id, struct sched_param *param);
int sched_setaffinity(pid_t id, size_t size, const cpu_set_t *set);
int sched_getaffinity(pid_t id, size_t size, cpu_set_t *set);

int sched_rr_get_interval(__ANYTHING)
    __attribute__((__error__("Interlock has no sched_rr_get_interval(); see docs/pthreads.md")));

#endif
