/* What threads cost: system calls on the fast paths, memory afterwards, and the limits. */
#include "pthread_support.h"

static sem_t gate;

static uint64_t calls(void)
{
    static uint64_t own;
    return info_of(0).system_calls - ++own;
}

static void nothing(void)
{
}

static void *return_at_once(void *unused)
{
    return NULL;
}

static void *pass_gate(void *unused)
{
    sem_wait(&gate);
    return (void *)1;
}

static void uncontended_objects_make_no_system_call(void)
{
    static pthread_cond_t condition;
    static pthread_rwlock_t rwlock;
    static pthread_once_t once;
    pthread_spinlock_t spinlock;
    pthread_mutex_t mutex;
    sem_t semaphore;

    uint64_t before = calls();
    sched_yield();
    EXPECT(calls() - before, 1);

    for (int kind = 0; kind < 12; kind++) {
        make_mutex(&mutex, kind % 3, kind / 3 % 2, kind / 6);
        EXPECT(pthread_mutex_lock(&mutex) | pthread_mutex_unlock(&mutex), 0);
        EXPECT(pthread_mutex_trylock(&mutex) | pthread_mutex_unlock(&mutex), 0);
        EXPECT(pthread_mutex_timedlock(&mutex, &long_ago) | pthread_mutex_unlock(&mutex), 0);
    }
    EXPECT(pthread_cond_signal(&condition) | pthread_cond_broadcast(&condition), 0);
    EXPECT(pthread_cond_destroy(&condition), 0);
    EXPECT(pthread_rwlock_rdlock(&rwlock) || pthread_rwlock_unlock(&rwlock), 0);
    EXPECT(pthread_rwlock_wrlock(&rwlock) || pthread_rwlock_unlock(&rwlock), 0);
    EXPECT(sem_init(&semaphore, 0, 0) || sem_post(&semaphore) || sem_wait(&semaphore), 0);
    EXPECT(pthread_spin_init(&spinlock, 0) || pthread_spin_lock(&spinlock), 0);
    EXPECT(pthread_once(&once, nothing) || pthread_once(&once, nothing), 0);
    EXPECT(gettid(), thread_self());
    EXPECT(calls() - before, 1);
}

static void create_and_join_reuse_the_stack(void)
{
    in_another_thread(return_at_once, NULL);
    for (int i = 0; i < 100; i++) {
        uint64_t before = calls();
        in_another_thread(return_at_once, NULL);
        REQUIRE(calls() - before <= 2); /* thread_start, and perhaps futex_wait. */
    }
}

/* Creates threads until it is refused, ends them all, and returns how many there were. */
static int exhaust(size_t stack_size)
{
    static pthread_t threads[PROCESS_THREADS_MAX];
    pthread_attr_t attr;
    pthread_attr_init(&attr);
    if (stack_size)
        pthread_attr_setstacksize(&attr, stack_size);

    int count = 0;
    int error;
    while ((error = pthread_create(&threads[count], &attr, pass_gate, NULL)) == 0)
        REQUIRE(++count < PROCESS_THREADS_MAX);
    EXPECT(error, EAGAIN);
    for (int i = 0; i < count; i++)
        sem_post(&gate);
    for (int i = 0; i < count; i++)
        EXPECT(finish(threads[i]), 1);
    return count;
}

static void default_stacks_allow_1024_threads_and_go_back(void)
{
    uint64_t before = machine().free_pages;
    uint64_t count = exhaust(0);
    REQUIRE(count >= 1024);

    /* Of a thread's 65 pages and more, the kernel keeps a stack of 4 and up to 2 page tables. */
    uint64_t idle_stacks = (8 << 20) / USER_PAGE_SIZE;
    REQUIRE(machine().free_pages + idle_stacks + 6 * count >= before);
}

static void small_stacks_reach_the_thread_limit(void)
{
    EXPECT(exhaust(PTHREAD_STACK_MIN), PROCESS_THREADS_MAX - 1);
}

static void large_stacks_are_refused_cleanly(void)
{
    REQUIRE(exhaust(128 << 20) >= 1);
    EXPECT(exhaust((128 << 20) + 1), 0);
    EXPECT(exhaust(SIZE_MAX), 0);
}

static void *post_gate(void *unused)
{
    sem_post(&gate);
    return NULL;
}

static void detached_threads_give_their_records_back(void)
{
    for (int i = 0; i < 2 * PROCESS_THREADS_MAX + 100; i++) {
        pthread_t thread = start(post_gate, NULL);
        if (i % 2)
            EXPECT(pthread_detach(thread), 0);
        sem_wait(&gate);
        if (i % 2 == 0)
            EXPECT(pthread_detach(thread), 0);
    }
}

static void keys_run_out(void)
{
    pthread_key_t key;
    for (int i = 0; i < PTHREAD_KEYS_MAX; i++) {
        EXPECT(pthread_key_create(&key, NULL), 0);
        EXPECT(pthread_setspecific(key, &gate + i), 0);
    }
    EXPECT(pthread_key_create(&key, NULL), EAGAIN);
    for (key = 0; key < PTHREAD_KEYS_MAX; key++)
        REQUIRE(pthread_getspecific(key) == &gate + key);
}

int main(void)
{
    CASE(uncontended_objects_make_no_system_call);
    CASE(create_and_join_reuse_the_stack);
    CASE(default_stacks_allow_1024_threads_and_go_back);
    CASE(small_stacks_reach_the_thread_limit);
    CASE(large_stacks_are_refused_cleanly);
    CASE(detached_threads_give_their_records_back);
    CASE(keys_run_out);
}
