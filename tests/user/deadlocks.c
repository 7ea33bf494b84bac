/*
 * Processes that are stuck, or only look it. With one argument it plays that scene. With `each` it
 * plays the scenes that follow, each in a process of its own, and says how they ended. With `all`
 * it starts them together.
 */
#define _GNU_SOURCE
#include "../posix/thread_support.h"
#include <fcntl.h>
#include <interlock.h>

#define CROWD 1000

static const char *program;
static pthread_barrier_t seated;
static pthread_mutex_t left_fork, right_fork, forks[5], ring[CROWD], orphan;
static pthread_cond_t never_signalled;
static pthread_rwlock_t table;
static pthread_barrier_t meeting;
static sem_t never_posted, grid[3][4];
static uint32_t bare_word;
static int handles[2];

static struct {
    long total;
    struct {
        int balance;
        pthread_mutex_t lock;
    } accounts[3];
} bank;

static int spawn(const char *scene)
{
    return process_spawn((const char *[]){program, scene, NULL}, 0);
}

static void await_blocked(int thread)
{
    struct thread_info info;
    while (thread_get_info(thread, &info) == 0 && info.state != THREAD_BLOCKED)
        thread_sleep(MICROSECONDS(100));
}

static void await_blocked_on(int thread, enum wait_kind kind)
{
    struct thread_info info;
    while (thread_get_info(thread, &info) == 0 &&
           (info.state != THREAD_BLOCKED || info.wait_kind != (int)kind))
        thread_sleep(MICROSECONDS(100));
}

static void *lock_both(void *pair)
{
    pthread_mutex_t **mutexes = pair;
    pthread_mutex_lock(mutexes[0]);
    pthread_barrier_wait(&seated);
    pthread_mutex_lock(mutexes[1]); /* second lock */
    return NULL;
}

/* Threads 2 to count + 1 each hold one of the mutexes, and want the next. Returns the last. */
static pthread_t start_cycle(pthread_mutex_t **mutexes, int count)
{
    pthread_t thread;
    pthread_attr_t attr;
    pthread_attr_init(&attr);
    pthread_attr_setstacksize(&attr, 16 << 10);
    pthread_barrier_init(&seated, NULL, count);
    mutexes[count] = mutexes[0];
    for (int i = 0; i < count; i++)
        REQUIRE(pthread_create(&thread, &attr, lock_both, &mutexes[i]) == 0);
    return thread;
}

static void start_two_forks(void)
{
    static pthread_mutex_t *mutexes[3] = {&left_fork, &right_fork};
    start_cycle(mutexes, 2);
}

static void two_forks(void)
{
    start_two_forks();
    pthread_exit(NULL);
}

