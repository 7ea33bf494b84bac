/* Two threads, each on a CPU of its own, want one spinlock. For docs/gdb.md. */
#include <interlock.h>
#include <stdio.h>

static int gate;
static int visitors;

static void visit(void *unused)
{
    spinlock_lock(gate);
    visitors++;
    spinlock_unlock(gate);
}

int main(void)
{
    gate = spinlock_create("gate");
    thread_set_priority(0, 1); /* Above the two, so that both exist before `left` runs. */
    thread_set_affinity(0, 1 << 0);
    int left = thread_create_at("left", visit, NULL, 0, 1 << 0);
    int right = thread_create_at("right", visit, NULL, 0, 1 << 1);
    thread_join(left);
    thread_join(right);
    printf("%d visitors\n", visitors);
    return 0;
}
