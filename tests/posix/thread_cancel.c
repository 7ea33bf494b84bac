/* Deferred cancellation at each kind of cancellation point, and cleanup handlers. */
#include "thread_support.h"

static pthread_mutex_t mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t never_signalled;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static sem_t never_posted;
static sem_t ready;
static sem_t requested;
static pthread_t sleeper;

static void say(void *text)
{
    puts(text);
}

static void unlock(void *unused)
{
    SHOW(pthread_mutex_unlock(&mutex));
}

static void on_condition(void)
{
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(unlock, NULL);
    for (;;)
        pthread_cond_wait(&never_signalled, &mutex);
    pthread_cleanup_pop(0);
}

static void on_semaphore(void)
{
    sem_wait(&never_posted);
}

static void on_join(void)
{
    pthread_join(sleeper, NULL);
}

static void on_sleep(void)
{
    sleep(100000);
}

static void on_test(void)
{
    for (;;)
        pthread_testcancel();
}

static void inside_once(void)
{
    pthread_once(&once, on_semaphore);
}

static void initialize(void)
{
    puts("once runs again after a cancelled attempt");
}

static void *block(void *how)
{
    pthread_cleanup_push(say, "outer");
    pthread_cleanup_push(say, "inner");
    sem_post(&ready);
    ((void (*)(void))how)();
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
    return NULL;
}

static pthread_t start_blocked(void (*how)(void))
{
    pthread_t thread = start(block, (void *)how);
    sem_wait(&ready);
    return thread;
}

static int is_cancelled(pthread_t thread)
{
    REQUIRE(pthread_cancel(thread) == 0);
    return finish(thread) == (intptr_t)PTHREAD_CANCELED;
}

static void *put_off(void *unused)
{
    int old = -1;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &old);
    sem_post(&ready);
    SHOW(sem_wait(&requested));
    SHOW(old == PTHREAD_CANCEL_ENABLE);
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    pthread_testcancel();
    return NULL;
}

static void *lock_regardless(void *unused)
{
    intptr_t error = pthread_mutex_lock(&mutex);
    return (void *)(error + pthread_mutex_unlock(&mutex));
}

static void *pop_and_exit(void *unused)
{
    pthread_cleanup_push(say, "run by exit");
    pthread_cleanup_push(say, "run by pop");
    pthread_cleanup_push(say, "never run");
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(1);
    pthread_exit((void *)3);
    pthread_cleanup_pop(0);
}

int main(void)
{
    sem_init(&never_posted, 0, 0);
    sem_init(&ready, 0, 0);
    sem_init(&requested, 0, 0);

    sleeper = start_blocked(on_sleep);
    SHOW(is_cancelled(start_blocked(on_condition)));
    SHOW(is_cancelled(start_blocked(on_semaphore)));
    SHOW(is_cancelled(start_blocked(on_join)));
    SHOW(is_cancelled(start_blocked(on_test)));
    SHOW(is_cancelled(start_blocked(inside_once)));
    SHOW(is_cancelled(sleeper));
    pthread_once(&once, initialize);
    SHOW(pthread_cond_destroy(&never_signalled));

    pthread_t thread = start(put_off, NULL);
    sem_wait(&ready);
    pthread_cancel(thread);
    sem_post(&requested);
    SHOW(finish(thread));

    pthread_mutex_lock(&mutex);
    thread = start(lock_regardless, NULL);
    pthread_cancel(thread);
    pthread_mutex_unlock(&mutex);
    SHOW(finish(thread));

    SHOW(in_another_thread(pop_and_exit, NULL));
    SHOW(pthread_setcancelstate(99, NULL));
    SHOW(pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, NULL));
}
