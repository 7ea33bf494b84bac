/* Each primitive of <interlock.h>: what it guarantees, and how it refuses misuse. */
#include "cases.h"

enum {
    WORKERS = 4,
    ROUNDS = 1000
};

static int lock, other;
static volatile long counter;
static int (*acquire)(int), (*release)(int);

static void count_under_lock(void *unused)
{
    (void)unused;
    for (int i = 0; i < ROUNDS; i++) {
        OK(acquire(lock));
        long seen = counter;
        if (i % 64 == 0)
            thread_yield(); /* Without the lock, this loses updates even on one CPU. */
        counter = seen + 1;
        OK(release(lock));
    }
}

static void expect_exclusion(int handle, int (*take)(int), int (*give)(int))
{
    int threads[WORKERS];

    lock = handle, acquire = take, release = give, counter = 0;
    for (int i = 0; i < WORKERS; i++)
        threads[i] = start(count_under_lock, 0);
    for (int i = 0; i < WORKERS; i++)
        OK(thread_join(threads[i]));
    EXPECT_EQUAL(counter, WORKERS * ROUNDS);
}

CASE(every_lock_excludes)
{
    expect_exclusion(spinlock_create("s"), spinlock_lock, spinlock_unlock);
    expect_exclusion(mutex_create("m", 0), mutex_lock, mutex_unlock);
    expect_exclusion(mutex_create("m", MUTEX_NO_INHERIT), mutex_lock, mutex_unlock);
    expect_exclusion(semaphore_create("s", 1, 0), semaphore_wait, semaphore_signal);
    expect_exclusion(semaphore_create("s", 1, SEMAPHORE_BINARY | SEMAPHORE_INHERIT), semaphore_wait,
                     semaphore_signal);
}

static void find_both_taken(void *unused)
{
    (void)unused;
    EXPECT_EQUAL(mutex_try_lock(lock), -EBUSY);
    EXPECT_EQUAL(mutex_timed_lock(lock, MILLISECONDS(1)), -ETIMEDOUT);
    EXPECT_EQUAL(mutex_unlock(lock), -EPERM);
    EXPECT_EQUAL(mutex_destroy(lock), -EBUSY);
    EXPECT_EQUAL(spinlock_try_lock(other), -EBUSY);
    EXPECT_EQUAL(spinlock_timed_lock(other, MILLISECONDS(1)), -ETIMEDOUT);
    EXPECT_EQUAL(spinlock_unlock(other), -EPERM);
    EXPECT_EQUAL(spinlock_destroy(other), -EBUSY);
}

CASE(a_held_lock_is_its_holders_alone)
{
    OK(mutex_try_lock(lock = mutex_create("m", 0)));
    OK(spinlock_try_lock(other = spinlock_create("s")));
    OK(thread_join(start(find_both_taken, 0)));
    EXPECT_EQUAL(mutex_lock(lock), -EDEADLK);
    EXPECT_EQUAL(spinlock_lock(other), -EDEADLK);
    OK(mutex_unlock(lock));
    OK(spinlock_unlock(other));
    EXPECT_EQUAL(mutex_unlock(lock), -EPERM);
    EXPECT_EQUAL(spinlock_unlock(other), -EPERM);
}

CASE(semaphores_count)
{
    int counting = semaphore_create("c", 2, 0), binary = semaphore_create("b", 0, SEMAPHORE_BINARY);
    OK(semaphore_wait(counting));
    OK(semaphore_try_wait(counting));
    EXPECT_EQUAL(semaphore_try_wait(counting), -EBUSY);
    EXPECT_EQUAL(semaphore_timed_wait(counting, MILLISECONDS(1)), -ETIMEDOUT);
    for (int i = 0; i < 3; i++) {
        OK(semaphore_signal(counting));
        OK(semaphore_signal(binary));
    }
    EXPECT_EQUAL(semaphore_value(counting), 3);
    EXPECT_EQUAL(semaphore_value(binary), 1);
    EXPECT_EQUAL(semaphore_signal(semaphore_create("full", INT32_MAX, 0)), -EOVERFLOW);
    EXPECT_EQUAL(semaphore_signal(semaphore_create("pool", 2, SEMAPHORE_INHERIT)), -EPERM);
}

