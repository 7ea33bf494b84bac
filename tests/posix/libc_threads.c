/* The library under threads: errno, stream locks, cancellation, and atomics that need a helper. */
#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

#define THREADS 4
#define ROUNDS  2000

struct pair {
    long a, b;
};

struct triple {
    long a, b, c;
};

static _Atomic double total;
static _Atomic struct pair pair;
static _Atomic struct triple triple;
static atomic_int turn;

static void *add(void *unused)
{
    errno = EBUSY;
    for (int i = 0; i < ROUNDS; i++) {
        total += 0.5;
        struct pair two = pair;
        while (!atomic_compare_exchange_weak(&pair, &two, ((struct pair){two.a + 1, two.b - 1})))
            continue;
        struct triple three = triple;
        while (!atomic_compare_exchange_weak(&triple, &three,
                                             ((struct triple){three.a + 1, 0, three.c + 2})))
            continue;
    }
    /* Every thread prints the same line, so only a torn one can make the output differ. */
    for (int i = 0; i < 20; i++) {
        flockfile(stdout);
        printf("one ");
        sched_yield();
        fputs("two ", stdout);
        putchar_unlocked('3');
        puts("");
        funlockfile(stdout);
    }
    return unused;
}

static void *try_stream(void *unused)
{
    int *volatile own = &errno;
    *own = EDOM;
    return ftrylockfile(stdout) != 0 ? "refused" : unused;
}

static void *sleep_for_ever(void *unused)
{
    sleep(100000);
    return unused;
}

static void *hand_over(void *id)
{
    *(long *)id = syscall(SYS_gettid);
    turn = 1;
    syscall(SYS_futex, &turn, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
    return NULL;
}

int main(void)
{
    pthread_t threads[THREADS];
    void *result;
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, add, NULL);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    struct pair two = atomic_exchange(&pair, ((struct pair){7, 8}));
    struct triple three = atomic_exchange(&triple, ((struct triple){4, 5, 6}));
    printf("%g %ld %ld %ld %ld\n", total, two.a, two.b, three.a, three.c);
    two = pair;
    three = triple;
    printf("%ld %ld\n", two.b, three.c);

    flockfile(stdout);
    errno = 0;
    pthread_create(threads, NULL, try_stream, "taken");
    pthread_join(threads[0], &result);
    printf("another thread's try: %s; its errno leaked: %d\n", (char *)result, errno == EDOM);
    funlockfile(stdout);

    pthread_create(threads, NULL, sleep_for_ever, NULL);
    pthread_cancel(threads[0]);
    pthread_join(threads[0], &result);
    printf("sleep cancelled: %d\n", result == PTHREAD_CANCELED);

    long id = 0;
    pthread_create(threads, NULL, hand_over, &id);
    while (turn == 0)
        syscall(SYS_futex, &turn, FUTEX_WAIT_PRIVATE, 0, NULL, NULL, 0);
    pthread_join(threads[0], NULL);
    printf("ids differ: %d\n", id > 0 && id != syscall(SYS_gettid));
    long waited = syscall(SYS_futex, &turn, FUTEX_WAIT, 0, NULL, NULL, 0);
    printf("stale futex value: %ld %d\n", waited, errno);
    return 0;
}
