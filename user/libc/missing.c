/*
 * The headers refuse a call that Interlock lacks. This file refuses the commonest ones when a
 * program makes them without their header. The linker takes it only for a name that the program
 * leaves undefined, prints that name's message at each use, and then fails.
 */

void __a_call_that_interlock_lacks(void);

static void refuse(void)
{
    __a_call_that_interlock_lacks();
}

#define LACKS(name)                                                                                \
    void __lacks_##name(void) __asm__(#name) __attribute__((weak, alias("refuse")));               \
    static const char message_##name[] __attribute__((used, section(".gnu.warning." #name))) =     \
        "Interlock lacks " #name "(); see docs/c-library.md"

LACKS(fork);
LACKS(vfork);
LACKS(getppid);
LACKS(wait);
LACKS(waitpid);
LACKS(execl);
LACKS(execlp);
LACKS(execv);
LACKS(execvp);
LACKS(system);
LACKS(pipe);
LACKS(open);
LACKS(close);
LACKS(fopen);
LACKS(mmap);
LACKS(signal);
LACKS(kill);
LACKS(raise);
LACKS(alarm);
LACKS(pthread_kill);
LACKS(shmget);
LACKS(semget);