static void wait_and_count(void *unused)
{
    (void)unused;
    OK(mutex_lock(lock));
    OK(condition_wait(other, lock));
    counter++;
    OK(mutex_unlock(lock));
}

CASE(a_signal_wakes_one_and_a_broadcast_all)
{
    int threads[3];

    lock = mutex_create("m", 0), other = condition_create("c"), counter = 0;
    OK(condition_signal(other)); /* Forgotten. */
    for (int i = 0; i < 3; i++)
        threads[i] = await_blocked(start(wait_and_count, 0), WAIT_CONDITION);
    EXPECT_EQUAL(condition_destroy(other), -EBUSY);
    OK(condition_signal(other));
    OK(thread_join(threads[0]));
    EXPECT_EQUAL(info_of(threads[1]).wait_kind, WAIT_CONDITION);
    OK(condition_broadcast(other));
    OK(condition_destroy(other));
    OK(thread_join(threads[1]));
    OK(thread_join(threads[2]));
    EXPECT_EQUAL(counter, 3);
}

CASE(a_timed_condition_wait_returns_with_the_mutex)
{
    lock = mutex_create("m", 0), other = condition_create("c");
    EXPECT_EQUAL(condition_wait(other, lock), -EPERM);
    OK(mutex_lock(lock));
    EXPECT_EQUAL(condition_timed_wait(other, lock, MILLISECONDS(1)), -ETIMEDOUT);
    EXPECT_EQUAL(condition_timed_wait(other, lock, 0), -ETIMEDOUT);
    OK(mutex_unlock(lock));
}

static uint32_t words[2];

static void wait_on_word(void *index)
{
    OK(futex_wait(&words[(long)index], 0));
}

CASE(a_futex_wakes_only_its_own_waiters)
{
    EXPECT_EQUAL(futex_wait(words, 1), -EAGAIN);
    EXPECT_EQUAL(futex_timed_wait(words, 0, MILLISECONDS(1)), -ETIMEDOUT);
    int first = await_blocked(start(wait_on_word, 0), WAIT_FUTEX);
    int second = await_blocked(start(wait_on_word, 0), WAIT_FUTEX);
    int third = await_blocked(start(wait_on_word, 1), WAIT_FUTEX);
    EXPECT_EQUAL(futex_wake(&words[0], 1), 1);
    OK(thread_join(first));
    EXPECT_EQUAL(futex_wake(&words[0], 9), 1);
    OK(thread_join(second));
    EXPECT_EQUAL(futex_wake(&words[1], 9), 1);
    OK(thread_join(third));
}

static void wait_on_semaphore(void *unused)
{
    (void)unused;
    OK(semaphore_wait(lock));
}

CASE(a_blocked_thread_uses_no_cpu_time)
{
    lock = semaphore_create("s", 0, 0);
    int thread = await_blocked(start(wait_on_semaphore, 0), WAIT_SEMAPHORE);
    struct thread_info before = info_of(thread);
    OK(thread_sleep(MILLISECONDS(30)));
    EXPECT_EQUAL(info_of(thread).cpu_time, before.cpu_time);
    EXPECT_EQUAL(info_of(thread).switches, before.switches);
    OK(semaphore_signal(lock));
    OK(thread_join(thread));
}

static void count_for_ever(void *stop)
{
    while (!*(volatile bool *)stop)
        counter++;
}

CASE(an_interrupt_off_section_nests_and_keeps_its_cpu)
{
    static bool stop;

    EXPECT_EQUAL(interrupts_enable(), -EPERM);
    OK(thread_set_affinity(0, 1));
    OK(interrupts_disable());
    OK(interrupts_disable());
    counter = 0;
    int rival = start(count_for_ever, (long)&stop);
    EXPECT_EQUAL(thread_sleep(1), -EPERM);
    EXPECT_EQUAL(thread_yield(), -EPERM);
    EXPECT_EQUAL(semaphore_wait(semaphore_create("s", 0, 0)), -EPERM);
    OK(interrupts_enable());
    for (int64_t end = clock_now() + MILLISECONDS(30); clock_now() < end;)
        continue;
    EXPECT_EQUAL(counter, 0);
    OK(interrupts_enable());
    while (counter == 0) /* Only a tick can end this. */
        continue;
    stop = true;
    OK(thread_join(rival));
}

