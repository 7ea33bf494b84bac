/* Which CPUs a thread may use: cpu_set_t, and its translation to the kernel's 32-bit mask. */
#include "lib/string.h"
#include "user/libc/process.h"
#include "user/libc/thread/thread.h"

void __cpu_set_put(cpu_set_t *set, size_t cpu, int member)
{
    if (cpu < CPU_SETSIZE && __cpu_set_has(set, cpu) != member)
        set->__bytes[cpu / 8] ^= 1U << cpu % 8;
}

int __cpu_set_has(const cpu_set_t *set, size_t cpu)
{
    return cpu < CPU_SETSIZE && (set->__bytes[cpu / 8] >> cpu % 8 & 1);
}

int __cpu_set_count(const cpu_set_t *set)
{
    int count = 0;
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++)
        count += __cpu_set_has(set, cpu);
    return count;
}

void __cpu_set_combine(cpu_set_t *to, const cpu_set_t *left, char how, const cpu_set_t *right)
{
    for (size_t i = 0; i < sizeof(to->__bytes); i++) {
        unsigned char both = left->__bytes[i] & right->__bytes[i];
        unsigned char either = left->__bytes[i] | right->__bytes[i];
        if (how == '&')
            to->__bytes[i] = both;
        else
            to->__bytes[i] = how == '|' ? either : either ^ both;
    }
}

static uint32_t present_cpus(void)
{
    return CPUS_ALL >> (CPUS_MAX - __system_info().cpus);
}

uint32_t __cpu_set_to_mask(const cpu_set_t *set, size_t size)
{
    uint32_t mask = 0;
    memcpy(&mask, set, size < sizeof(mask) ? size : sizeof(mask));
    return mask;
}

int __cpu_set_from_mask(cpu_set_t *set, size_t size, uint32_t mask)
{
    if (size < sizeof(mask))
        return EINVAL;
    memset(set, 0, size);
    memcpy(set, &mask, sizeof(mask));
    return 0;
}

int __set_affinity(struct thread *thread, size_t size, const cpu_set_t *set)
{
    uint32_t mask = __cpu_set_to_mask(set, size) & present_cpus();
    return mask ? call_on_thread(SYS_thread_set_affinity, thread, mask) : EINVAL;
}

int __get_affinity(struct thread *thread, size_t size, cpu_set_t *set)
{
    struct thread_info info;
    int error = call_on_thread(SYS_thread_get_info, thread, (long)&info);
    return error ? error : __cpu_set_from_mask(set, size, info.affinity & present_cpus());
}

WEAK int pthread_setaffinity_np(pthread_t thread, size_t size, const cpu_set_t *set)
{
    return __set_affinity(thread_from(thread), size, set);
}

WEAK int pthread_getaffinity_np(pthread_t thread, size_t size, cpu_set_t *set)
{
    return __get_affinity(thread_from(thread), size, set);
}
