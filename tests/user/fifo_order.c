/*
 * A plain POSIX program whose threads all run under SCHED_FIFO. On one CPU the order of its events
 * follows from the scheduling rules alone. Each scene prints one line, with a letter for each
 * event. Unless a scene changes it, main has the lowest priority.
 */
#define _GNU_SOURCE
#include "../posix/thread_support.h"
#include <sched.h>

#define NOT_PERMITTED 77

static char events[64];
static _Atomic int event_count;
static pthread_t threads[8];
static int thread_count;
static pthread_mutex_t outer, inner, plain, ceiling;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static sem_t semaphore;

static void note(intptr_t letter)
{
    events[event_count++] = (char)letter;
}

static void set_priority(pthread_t thread, int priority)
{
    REQUIRE(pthread_setschedprio(thread, priority) == 0);
}

static void set_parameters(pthread_t thread, int priority)
{
    REQUIRE(pthread_setschedparam(thread, SCHED_FIFO, &(struct sched_param){priority}) == 0);
}

static pthread_t spawn(int priority, void *(*function)(void *), intptr_t letter)
{
    pthread_attr_t attr;
    pthread_attr_init(&attr);
    pthread_attr_setinheritsched(&attr, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attr, SCHED_FIFO);
    pthread_attr_setschedparam(&attr, &(struct sched_param){priority});
    REQUIRE(pthread_create(&threads[thread_count], &attr, function, (void *)letter) == 0);
    return threads[thread_count++];
}

static void *just_note(void *letter)
{
    note((intptr_t)letter);
    return NULL;
}

static void *note_under(pthread_mutex_t *mutex, void *letter)
{
    REQUIRE(pthread_mutex_lock(mutex) == 0);
    note((intptr_t)letter);
    REQUIRE(pthread_mutex_unlock(mutex) == 0);
    return NULL;
}

static void *under_inner(void *letter)
{
    return note_under(&inner, letter);
}

static void *under_outer(void *letter)
{
    return note_under(&outer, letter);
}

static void *under_plain(void *letter)
{
    return note_under(&plain, letter);
}

static void *under_both(void *letter)
{
    pthread_mutex_lock(&outer);
    under_inner(letter);
    pthread_mutex_unlock(&outer);
    return just_note(letter);
}

static void *after_post(void *letter)
{
    sem_wait(&semaphore);
    return just_note(letter);
}

static void *after_signal(void *letter)
{
    pthread_mutex_lock(&inner);
    pthread_cond_wait(&condition, &inner);
    note((intptr_t)letter);
    pthread_mutex_unlock(&inner);
    return NULL;
}

static void *around_yield(void *letter)
{
    note((intptr_t)letter);
    sched_yield();
    return just_note(letter);
}

static void spawn_four(void *(*function)(void *))
{
    spawn(10, function, 'a');
    spawn(20, function, 'b');
    spawn(30, function, 'c');
    spawn(20, function, 'd');
}

static void inversion(void)
{
    pthread_mutex_lock(&plain);
    spawn(30, under_plain, 'h');
    spawn(20, just_note, 'm');
    note('l');
    pthread_mutex_unlock(&plain);
}

static void inheritance(void)
{
    pthread_mutex_lock(&inner);
    spawn(30, under_inner, 'h');
    spawn(20, just_note, 'm');
    note('l');
    pthread_mutex_unlock(&inner);
}

static void chain(void)
{
    pthread_mutex_lock(&inner);
    spawn(5, under_both, 'b');
    spawn(10, under_inner, 'a');
    spawn(50, under_outer, 'h');
    spawn(40, just_note, 'm');
    note('l');
    pthread_mutex_unlock(&inner);
}

/* The waiter has been woken but has not run when main, at this priority, wants the mutex back. */
static void relock_at(int priority, pthread_mutex_t *mutex, void *(*waiter)(void *))
{
    pthread_mutex_lock(mutex);
    spawn(20, waiter, 'w');
    set_priority(pthread_self(), priority);
    pthread_mutex_unlock(mutex);
    note_under(mutex, (void *)'r');
}

static void relock_by_a_higher_thread(void)
{
    relock_at(30, &inner, under_inner);
}

static void relock_by_an_equal_thread(void)
{
    relock_at(20, &inner, under_inner);
}

static void relock_without_inheritance(void)
{
    relock_at(20, &plain, under_plain);
}

static void posts(void)
{
    spawn_four(after_post);
    for (int i = 0; i < 4; i++) {
        sem_post(&semaphore);
        note('-');
    }
}