CASE(bad_handles_are_errors)
{
    int mutex = mutex_create(NULL, 0), stale = mutex_create(NULL, 0);
    OK(mutex_destroy(stale));
    int bad[] = {0, -1, 1, INT32_MAX, INT32_MIN, stale, condition_create(NULL)};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        EXPECT_EQUAL(mutex_lock(bad[i]), -EBADF);
        EXPECT_EQUAL(mutex_destroy(bad[i]), -EBADF);
        EXPECT_EQUAL(spinlock_unlock(bad[i]), -EBADF);
        EXPECT_EQUAL(semaphore_signal(bad[i]), -EBADF);
        EXPECT_EQUAL(condition_wait(mutex, bad[i]), -EBADF);
    }
}

CASE(a_stale_handle_never_names_a_newer_object)
{
    int stale = mutex_create(NULL, 0);
    OK(mutex_destroy(stale));
    for (int i = 0; i < 2 * PROCESS_OBJECTS_MAX; i++) { /* Until its slot is used again. */
        int fresh = mutex_create(NULL, 0);
        EXPECT_EQUAL(mutex_try_lock(stale), -EBADF);
        OK(mutex_destroy(fresh));
    }
}

CASE(bad_pointers_are_errors)
{
    uintptr_t bad[] = {8, USER_END, 0x123456789000, UINT64_C(1) << 63, 0xffffffff80100000, -4UL};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        void *pointer = (void *)bad[i];
        EXPECT_EQUAL(mutex_create(pointer, 0), -EFAULT);
        EXPECT_EQUAL(futex_wait(pointer, 0), -EFAULT);
        EXPECT_EQUAL(system_get_info(pointer), -EFAULT);
        EXPECT_EQUAL(thread_list(pointer, 1), -EFAULT);
        EXPECT_EQUAL(__syscall(SYS_console_write, 1, (long)pointer, 1, 0), -EFAULT);
        EXPECT_EQUAL(__syscall(SYS_thread_start, (long)pointer, 0, 0, 0), -EFAULT);
    }
    static const struct system_info read_only = {.cpus = 1};
    EXPECT_EQUAL(system_get_info((void *)&read_only), -EFAULT);
}

CASE(bad_values_are_errors)
{
    EXPECT_EQUAL(__syscall(0, 0, 0, 0, 0), -ENOSYS);
    EXPECT_EQUAL(__syscall(-1, 0, 0, 0, 0), -ENOSYS);
    EXPECT_EQUAL(mutex_create("m", 2), -EINVAL);
    EXPECT_EQUAL(mutex_timed_lock(mutex_create("m", 0), -1), -EINVAL);
    EXPECT_EQUAL(semaphore_create("s", -1, 0), -EINVAL);
    EXPECT_EQUAL(semaphore_create("s", 2, SEMAPHORE_BINARY), -EINVAL);
    EXPECT_EQUAL(semaphore_create("s", 0, SEMAPHORE_INHERIT), -EINVAL);
    EXPECT_EQUAL(futex_wait((char *)words + 1, 0), -EINVAL);
    EXPECT_EQUAL(thread_set_priority(0, PRIORITY_MAX + 1), -EINVAL);
    EXPECT_EQUAL(thread_set_priority(9999, 1), -ESRCH);
    EXPECT_EQUAL(thread_set_affinity(0, 0), -EINVAL);
    EXPECT_EQUAL(thread_sleep(-1), -EINVAL);
    EXPECT_EQUAL(process_wait(process_self()), -ECHILD);
    EXPECT_EQUAL(process_kill(9999), -ESRCH);
    EXPECT_EQUAL(process_spawn((const char *[]){"no-such-program", NULL}, 0), -ENOENT);
    EXPECT_EQUAL(memory_map((void *)USER_END, USER_PAGE_SIZE), -EINVAL);
    EXPECT_EQUAL(memory_map((void *)(USER_END - USER_PAGE_SIZE), USER_PAGE_SIZE), -EEXIST);
    EXPECT_EQUAL(memory_map((void *)0x100000000000, UINT64_C(1) << 44), -ENOMEM);
    EXPECT_EQUAL(memory_unmap((void *)0x100000000000, USER_PAGE_SIZE), -EINVAL);
}
