/*
 * Runs each argument, PROGRAM or PROGRAM:CASE, as a child. It prints the child's status, or the
 * error from process_spawn, once it has seen that nothing leaked. A case whose name starts with
 * `killed_` signals the semaphore "ready", and is then killed.
 */
#include "census.h"

static int run_child(const char *program, const char *name, int ready)
{
    int child = process_spawn((const char *[]){program, name, NULL}, 0);
    if (child < 0)
        return child;
    if (name && strncmp(name, "killed_", strlen("killed_")) == 0) {
        MUST(semaphore_wait(ready));
        MUST(process_kill(child));
    }
    return process_wait(child);
}

int main(int argc, char **argv)
{
    int ready = MUST(semaphore_open("ready", 0, SEMAPHORE_CREATE));

    outrank_children();
    MUST(thread_set_affinity(0, 1));
    for (int i = 1; i < argc; i++) {
        printf("== %s\n", argv[i]);
        fflush(stdout);
        char *name = strchr(argv[i], ':');
        if (name)
            *name++ = '\0';

        struct system_info before = census();
        int status = run_child(argv[i], name, ready);
        require_no_leak(&before);
        printf("status %d\n", status);
    }
    return semaphore_unlink("ready");
}
