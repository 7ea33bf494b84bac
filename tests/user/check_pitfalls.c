/* Mistakes for `interlock check`, and sound code that looks like them. The argument picks one. */
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER, second = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t table = PTHREAD_RWLOCK_INITIALIZER;
static sem_t turns[2];
static int total;

static pthread_t start(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    assert(pthread_create(&thread, NULL, function, argument) == 0);
    return thread;
}

static void run_two(void *(*function)(void *))
{
    pthread_t one = start(function, NULL);
    pthread_t other = start(function, (void *)1);
    pthread_join(one, NULL);
    pthread_join(other, NULL);
}

/* Deadlocks of part of the program. */

static void *wait_for_work(void *has_semaphore)
{
    while (has_semaphore)
        sem_wait(&turns[0]);
    pthread_mutex_lock(&first);
    while (total == 0)
        pthread_cond_wait(&changed, &first);
    pthread_mutex_unlock(&first);
    return NULL;
}

static void idle_workers(void)
{
    sem_init(&turns[0], 0, 1);
    start(wait_for_work, NULL);
    start(wait_for_work, (void *)1);
    sleep(1);
}

static void *take_and_wait(void *side)
{
    sem_wait(&turns[side != NULL]);
    sem_wait(&turns[side == NULL]);
    return NULL;
}

static void semaphores_that_main_posts(void)
{
    sem_init(&turns[0], 0, 1);
    sem_init(&turns[1], 0, 1);
    pthread_t one = start(take_and_wait, NULL);
    pthread_t other = start(take_and_wait, (void *)1);
    sleep(1);
    sem_post(&turns[0]);
    sem_post(&turns[1]);
    pthread_join(one, NULL);
    pthread_join(other, NULL);
}

static void *wait_inside(void *unused)
{
    pthread_mutex_lock(&first);
    sem_wait(&turns[0]);
    pthread_mutex_unlock(&first);
    return unused;
}

static void *post_inside(void *unused)
{
    pthread_mutex_lock(&first);
    sem_post(&turns[0]);
    pthread_mutex_unlock(&first);
    return unused;
}

static void consumer_keeps_producer_out(void)
{
    sem_init(&turns[0], 0, 0);
    start(post_inside, NULL);
    start(wait_inside, NULL);
    sleep(1);
}

static void idle_workers_in_line(void)
{
    sem_init(&turns[0], 0, 0);
    start(wait_inside, NULL);
    start(wait_inside, NULL);
    sleep(1);
}

static void *work_twice(void *unused)
{
    for (;;) {
        sem_wait(&turns[0]);
        sem_post(&turns[++total == 2]);
    }
    return unused;
}

static void job_that_queues_a_job(void)
{
    sem_init(&turns[0], 0, 1);
    sem_init(&turns[1], 0, 0);
    start(work_twice, NULL);
    sem_wait(&turns[1]);
}

static void *take_both(void *side)
{
    take_and_wait(side);
    sem_post(&turns[0]);
    sem_post(&turns[1]);
    return NULL;
}

static void semaphores_opened_by_posts(void)
{
    for (int i = 0; i < 2; i++) {
        sem_init(&turns[i], 0, 0);
        sem_post(&turns[i]);
    }
    start(take_both, NULL);
    start(take_both, (void *)1);
    sleep(1);
}

/* Memory. */

static int *lent;

static void lend(int *numbers)
{
    lent = numbers;
}

static void set_up(void)
{
    int numbers[2] = {1, 2};
    lend(numbers); /* NOLINT(clang-analyzer-core.StackAddressEscape): that is the mistake. */
}

static void *use_lent(void *unused)
{
    (void)unused;
    return (void *)(long)lent[1];
}

static void frame_used_again(void)
{
    set_up();
    run_two(use_lent);
}

static void add_one(time_t *count)
{
    (*count)++; /* NOLINT(clang-analyzer-core.uninitialized.Assign): that is the mistake. */
}

static void local_never_set(void)
{
    struct timespec pause;
    add_one(&pause.tv_sec);
}

