/*
 * The order of events under SCHED_FIFO, on one CPU. Main has the lowest priority, so a new thread
 * has run as far as it can by the time that pthread_create returns.
 */
#include "pthread_support.h"
#include <sys/wait.h>

static char events[32];
static pthread_mutex_t mutex;
static pthread_cond_t condition;
static pthread_rwlock_t rwlock;
static sem_t semaphore;
static pthread_t threads[8];
static int thread_count;

static void *note(void *letter)
{
    events[strlen(events)] = (char)(intptr_t)letter;
    return NULL;
}

static void spawn(int priority, void *(*function)(void *), intptr_t letter)
{
    pthread_attr_t attr;
    pthread_attr_init(&attr);
    pthread_attr_setinheritsched(&attr, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attr, SCHED_FIFO);
    EXPECT(pthread_attr_setschedparam(&attr, &(struct sched_param){priority}), 0);
    EXPECT(pthread_create(&threads[thread_count++], &attr, function, (void *)letter), 0);
}

static void expect_events(const char *expected)
{
    while (thread_count > 0)
        finish(threads[--thread_count]);
    if (strcmp(events, expected) != 0) {
        printf("the order was %s, expected %s\n", events, expected);
        exit(1);
    }
    memset(events, 0, sizeof(events));
}

/* Priority order is bdca. */
static void spawn_four(void *(*function)(void *))
{
    spawn(10, function, 'a');
    spawn(30, function, 'b');
    spawn(20, function, 'c');
    spawn(30, function, 'd');
}

