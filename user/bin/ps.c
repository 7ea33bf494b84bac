/*
 * ps: list the threads, with their priorities and what they wait for
 *
 * A priority such as 10>30 is a base of 10 and an inherited 30. With -a the kernel's own threads
 * are listed too.
 */
#include "bin/listing.h"
#include <stdbool.h>
#include <string.h>

static void print_thread(const struct thread_info *thread)
{
    static const char *const states[] = {
        [THREAD_RUNNING] = "running",
        [THREAD_READY] = "ready",
        [THREAD_BLOCKED] = "blocked",
        [THREAD_EXITED] = "exited",
    };

    char priority[32];
    if (thread->priority == thread->base_priority)
        snprintf(priority, sizeof priority, "%d", thread->priority);
    else
        snprintf(priority, sizeof priority, "%d>%d", thread->base_priority, thread->priority);

    printf("%4d %-14s %3d %-14s %5s %3d %7ld %s", thread->process, thread->program, thread->id,
           thread->name, priority, thread->cpu, (long)(thread->cpu_time / MILLISECONDS(1)),
           states[thread->state]);
    if (thread->wait_kind != WAIT_NOTHING) {
        const char *kind = wait_kind_name(thread->wait_kind);
        printf(" on %s", kind);
        if (thread->wait_address)
            printf(" at %#lx", (unsigned long)thread->wait_address);
        else if (thread->wait_name[0] && strcmp(thread->wait_name, kind) != 0)
            printf(" %s", thread->wait_name);
    }
    printf("\n");
}

int main(int argc, char **argv)
{
    bool with_kernel = argc == 2 && strcmp(argv[1], "-a") == 0;
    if (argc > 1 && !with_kernel) {
        fprintf(stderr, "usage: ps [-a]\n");
        return 2;
    }

    int count;
    struct thread_info *threads = list_threads(&count);
    printf("%4s %-14s %3s %-14s %5s %3s %7s %s\n", "PID", "PROGRAM", "ID", "THREAD", "PRIO", "CPU",
           "TIME/ms", "STATE");
    for (int index = 0; index < count; index++) {
        if (with_kernel || threads[index].process != 0)
            print_thread(&threads[index]);
    }
    free(threads);
    return 0;
}
