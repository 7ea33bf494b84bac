/*
 * locks: list the kernel objects that programs have made, with their holders and waiters
 *
 * These are the objects of <interlock.h>. A pthread mutex is a word in its program's memory, which
 * the kernel knows only while a thread waits on it; `ps` shows those waits.
 */
#include "bin/listing.h"

static struct thread_info *threads;
static int thread_count;

static struct object_info *list_objects(int *count)
{
    struct object_info *objects = NULL;
    int capacity = 0;
    while ((*count = object_list(objects, capacity)) > capacity) {
        capacity = 2 * *count;
        objects = resize_list(objects, capacity, sizeof *objects);
    }
    return objects;
}

static void print_holder(const struct object_info *object)
{
    printf("  thread %d", object->holder);
    for (int index = 0; index < thread_count; index++) {
        const struct thread_info *thread = &threads[index];
        if (thread->process == object->process && thread->id == object->holder && thread->name[0])
            printf(" (%s)", thread->name);
    }
}

static void print_object(const struct object_info *object)
{
    char value[16] = "-";
    if (object->kind == WAIT_SEMAPHORE)
        snprintf(value, sizeof value, "%d", object->count);

    printf("%4d %-9s %-20s %5s %7d", object->process, wait_kind_name(object->kind),
           object->name[0] ? object->name : "-", value, object->waiters);
    if (object->holder)
        print_holder(object);
    printf("\n");
}

int main(int argc, char **argv)
{
    if (argc > 1) {
        fprintf(stderr, "locks: unexpected '%s'; it takes no arguments\n", argv[1]);
        return 2;
    }

    int count;
    struct object_info *objects = list_objects(&count);
    threads = list_threads(&thread_count);
    if (count == 0)
        printf("No program has a lock now. Start one in the background, with &.\n");
    else
        printf("%4s %-9s %-20s %5s %7s  %s\n", "PID", "KIND", "NAME", "VALUE", "WAITERS", "HOLDER");
    for (int index = 0; index < count; index++)
        print_object(&objects[index]);
    free(objects);
    free(threads);
    return 0;
}