static void signals_under_the_mutex(void)
{
    spawn_four(after_signal);
    for (int i = 0; i < 4; i++) {
        pthread_mutex_lock(&inner);
        pthread_cond_signal(&condition);
        spawn(5, just_note, 'm'); /* Below what the woken thread now lends. */
        note('-');
        pthread_mutex_unlock(&inner);
    }
}

static void broadcast_under_the_mutex(void)
{
    spawn_four(after_signal);
    pthread_mutex_lock(&inner);
    pthread_cond_broadcast(&condition);
    note('-');
    pthread_mutex_unlock(&inner);
}

static void yields(void)
{
    set_priority(pthread_self(), 20);
    spawn(20, around_yield, 'a');
    spawn(20, around_yield, 'b');
    spawn(10, just_note, 'l');
    spawn(30, around_yield, 'h');
    around_yield((void *)'m');
}

static void creation_below_the_creator(void)
{
    set_priority(pthread_self(), 50);
    spawn_four(just_note);
}

static void place_with(void (*change)(pthread_t, int))
{
    change(pthread_self(), 50);
    pthread_t unchanged = spawn(20, just_note, 'u');
    spawn(20, just_note, 'a');
    change(spawn(10, just_note, 'r'), 20);
    change(spawn(30, just_note, 'f'), 20);
    change(unchanged, 20);
    change(pthread_self(), 20);
    note('m');
}

static void setschedprio_places(void)
{
    place_with(set_priority);
}

static void setschedparam_places(void)
{
    place_with(set_parameters);
}

static void *after_setting_own_priority(void *letter)
{
    set_priority(pthread_self(), 20);
    return just_note(letter);
}

/* Main loses the CPU inside its call. That must not hold up a call about another thread. */
static void changes_overlap(void)
{
    set_priority(pthread_self(), 50);
    spawn(20, after_setting_own_priority, 'a');
    set_priority(spawn(10, just_note, 'b'), 20);
    set_priority(pthread_self(), 1);
}

static void an_unlocker_stays_ahead_of_its_equals(void)
{
    pthread_mutex_lock(&inner);
    spawn(1, just_note, 'e');
    spawn(30, under_inner, 'h');
    pthread_mutex_unlock(&inner);
    note('m');
}

static void a_ceiling_is_handed_on(void)
{
    REQUIRE(pthread_mutex_lock(&ceiling) == 0);
    spawn(20, just_note, 'm');
    pthread_t child = start(just_note, (void *)'c');
    threads[thread_count++] = child;
    note('l');
    pthread_mutex_unlock(&ceiling);
}

static void play(const char *name, void (*scene)(void))
{
    scene();
    set_priority(pthread_self(), 1);
    note('.');
    while (thread_count > 0)
        finish(threads[--thread_count]);
    printf("%s: %.*s\n", name, event_count, events);
    event_count = 0;
}

#define PLAY(scene) play(#scene, scene)

static void *lock_ceiling_without_a_priority(void *unused)
{
    REQUIRE(pthread_setschedparam(pthread_self(), SCHED_OTHER, &(struct sched_param){0}) == 0);
    return (void *)(intptr_t)pthread_mutex_lock(&ceiling);
}

int main(void)
{
    cpu_set_t one_cpu;
    CPU_ZERO(&one_cpu);
    CPU_SET(sched_getcpu(), &one_cpu);
    REQUIRE(sched_setaffinity(0, sizeof one_cpu, &one_cpu) == 0);
    if (pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){50}) == EPERM)
        return NOT_PERMITTED;
    set_priority(pthread_self(), 1);

    make_mutex(&outer, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    make_mutex(&inner, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    make_mutex(&plain, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_NONE, PTHREAD_MUTEX_STALLED);
    make_mutex(&ceiling, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_PROTECT, PTHREAD_MUTEX_STALLED);
    int old_ceiling;
    REQUIRE(pthread_mutex_setprioceiling(&ceiling, 30, &old_ceiling) == 0);
    sem_init(&semaphore, 0, 0);

    PLAY(inversion);
    PLAY(inheritance);
    PLAY(chain);
    PLAY(relock_by_a_higher_thread);
    PLAY(relock_by_an_equal_thread);
    PLAY(relock_without_inheritance);
    PLAY(posts);
    PLAY(signals_under_the_mutex);
    PLAY(broadcast_under_the_mutex);
    PLAY(yields);
    PLAY(creation_below_the_creator);
    PLAY(setschedprio_places);
    PLAY(setschedparam_places);
    PLAY(changes_overlap);
    PLAY(an_unlocker_stays_ahead_of_its_equals);
    PLAY(a_ceiling_is_handed_on);
    SHOW(in_another_thread(lock_ceiling_without_a_priority, NULL) == EINVAL);
}
