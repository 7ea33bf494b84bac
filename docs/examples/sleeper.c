/* A thread asks for a mutex that main holds, and sleeps until main is done. For docs/gdb.md. */
#include <interlock.h>
#include <stdio.h>

static int door;

static void enter(void *unused)
{
    mutex_lock(door);
    puts("the guest is in");
    mutex_unlock(door);
}

int main(void)
{
    door = mutex_create("door", MUTEX_NO_INHERIT);
    mutex_lock(door);
    /* On our CPU and above us, so that it runs at once. */
    thread_set_affinity(0, 1 << 0);
    int guest = thread_create_at("guest", enter, NULL, 1, 1 << 0);
    mutex_unlock(door);
    thread_join(guest);
    return 0;
}