static void *after_mutex(void *letter)
{
    pthread_mutex_lock(&mutex);
    note(letter);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

static void *after_semaphore(void *letter)
{
    sem_wait(&semaphore);
    return note(letter);
}

static void note_and_unlock(void *letter)
{
    note(letter);
    pthread_mutex_unlock(&mutex);
}

static void *after_signal(void *letter)
{
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(note_and_unlock, letter);
    pthread_cond_wait(&condition, &mutex);
    pthread_cleanup_pop(1);
    return NULL;
}

static void *after_rwlock(void *letter)
{
    if ((intptr_t)letter == 'r')
        pthread_rwlock_rdlock(&rwlock);
    else
        pthread_rwlock_wrlock(&rwlock);
    note(letter);
    pthread_rwlock_unlock(&rwlock);
    return NULL;
}

static void mutexes_wake_by_priority(void)
{
    pthread_mutex_lock(&mutex);
    spawn_four(after_mutex);
    EXPECT(thread_get_priority(0), 1);
    pthread_mutex_unlock(&mutex);
    expect_events("bdca");
}

static void semaphores_wake_by_present_priority(void)
{
    spawn_four(after_semaphore);
    EXPECT(pthread_setschedprio(threads[0], 40), 0);
    for (int i = 0; i < 4; i++)
        sem_post(&semaphore);
    expect_events("abdc");
}

static void a_signal_wakes_the_one_highest(void)
{
    spawn_four(after_signal);
    EXPECT(pthread_cond_destroy(&condition), EBUSY);
    for (int i = 0; i < 2; i++) {
        pthread_cond_signal(&condition);
        note((void *)'-');
    }
    pthread_cond_broadcast(&condition);
    expect_events("b-d-ca");
}

static void *signal_once(void *letter)
{
    after_mutex(letter);
    pthread_cond_signal(&condition);
    return NULL;
}

static void *wait_under_signaller(void *letter)
{
    pthread_mutex_lock(&mutex);
    spawn(50, signal_once, 's');
    pthread_cond_wait(&condition, &mutex); /* Preempted between its unlock and its sleep. */
    note(letter);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

static void a_waiter_not_yet_asleep_competes_by_priority(void)
{
    for (int priority = 10; priority <= 30; priority += 20) {
        spawn(20, after_signal, 'a');
        spawn(priority, wait_under_signaller, 'b');
        note((void *)'-');
        pthread_cond_signal(&condition);
        expect_events(priority < 20 ? "sa-b" : "sb-a");
    }
}

static void *signal_then_wait(void *letter)
{
    pthread_mutex_lock(&mutex);
    pthread_cond_signal(&condition);
    pthread_mutex_unlock(&mutex);
    return after_signal(letter);
}

static void a_later_waiter_cannot_take_a_signal(void)
{
    spawn(10, after_signal, 'a');
    spawn(20, signal_then_wait, 'b');
    note((void *)'-');
    pthread_cond_signal(&condition);
    expect_events("a-b");
}

/* Each signal is meant for a, b and d in turn. c wakes for another reason while a's is pending. */
static void a_slow_waiter_cannot_take_a_second_signal(void)
{
    spawn(10, after_signal, 'a');
    EXPECT(pthread_setschedprio(pthread_self(), 20), 0);
    pthread_cond_signal(&condition);
    spawn(30, after_signal, 'b');
    spawn(30, after_signal, 'c');
    pthread_cond_signal(&condition);
    pthread_cancel(threads[2]);

    spawn(30, after_signal, 'd');
    EXPECT(pthread_setschedprio(pthread_self(), 50), 0);
    pthread_cond_signal(&condition);
    EXPECT(pthread_setschedprio(threads[0], 40), 0);
    EXPECT(pthread_setschedprio(pthread_self(), 1), 0);
    expect_events("bcad");
}

static void readers_go_first_then_writers_by_priority(void)
{
    pthread_rwlock_wrlock(&rwlock);
    spawn_four(after_rwlock);
    spawn(5, after_rwlock, 'r');
    pthread_rwlock_unlock(&rwlock);
    expect_events("rbdca");
}

static void *read_twice(void *unused)
{
    pthread_rwlock_rdlock(&rwlock);
    sem_wait(&semaphore);
    EXPECT(pthread_rwlock_rdlock(&rwlock), 0); /* The waiting writer must not stop this. */
    pthread_rwlock_unlock(&rwlock);
    pthread_rwlock_unlock(&rwlock);
    EXPECT(pthread_rwlock_tryrdlock(&rwlock), EBUSY);
    return after_rwlock((void *)'r');
}

static void the_last_reader_leaves_the_lock_to_a_waiting_writer(void)
{
    spawn(30, read_twice, 0);
    spawn(10, after_rwlock, 'w');
    sem_post(&semaphore);
    expect_events("wr");
}

static void *unlock_and_fork(void *unused)
{
    int status;
    pthread_rwlock_rdlock(&rwlock);
    sem_wait(&semaphore);
    pthread_rwlock_unlock(&rwlock);
    if (fork() == 0)
        _exit(pthread_rwlock_tryrdlock(&rwlock) || pthread_rwlock_unlock(&rwlock) ||
              pthread_rwlock_rdlock(&rwlock));
    EXPECT(wait(&status) > 0 && status == 0, 1);
    return unused;
}

static void a_child_does_not_keep_the_lock_for_its_parents_writer(void)
{
    spawn(30, unlock_and_fork, 0);
    spawn(10, after_rwlock, 'w');
    sem_post(&semaphore);
    expect_events("w");
}

static int writer;

static void *write_for_a_moment(void *unused)
{
    writer = thread_self();
    EXPECT(pthread_rwlock_timedwrlock(&rwlock, soon(CLOCK_REALTIME)), ETIMEDOUT);
    return unused;
}

/* The writer's time runs out while it cannot run, and only then is the lock left to it. */
static void a_writer_that_gives_up_frees_the_lock_that_was_kept_for_it(void)
{
    pthread_rwlock_rdlock(&rwlock);
    spawn(10, write_for_a_moment, 0);
    EXPECT(pthread_setschedprio(pthread_self(), 20), 0);
    struct thread_info info;
    while (thread_get_info(writer, &info) == 0 && info.state == THREAD_BLOCKED)
        continue;
    pthread_rwlock_unlock(&rwlock);
    after_rwlock((void *)'r');
    EXPECT(pthread_setschedprio(pthread_self(), 1), 0);
    EXPECT(pthread_rwlock_destroy(&rwlock), 0);
    expect_events("r");
}

static void *time_out(void *letter)
{
    EXPECT(pthread_mutex_timedlock(&mutex, soon(CLOCK_REALTIME)), ETIMEDOUT);
    return note(letter);
}

static void an_inheriting_mutex_lends_priority(void)
{
    make_mutex(&mutex, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    pthread_mutex_lock(&mutex);
    spawn(40, time_out, 't');
    expect_events("t");
    EXPECT(thread_get_priority(0), 1);

    spawn(30, after_mutex, 'h');
    EXPECT(thread_get_priority(0), 30);
    spawn(20, note, 'm');
    note((void *)'l');
    pthread_mutex_unlock(&mutex);
    EXPECT(thread_get_priority(0), 1);
    expect_events("lhm");
}

static int own_priority(void)
{
    int policy;
    struct sched_param param;
    EXPECT(pthread_getschedparam(pthread_self(), &policy, &param), 0);
    EXPECT(policy, SCHED_FIFO);
    return param.sched_priority;
}

static void *report_priority(void *unused)
{
    return (void *)(intptr_t)thread_get_priority(0);
}

static void ceilings_follow_what_is_held(void)
{
    pthread_mutex_t low;
    make_mutex(&low, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_PROTECT, PTHREAD_MUTEX_STALLED);
    make_mutex(&mutex, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_PROTECT, PTHREAD_MUTEX_STALLED);
    EXPECT(pthread_mutex_setprioceiling(&low, 20, NULL), 0);
    EXPECT(pthread_mutex_setprioceiling(&mutex, 40, NULL), 0);

    EXPECT(pthread_mutex_lock(&mutex) | pthread_mutex_lock(&low), 0);
    EXPECT(thread_get_priority(0), 40);
    EXPECT(own_priority(), 1);
    EXPECT(in_another_thread(report_priority, NULL), 40);
    spawn(30, note, 'b');
    spawn(10, note, 'd');
    note((void *)'a');
    pthread_mutex_unlock(&mutex);
    EXPECT(thread_get_priority(0), 20);
    note((void *)'c');
    EXPECT(pthread_setschedprio(pthread_self(), 5), 0);
    EXPECT(thread_get_priority(0), 20);
    pthread_mutex_unlock(&low);
    EXPECT(thread_get_priority(0), 5);
    expect_events("abcd");

    EXPECT(pthread_setschedprio(pthread_self(), 21), 0);
    EXPECT(pthread_mutex_lock(&low), EINVAL);
    EXPECT(pthread_setschedprio(pthread_self(), 1), 0);
}

static void yielding_and_lowering_give_way(void)
{
    EXPECT(pthread_setschedprio(pthread_self(), 20), 0);
    spawn(20, note, 'b');
    spawn(10, note, 'd');
    note((void *)'a');
    sched_yield();
    note((void *)'c');
    EXPECT(pthread_setschedprio(pthread_self(), 1), 0);
    note((void *)'e');
    expect_events("abcde");
}

static void *close_cycle(void *other)
{
    pthread_mutex_lock(other);
    after_mutex((void *)'a');
    pthread_mutex_unlock(other);
    return NULL;
}

static void a_checking_inheriting_mutex_refuses_a_cycle(void)
{
    static pthread_mutex_t other;
    make_mutex(&mutex, PTHREAD_MUTEX_ERRORCHECK, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    make_mutex(&other, PTHREAD_MUTEX_ERRORCHECK, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    pthread_mutex_lock(&mutex);
    spawn(10, close_cycle, (intptr_t)&other);
    EXPECT(pthread_mutex_lock(&other), EDEADLK);
    pthread_mutex_unlock(&mutex);
    expect_events("a");
}

int main(void)
{
    EXPECT(sched_getscheduler(0), SCHED_OTHER);
    EXPECT(sched_setscheduler(getpid(), SCHED_FIFO, &(struct sched_param){1}), 0);
    CASE(mutexes_wake_by_priority);
    CASE(semaphores_wake_by_present_priority);
    CASE(a_signal_wakes_the_one_highest);
    CASE(a_waiter_not_yet_asleep_competes_by_priority);
    CASE(a_later_waiter_cannot_take_a_signal);
    CASE(a_slow_waiter_cannot_take_a_second_signal);
    CASE(readers_go_first_then_writers_by_priority);
    CASE(the_last_reader_leaves_the_lock_to_a_waiting_writer);
    CASE(a_writer_that_gives_up_frees_the_lock_that_was_kept_for_it);
    CASE(an_inheriting_mutex_lends_priority);
    CASE(ceilings_follow_what_is_held);
    CASE(yielding_and_lowering_give_way);
    CASE(a_checking_inheriting_mutex_refuses_a_cycle);
    CASE(a_child_does_not_keep_the_lock_for_its_parents_writer);
}