struct flags {
    unsigned is_done : 1;
    int id;
    union {
        int whole;
        double real;
    } result;
};

static void bit_field_and_unused_union(void)
{
    static struct flags kept;
    struct flags own;
    struct flags *pointer = &own;
    pointer->is_done = 0;
    struct flags *block = malloc(sizeof *block);
    kept.result = block->result;
    total = pointer->is_done + (kept.id != 0);
    free(block);
}

struct padded {
    char tag;
    long value;
    int spare[3];
};

static long value_of(struct padded copy)
{
    return copy.value;
}

static void copied_padding(void)
{
    struct padded *block = malloc(sizeof *block);
    block->tag = (char)0xfe;
    block->value = -2;
    struct padded copy = *block;
    struct padded again;
    memcpy(&again, &copy, sizeof again);
    assert(value_of(again) == -2 && again.tag == (char)0xfe);
    char *text = malloc(8);
    (void)snprintf(text, 8, "%d", 5);
    assert(text[0] == '5');
    free(text);
    free(block);
}

/* Attributes, and objects that are made again. */

static void *end_holding(void *unused)
{
    assert(pthread_mutex_lock(&first) == 0);
    return unused;
}

static void *be_refused(void *unused)
{
    assert(pthread_mutex_lock(&first) == ENOTRECOVERABLE);
    return unused;
}

static void robust_made_again(void)
{
    pthread_mutexattr_t robust;
    pthread_mutexattr_init(&robust);
    pthread_mutexattr_setrobust(&robust, PTHREAD_MUTEX_ROBUST);
    for (int round = 0; round < 2; round++) {
        pthread_mutex_init(&first, &robust);
        pthread_join(start(end_holding, NULL), NULL);
        assert(pthread_mutex_trylock(&first) == EOWNERDEAD);
        pthread_t waiter = start(be_refused, NULL);
        assert(pthread_mutex_unlock(&first) == 0);
        pthread_join(waiter, NULL);
        be_refused(NULL);
        assert(pthread_mutex_destroy(&first) == 0);
    }
}

static void attributes_never_initialized(void)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&first, &attributes);
}

static void held_copy_put_back(void)
{
    pthread_mutex_lock(&first);
    memcpy(&second, &first, sizeof first);
    pthread_mutex_unlock(&first);
    memcpy(&first, &second, sizeof first);
    pthread_mutex_lock(&first);
}

static void wait_milliseconds(long count)
{
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    time.tv_nsec += count * 1000000;
    if (time.tv_nsec >= 1000000000) {
        time.tv_nsec -= 1000000000;
        time.tv_sec++;
    }
    sem_timedwait(&turns[0], &time);
}

static void second_deadline_overflows(void)
{
    sem_init(&turns[0], 0, 0);
    wait_milliseconds(10);
    wait_milliseconds(1200);
}

static void first_key(void)
{
    pthread_key_t key;
    assert(pthread_key_create(&key, NULL) == 0 && key == 0);
    pthread_t other = start(end_holding, NULL);
    if (pthread_mutex_trylock(&first) == 0)
        pthread_mutex_unlock(&first);
    pthread_join(other, NULL);
}

static void failed_call(void)
{
    pthread_mutex_t strict = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    pthread_mutex_lock(&strict);
    total = pthread_mutex_lock(&strict);
    pthread_mutex_unlock(&strict);
    assert(total == 0);
}

static void duration_as_deadline(void)
{
    sem_init(&turns[0], 0, 0);
    sem_timedwait(&turns[0], &(struct timespec){.tv_sec = 3}); /* three seconds */
}

/* Races. */

static void *add_under_own_lock(void *side)
{
    pthread_mutex_lock(side ? &first : &second);
    total++;
    pthread_mutex_unlock(side ? &first : &second);
    return NULL;
}

static void different_locks(void)
{
    run_two(add_under_own_lock);
}

static void *add_under_read_lock(void *unused)
{
    pthread_rwlock_rdlock(&table);
    total++;
    pthread_rwlock_unlock(&table);
    return unused;
}