static void inheriting_forks(void)
{
    make_mutex(&left_fork, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    make_mutex(&right_fork, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    two_forks();
}

static void names(void)
{
    static pthread_mutex_t local;
    pthread_mutex_t *on_heap = calloc(1, sizeof *on_heap);
    pthread_mutex_t *mutexes[5] = {&forks[3], &bank.accounts[2].lock, on_heap, &local};
    fprintf(stderr, "%p\n", (void *)on_heap);
    pthread_join(start_cycle(mutexes, 4), NULL); /* join the cycle */
}

static void crowd(void)
{
    static pthread_mutex_t *mutexes[CROWD + 1];
    for (int i = 0; i < CROWD; i++)
        mutexes[i] = &ring[i];
    start_cycle(mutexes, CROWD);
    pthread_exit(NULL);
}

static void relock(void)
{
    pthread_mutex_lock(&left_fork);
    pthread_mutex_lock(&left_fork); /* relock */
}

static void *join_other(void *other)
{
    return (void *)(intptr_t)pthread_join((pthread_t)other, NULL); /* join other */
}

static void joins(void)
{
    join_other((void *)start(join_other, (void *)pthread_self()));
}

static void *exit_holding(void *unused)
{
    return (void *)(intptr_t)pthread_mutex_lock(&orphan);
}

static void exited_holder(void)
{
    in_another_thread(exit_holding, NULL);
    pthread_mutex_lock(&orphan); /* orphan */
}

static void exited_inheriting_holder(void)
{
    make_mutex(&orphan, PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    exited_holder();
}

static void *wait_in_one_way(void *way)
{
    int monitor = mutex_create("monitor", 0);
    switch ((intptr_t)way) {
    case 0:
        pthread_mutex_lock(&left_fork);
        pthread_cond_wait(&never_signalled, &left_fork); /* way 0 */
        break;
    case 1:
        sem_wait(&grid[2][1]); /* way 1 */
        break;
    case 2:
        pthread_rwlock_rdlock(&table); /* way 2 */
        break;
    case 3:
        pthread_barrier_wait(&meeting); /* way 3 */
        break;
    case 4:
        futex_wait(&bare_word, 0); /* way 4 */
        break;
    case 5:
        mutex_lock(handles[0]); /* way 5 */
        break;
    case 6:
        semaphore_wait(handles[1]); /* way 6 */
        break;
    case 7:
        semaphore_wait(semaphore_create("items", 0, 0)); /* way 7 */
        break;
    default:
        mutex_lock(monitor);
        condition_wait(condition_create("not_empty"), monitor); /* way 8 */
    }
    return NULL;
}

static void every_wait(void)
{
    mutex_lock(handles[0] = mutex_create("account", 0));
    semaphore_wait(handles[1] = semaphore_create("printers", 1, SEMAPHORE_INHERIT));
    pthread_rwlock_wrlock(&table);
    pthread_barrier_init(&meeting, NULL, 2);
    in_threads(9, wait_in_one_way);
}

static void take_right_then_left(void *unused)
{
    mutex_lock(handles[1]);
    REQUIRE(mutex_lock(handles[0]) == 0); /* kernel waiter */
}

static void refused(void)
{
    handles[0] = mutex_create("left", 0);
    handles[1] = mutex_create("right", MUTEX_NO_INHERIT);
    mutex_lock(handles[0]);
    int other = thread_create("other", take_right_then_left, NULL);
    await_blocked(other);
    for (int attempt = 0; attempt < 8; attempt++)
        REQUIRE(mutex_lock(handles[1]) == -EDEADLK); /* kernel refusal */
    mutex_unlock(handles[0]);
    thread_join(other);
}

static void lock_right_then_left(void *unused)
{
    pthread_mutex_lock(&right_fork);
    REQUIRE(pthread_mutex_lock(&left_fork) == 0); /* posix waiter */
}

static void refused_posix(void)
{
    make_mutex(&left_fork, PTHREAD_MUTEX_ERRORCHECK, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    make_mutex(&right_fork, PTHREAD_MUTEX_ERRORCHECK, PTHREAD_PRIO_INHERIT, PTHREAD_MUTEX_STALLED);
    pthread_mutex_lock(&left_fork);
    int other = thread_create("other", lock_right_then_left, NULL);
    await_blocked(other);
    REQUIRE(pthread_mutex_lock(&right_fork) == EDEADLK); /* posix refusal */
    pthread_mutex_unlock(&left_fork);
    thread_join(other);
}

static void odd_names(void)
{
    thread_set_name(0, "a\tb\nc\033[2J%s");
    semaphore_wait(semaphore_create("\036data kernel 0x1\037\377", 0, 0)); /* odd names */
}

static void nobody_posts(void)
{
    sem_wait(sem_open("/lonely", O_CREAT, 0600, 0)); /* lonely */
}

static void *read_a_byte(void *unused)
{
    return (void *)(intptr_t)getchar();
}

static void input(void)
{
    REQUIRE(in_another_thread(read_a_byte, NULL) == 'x');
}

static void *time_out(void *unused)
{
    thread_sleep(MILLISECONDS(20));
    return (void *)(intptr_t)futex_timed_wait(&bare_word, 0, MILLISECONDS(20));
}

static void timeouts(void)
{
    REQUIRE(in_another_thread(time_out, NULL) == -ETIMEDOUT);
}

static void late_poster(void)
{
    thread_sleep(MILLISECONDS(20));
    sem_post(sem_open("/awaited", 0));
    thread_sleep(MILLISECONDS(20));
}

static void other_process(void)
{
    sem_t *awaited = sem_open("/awaited", O_CREAT, 0600, 0);
    int child = spawn("late_poster");
    REQUIRE(sem_wait(awaited) == 0 && process_wait(child) == 0);
}

static void busy(void)
{
    __asm__ volatile("1: pause; jmp 1b"); /* busy */
}

static void cycle_beside_a_runner(void)
{
    start_two_forks();
    busy();
}

static void *spin_for_both(void *first)
{
    spinlock_lock(handles[(intptr_t)first]);
    pthread_barrier_wait(&seated);
    return (void *)(intptr_t)spinlock_lock(handles[!first]); /* spin */
}

static void spinlock_cycle(void)
{
    handles[0] = spinlock_create("left");
    handles[1] = spinlock_create("right");
    pthread_barrier_init(&seated, NULL, 2);
    start(spin_for_both, (void *)1);
    spin_for_both(NULL);
}

static void *sleep_long(void *unused)
{
    return (void *)(intptr_t)sleep(1000); /* sleep */
}

static void sleeper(void)
{
    start(sleep_long, NULL);
    sem_wait(&never_posted); /* beside the sleeper */
}

static void cycle_at_exit(void)
{
    start_two_forks();
    await_blocked_on(2, WAIT_MUTEX);
    await_blocked_on(3, WAIT_MUTEX);
    exit(5);
}

static void *take_both_units(void *side)
{
    sem_wait(&grid[0][side != NULL]);
    pthread_barrier_wait(&seated);
    sem_wait(&grid[0][side == NULL]); /* second unit */
    return NULL;
}

static void semaphores_at_exit(void)
{
    sem_init(&grid[0][0], 0, 1);
    sem_init(&grid[0][1], 0, 1);
    pthread_barrier_init(&seated, NULL, 2);
    start(take_both_units, NULL);
    start(take_both_units, (void *)1);
    await_blocked_on(2, WAIT_SEMAPHORE);
    await_blocked_on(3, WAIT_SEMAPHORE);
}

static void *read_then_wait(void *wants_fork)
{
    pthread_rwlock_rdlock(&table);
    pthread_barrier_wait(&seated);
    if (wants_fork)
        pthread_mutex_lock(&left_fork); /* reader */
    sleep(1000);
    return NULL;
}

static void *write_with_fork(void *unused)
{
    pthread_mutex_lock(&left_fork);
    pthread_barrier_wait(&seated);
    pthread_rwlock_wrlock(&table); /* writer */
    return unused;
}

static void readers_at_exit(void)
{
    pthread_barrier_init(&seated, NULL, 3);
    start(read_then_wait, NULL);
    start(read_then_wait, (void *)1);
    start(write_with_fork, NULL);
    await_blocked_on(2, WAIT_TIME);
    await_blocked_on(3, WAIT_MUTEX);
    await_blocked_on(4, WAIT_RWLOCK);
}

static void starved_writer(void)
{
    pthread_barrier_init(&seated, NULL, 3);
    start(read_then_wait, NULL);
    start(read_then_wait, NULL);
    write_with_fork(NULL);
}

static void *take_jobs(void *unused)
{
    while (sem_wait(&never_posted) == 0)
        continue;
    return unused;
}

static void idle_at_exit(void)
{
    sem_init(&never_posted, 0, 1);
    start(take_jobs, NULL);
    start(take_jobs, NULL);
    await_blocked_on(2, WAIT_SEMAPHORE);
    await_blocked_on(3, WAIT_SEMAPHORE);
}

static void rubbish_mutex(void)
{
    orphan.word = 77;
    pthread_mutex_lock(&orphan); /* rubbish */
}

static void duration_as_deadline(void)
{
    for (int i = 0; i < 2; i++)
        REQUIRE(sem_timedwait(&never_posted, &(struct timespec){.tv_sec = 5}) == -1);
}

static void play(const char *name)
{
#define SCENE(function)                                                                            \
    {                                                                                              \
#function, function                                                                        \
    }
    static const struct {
        const char *name;
        void (*function)(void);
    } scenes[] = {
        SCENE(two_forks),
        SCENE(inheriting_forks),
        SCENE(names),
        SCENE(crowd),
        SCENE(relock),
        SCENE(joins),
        SCENE(exited_holder),
        SCENE(exited_inheriting_holder),
        SCENE(every_wait),
        SCENE(refused),
        SCENE(refused_posix),
        SCENE(odd_names),
        SCENE(nobody_posts),
        SCENE(input),
        SCENE(timeouts),
        SCENE(late_poster),
        SCENE(other_process),
        SCENE(cycle_beside_a_runner),
        SCENE(spinlock_cycle),
        SCENE(sleeper),
        SCENE(cycle_at_exit),
        SCENE(semaphores_at_exit),
        SCENE(readers_at_exit),
        SCENE(starved_writer),
        SCENE(idle_at_exit),
        SCENE(rubbish_mutex),
        SCENE(duration_as_deadline),
    };
    for (size_t i = 0; i < sizeof scenes / sizeof *scenes; i++)
        if (strcmp(scenes[i].name, name) == 0)
            return scenes[i].function();
    REQUIRE(!"a scene has that name");
}

int main(int argc, char **argv)
{
    program = argv[0];
    if (argc == 2) {
        play(argv[1]);
        return 0;
    }
    int child = 0;
    for (int i = 2; i < argc; i++) {
        child = spawn(argv[i]);
        if (strcmp(argv[1], "each") == 0)
            fprintf(stderr, "== %s ended with %d\n", argv[i], process_wait(child));
    }
    if (strcmp(argv[1], "all") == 0)
        process_wait(child); /* parent */
    return 0;
}
