/* Threads number their lines under one lock, on both streams. The last line's writer then ends the
 * program at once, in the way that argv[1] names. */
#include <interlock.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    THREADS = 4,
    LINES = 3000,
    LONG_WRITE = 5000
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static const char *ending;
static int next;

static void end(void)
{
    if (strcmp(ending, "crash") == 0)
        *(volatile int *)NULL = 0; /* NOLINT(clang-analyzer-core.NullDereference) */
    if (strcmp(ending, "kill") == 0)
        kill(getpid(), SIGKILL);
    if (strcmp(ending, "power") == 0)
        power_off();
    pthread_mutex_lock(&lock);
}

static void *number_lines(void *unused)
{
    for (;;) {
        pthread_mutex_lock(&lock);
        fprintf(next % 3 ? stdout : stderr, "%d\n", next);
        if (++next == LINES) {
            printf("no line end");
            end();
        }
        pthread_mutex_unlock(&lock);
    }
    return unused;
}

/* Each byte needs an escape on the way to the host. */
static void *write_at_length(void *byte)
{
    char text[LONG_WRITE];
    memset(text, (int)(long)byte, sizeof text);
    for (int i = 0; i < 20; i++)
        write(STDOUT_FILENO, text, sizeof text);
    return NULL;
}

int main(int count, char **arguments)
{
    pthread_t threads[THREADS];
    ending = arguments[count - 1];
    if (strcmp(ending, "section") == 0) {
        interrupts_disable();
        for (int i = 0; i < THREADS; i++)
            write_at_length((void *)'x');
        return interrupts_enable();
    }
    for (long i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, strcmp(ending, "long") ? number_lines : write_at_length,
                       (void *)(0xf8 + i));
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
