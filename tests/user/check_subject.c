/* Small programs for tests/test_check.py. The first argument chooses one. */
#include <assert.h>
#include <errno.h>
#include <interlock.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int counter;
static atomic_int flag;

/* Runs `function` in that many threads, which get their numbers from 0. */
static void run_threads(int count, void *(*function)(void *))
{
    pthread_t threads[count];
    for (long i = 0; i < count; i++)
        pthread_create(&threads[i], NULL, function, (void *)i);
    for (int i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
}

static void *add_twice(void *unused)
{
    for (int i = 0; i < 2; i++) {
        pthread_mutex_lock(&mutex);
        counter++;
        pthread_mutex_unlock(&mutex);
    }
    return unused;
}

static void locked(void)
{
    run_threads(3, add_twice);
    assert(counter == 6);
}

struct account {
    int number;
    double balance;
};

static void *deposit(void *argument)
{
    struct account *account = argument;
    account->balance += 2.5;
    return NULL;
}

static void lost_update(void)
{
    struct account account = {1, 0};
    pthread_t threads[2];
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, deposit, &account);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    printf("\"balance\" \033 %g\n", account.balance);
    assert(account.balance == 5);
}

/* Each part is correct, and would fail or hang if the model of it were wrong. */

static _Thread_local int own = 7;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_barrier_t barrier;
static sem_t never;

static void count_once(void)
{
    counter++;
}

static void *use_library(void *argument)
{
    assert(own == 7);
    errno = own = (int)(long)argument;
    pthread_once(&once, count_once);
    pthread_barrier_wait(&barrier);
    assert(counter == 1 && own == (long)argument && errno == own);
    return NULL;
}

static void *wait_for_ever(void *unused)
{
    sem_wait(&never);
    return unused;
}

static void *poll_under_lock(void *argument)
{
    for (int seen = 0; !seen; usleep(1000)) {
        pthread_mutex_lock(&mutex);
        seen = counter += argument != NULL;
        pthread_mutex_unlock(&mutex);
    }
    return NULL;
}

static void *idle(void *unused)
{
    for (;;)
        continue;
    return unused;
}

static void library(void)
{
    static int runs;
    runs++;
    assert(runs == 1);
    pthread_barrier_init(&barrier, NULL, 2);
    run_threads(2, use_library);

    counter = 0;
    run_threads(2, poll_under_lock);

    time_t start = time(NULL);
    sleep(3600);
    assert(time(NULL) - start >= 3600);

    pthread_t thread;
    void *result;
    sem_init(&never, 0, 0);
    pthread_create(&thread, NULL, wait_for_ever, NULL);
    pthread_cancel(thread);
    pthread_join(thread, &result);
    assert(result == PTHREAD_CANCELED);

    pthread_create(&thread, NULL, wait_for_ever, NULL);
    pthread_create(&thread, NULL, idle, NULL);
}

static memory_order store_order;

static void *hand_over(void *is_sender)
{
    if (is_sender) {
        counter = 1;
        atomic_store_explicit(&flag, 1, memory_order_relaxed);
        if (store_order == memory_order_release)
            atomic_store_explicit(&flag, 2, memory_order_release);
        else
            atomic_store_explicit(&flag, 2, memory_order_relaxed);
    } else {
        while (atomic_load_explicit(&flag, memory_order_acquire) != 2)
            continue;
        assert(counter == 1);
    }
    return NULL;
}

static void released(void)
{
    store_order = memory_order_release;
    run_threads(2, hand_over);
}

static void relaxed(void)
{
    run_threads(2, hand_over);
}

static char text[16];

static void *write_text(void *unused)
{
    strcpy(text, "mine");
    return unused;
}

static void strings(void)
{
    run_threads(2, write_text);
}

/* The fault is inside the library, where there is no hook, and needs a preemption. */
static const char *_Atomic message = "12";

static void *parse_or_clear(void *clears)
{
    if (clears)
        message = NULL;
    else if (message)
        counter = atoi(message);
    return NULL;
}

static void fault(void)
{
    run_threads(2, parse_or_clear);
}

static void *spin_on_flag(void *unused)
{
    while (!flag)
        continue;
    return unused;
}

static void spin(void)
{
    run_threads(1, spin_on_flag);
}

/* It rereads one unchanged word for longer than a schedule may last, and then would end. */
static void *spin_for_a_while(void *unused)
{
    for (long turn = 0; turn < 10000000 && !flag; turn++)
        continue;
    return unused;
}

static void patient(void)
{
    run_threads(1, spin_for_a_while);
}

static sem_t turnstile;

/* The loop changes nothing, but a thread that watches the semaphore can see each of its turns. */
static void *pass_or_watch(void *watches)
{
    while (!watches && !flag) {
        sem_wait(&turnstile);
        sem_post(&turnstile);
    }
    for (int look = 0, value; watches && look < 7; look++) {
        sem_getvalue(&turnstile, &value);
        counter += value == look % 2;
    }
    flag = 1;
    return NULL;
}

static void watched(void)
{
    sem_init(&turnstile, 0, 1);
    run_threads(2, pass_or_watch);
    assert(counter < 7);
}

static pthread_mutex_t other_mutex = PTHREAD_MUTEX_INITIALIZER;

/* The loop always holds one of its two locks, but lets go of each on every turn. */
static void *swing_or_stop(void *stops)
{
    pthread_mutex_lock(&mutex);
    counter += stops != NULL;
    while (!counter) {
        pthread_mutex_lock(&other_mutex);
        pthread_mutex_unlock(&mutex);
        pthread_mutex_lock(&mutex);
        pthread_mutex_unlock(&other_mutex);
    }
    pthread_mutex_unlock(&mutex);
    return NULL;
}

static void hand_over_hand(void)
{
    run_threads(2, swing_or_stop);
}

static void *signal_or_wait(void *signals)
{
    pthread_mutex_lock(&mutex);
    if (signals)
        pthread_cond_signal(&changed);
    else
        pthread_cond_wait(&changed, &mutex);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

static void lost_signal(void)
{
    run_threads(2, signal_or_wait);
}

static int wants[2], saw[2];

static void *store_then_load(void *argument)
{
    long self = (long)argument;
    wants[self] = 1;
    if (counter)
        __asm__ volatile("mfence" ::: "memory");
    saw[self] = wants[1 - self];
    return NULL;
}

static void unfenced(void)
{
    run_threads(2, store_then_load);
    assert(saw[0] || saw[1]);
}

static void fenced(void)
{
    counter = 1;
    unfenced();
}

static void input(void)
{
    assert(scanf("%d", &counter) == 1);
    run_threads(2, add_twice);
    exit(counter);
}

static void spawn(void)
{
    process_spawn((const char *[]){"hello", NULL}, 0);
}

#define CASE(name)                                                                                 \
    if (strcmp(argv[1], #name) == 0)                                                               \
        return name(), 0;

int main(int argc, char **argv)
{
    assert(argc >= 2);
    CASE(locked)
    CASE(lost_update)
    CASE(library)
    CASE(released)
    CASE(relaxed)
    CASE(strings)
    CASE(fault)
    CASE(spin)
    CASE(patient)
    CASE(watched)
    CASE(hand_over_hand)
    CASE(lost_signal)
    CASE(unfenced)
    CASE(fenced)
    CASE(input)
    CASE(spawn)
    return 2;
}