static void read_lock(void)
{
    run_two(add_under_read_lock);
}

static void *add_with_or_without(void *side)
{
    if (side)
        return add_under_own_lock(side);
    total++;
    return NULL;
}

static void one_lock(void)
{
    run_two(add_with_or_without);
}

/* Misuse. */

static void *enter_and_leave(void *unused)
{
    static int inside;
    pthread_mutex_lock(&first);
    if (inside++ == 0)
        pthread_mutex_lock(&second);
    pthread_mutex_unlock(&first);
    assert(total == 0);
    pthread_mutex_lock(&first);
    if (--inside == 0)
        pthread_mutex_unlock(&second);
    pthread_mutex_unlock(&first);
    return unused;
}

static void last_one_out(void)
{
    run_two(enter_and_leave);
}

static void usage(void)
{
    (void)fputs("how many threads?\n", stderr);
    exit(2);
}

/* Programs that never end. */

static void *take_turns(void *side)
{
    for (long turn = 0;; turn++) {
        sem_wait(&turns[side != NULL]);
        printf("%ld\n", turn);
        assert(total == 0 || turn < total);
        sem_post(&turns[side == NULL]);
    }
}

static void endless(void)
{
    sem_init(&turns[0], 0, 1);
    sem_init(&turns[1], 0, 0);
    run_two(take_turns);
}

static void late_failure(void)
{
    total = 100;
    endless();
}

static void endless_printing(void)
{
    static char line[50000];
    memset(line, '.', sizeof line - 1);
    for (;;)
        puts(line);
}

static void *hold_each_in_turn(void *unused)
{
    for (;;) {
        pthread_mutex_lock(&first);
        pthread_mutex_unlock(&first);
        pthread_mutex_lock(&second);
        pthread_mutex_unlock(&second);
    }
    return unused;
}

/* All fail only if the other thread goes round its loop, which changes nothing, three times. */
static void failing_trylocks(void)
{
    start(hold_each_in_turn, NULL);
    for (int attempt = 0; attempt < 6; attempt++) {
        pthread_mutex_t *mutex = attempt % 2 ? &second : &first;
        if (pthread_mutex_trylock(mutex) == 0) {
            pthread_mutex_unlock(mutex);
            return;
        }
    }
    assert(!"one of six attempts succeeds");
}

/* Output. */

static void *add_with_no_lock(void *unused)
{
    total++;
    return unused;
}

static void sum(void)
{
    run_two(add_with_no_lock);
    printf("%d\n", total);
}

static void sum_as_status(void)
{
    sum();
    exit(2 - total);
}

static void *say(void *side)
{
    putchar(side ? 'b' : 'a');
    return NULL;
}

static void unjoined_letters(void)
{
    start(say, NULL);
    start(say, (void *)1);
}

static void early_thread_exit(void)
{
    pthread_exit(NULL);
}

#define CASE(name)                                                                                 \
    if (strcmp(argv[1], #name) == 0)                                                               \
        return name(), 0;

int main(int argc, char **argv)
{
    assert(argc == 2);
    CASE(idle_workers)
    CASE(semaphores_that_main_posts)
    CASE(consumer_keeps_producer_out)
    CASE(idle_workers_in_line)
    CASE(job_that_queues_a_job)
    CASE(semaphores_opened_by_posts)
    CASE(frame_used_again)
    CASE(local_never_set)
    CASE(bit_field_and_unused_union)
    CASE(attributes_never_initialized)
    CASE(held_copy_put_back)
    CASE(second_deadline_overflows)
    CASE(copied_padding)
    CASE(robust_made_again)
    CASE(first_key)
    CASE(failed_call)
    CASE(duration_as_deadline)
    CASE(different_locks)
    CASE(read_lock)
    CASE(one_lock)
    CASE(last_one_out)
    CASE(usage)
    CASE(endless)
    CASE(late_failure)
    CASE(endless_printing)
    CASE(failing_trylocks)
    CASE(sum)
    CASE(sum_as_status)
    CASE(unjoined_letters)
    CASE(early_thread_exit)
    return 3;
}
