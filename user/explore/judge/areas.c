/* Decides whether an address is shared, a thread's own, or nobody's. */
#include "areas.h"
#include <stdio.h>
#include <string.h>

#define IMAGE_START 0x400000 /* From user/linker.ld, as are the next two. */
extern const char __init_array_start[];
extern const struct {
    const void *values;
    size_t values_size, size, alignment;
} __tls_template;

/* The host lists the lock's variables, and ends the list with a size of 0. */
extern const struct variable {
    uintptr_t start;
    size_t size;
} __judge_variables[];

struct area areas[JUDGE_THREADS_MAX + 1];
bool sharing_grew;

static bool reached_by_others[JUDGE_THREADS_MAX][STACK_SIZE];

static bool within(uintptr_t address, size_t size, uintptr_t start, size_t room)
{
    return size <= room && address - start <= room - size;
}

void areas_prepare(void)
{
    size_t alignment = __tls_template.alignment;
    size_t size = (__tls_template.size + alignment - 1) / alignment * alignment;
    for (unsigned thread = 0; thread < question.threads; thread++) {
        struct area *area = &areas[thread];
        uint8_t *variables = area->tls + TLS_SIZE - size;
        if (size <= TLS_SIZE)
            memcpy(variables, __tls_template.values, __tls_template.values_size);
        printf("area stack %u %lu %d\n", thread, (uintptr_t)area->stack, STACK_SIZE);
        printf("area tls %u %lu %zu\n", thread, (uintptr_t)variables, size);
        printf("area heap %u %lu %d\n", thread, (uintptr_t)area->arena, ARENA_SIZE);
    }
    printf("area heap -1 %lu %d\n", (uintptr_t)areas[CONSTRUCTORS].arena, ARENA_SIZE);
}

static enum sharing classify_stack(unsigned thread, unsigned owner, size_t offset, size_t size)
{
    enum sharing sharing = UNSHARED;
    for (bool *reached = &reached_by_others[owner][offset]; size > 0; size--, reached++) {
        if (thread != owner && !*reached)
            *reached = sharing_grew = true;
        if (*reached)
            sharing = SHARED;
    }
    return sharing;
}

enum sharing areas_classify(unsigned thread, uintptr_t address, size_t size, bool writes)
{
    for (unsigned owner = 0; owner < question.threads; owner++) {
        uintptr_t stack = (uintptr_t)areas[owner].stack;
        if (within(address, size, stack, STACK_SIZE))
            return classify_stack(thread, owner, address - stack, size);
    }
    if (within(address, size, (uintptr_t)areas, sizeof areas))
        return SHARED;
    if (within(address, size, IMAGE_START, (uintptr_t)__init_array_start - IMAGE_START))
        return writes ? INVALID : UNSHARED;
    for (const struct variable *variable = __judge_variables; variable->size; variable++) {
        if (within(address, size, variable->start, variable->size))
            return SHARED;
    }
    return INVALID;
}

bool areas_in_tls(unsigned thread, uintptr_t address)
{
    return within(address, 1, (uintptr_t)areas[thread].tls, TLS_SIZE);
}

bool areas_in_stack(uintptr_t address)
{
    uintptr_t offset = address - (uintptr_t)areas;
    return offset < sizeof areas && offset % sizeof areas[0] < STACK_SIZE;
}
