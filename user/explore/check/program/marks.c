/*
 * The model keeps the state of the objects of <pthread.h> and <semaphore.h>. One word of the
 * program's object is a mark, by which a new object is told from an old one at the same address,
 * from a copy, and from bytes that were never made into one.
 */
#include "posix.h"

static void set_mark(struct object *object, volatile void *mark)
{
    object->mark = mark;
    *object->mark = mark_of(object);
}

/* Gives the object, which is reset unless its mark is its own. */
static struct object *look_at(const volatile void *address, volatile void *mark,
                              enum object_kind kind, enum mark_kind *seen)
{
    drain_stores();
    struct range range = {(uintptr_t)mark, sizeof(uint32_t), true};
    const char *fault = memory_fault(&range);
    if (fault)
        fail(fault, (uintptr_t)address, 0, NULL);

    struct object *object = object_at((uintptr_t)address, kind);
    *seen = mark_kind(object, *(volatile uint32_t *)mark);
    if (*seen != MARK_OWN)
        object_reset(object);
    return object;
}

/* A copy of a free object works with glibc, as an object of its own. */
struct object *object_for(const volatile void *address, volatile void *mark, enum object_kind kind,
                          bool *is_new)
{
    enum mark_kind seen;
    struct object *object = look_at(address, mark, kind, &seen);
    *is_new = seen != MARK_OWN;
    if (!*is_new)
        return object;
    if (seen == MARK_RUBBISH && !plan.is_version_1)
        fail("never-initialized", (uintptr_t)address, kind, NULL);
    if (seen == MARK_OF_BUSY_COPY && kind != OBJECT_ONCE)
        fail("copied-held", (uintptr_t)address, 0, NULL);
    object->done = seen == MARK_OF_BUSY_COPY;
    set_mark(object, mark);
    return object;
}

struct object *simple_object(const volatile void *address, enum object_kind kind)
{
    bool is_new;
    return object_for(address, (void *)address, kind, &is_new);
}

struct object *initialize_at(const volatile void *address, volatile void *mark,
                             enum object_kind kind, uint64_t count)
{
    enum mark_kind seen;
    struct object *object = look_at(address, mark, kind, &seen);
    submit_on(object, ACTION_INIT, count, 0);
    set_mark(object, mark);
    return object;
}

/* No attribute has a value with that byte in it, and their structures have no padding. */
void require_attributes(const void *attr, size_t size)
{
    for (size_t i = 0; attr && i < size && !plan.is_version_1; i++)
        if (((const uint8_t *)attr)[i] == UNWRITTEN)
            fail("never-initialized", (uintptr_t)attr, OBJECT_NONE, NULL);
}
