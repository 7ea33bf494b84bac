/* Running out of things. Each case exits with all that it took. */
#include "victim.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#define PRIVATE_AREA ((char *)SHARED_START - (UINT64_C(1) << 40))

/* From user/libc/shared/world.h. */
void __world_lock(void);
void __world_unlock(void);

/* It needs no stack. */
__attribute__((naked)) static void sleep_for_ever(void)
{
    __asm__("1: mov %0, %%eax; syscall; jmp 1b" ::"i"(SYS_thread_sleep));
}

static int start_sleeper(void)
{
    struct thread_start start = {.entry = (uintptr_t)sleep_for_ever, .argument = TIMEOUT_NEVER};
    return (int)__syscall(SYS_thread_start, (long)&start, 0, 0, 0);
}

static int create_mutex(void)
{
    return mutex_create(NULL, 0);
}

static int count_until(int (*create)(void), int error)
{
    int count = 0, result;
    while ((result = create()) > 0)
        count++;
    EXPECT_EQUAL(result, error);
    return count;
}

CASE(exhausts_threads)
{
    EXPECT_EQUAL(count_until(start_sleeper, -EAGAIN), PROCESS_THREADS_MAX - 1);
}

CASE(exhausts_processes)
{
    EXPECT_EQUAL(count_until(spawn_sleeper, -EAGAIN), 256 - 2);
}

CASE(exhausts_handles)
{
    int first = create_mutex();
    EXPECT_EQUAL(count_until(create_mutex, -EMFILE), PROCESS_OBJECTS_MAX - 1);
    OK(mutex_destroy(first));
    EXPECT_EQUAL(count_until(create_mutex, -EMFILE), 1);
}

/* Maps all that there is from `end` on, and returns where that stops. */
static char *take_all_memory(char *end)
{
    struct system_info info;

    for (size_t size = 1024 * PAGE; size >= PAGE; size /= 2)
        while (memory_map(end, size) == 0)
            end += size;
    EXPECT_EQUAL(memory_map(end, PAGE), -ENOMEM);
    count_until(create_mutex, -ENOMEM);
    OK(system_get_info(&info));
    EXPECT_EQUAL(info.free_pages, 0);
    return end;
}

CASE(exhausts_memory)
{
    char *end = take_all_memory(AREA);

    EXPECT_EQUAL(start_sleeper(), -EAGAIN);
    EXPECT_EQUAL(spawn_sleeper(), -ENOMEM);
    for (char *page = AREA; page < end; page += PAGE)
        *page = 1;

    /* As pages come back, a spawn fails at each later step, until it has enough. */
    for (int pages = 1, child; (child = spawn_sleeper()) < 0; pages++) {
        size_t size = pages == 64 ? USER_MAIN_STACK_SIZE - 64 * PAGE : PAGE;
        EXPECT(child == -ENOMEM || child == -EAGAIN);
        OK(memory_unmap(end -= size, size));
    }
    process_exit(0);
}

static int gate, file;

static void use_files_without_memory(void *unused)
{
    OK(semaphore_wait(gate));
    EXPECT(ftruncate(file, PAGE) == -1 && errno == ENOSPC);
    EXPECT(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, 0) == MAP_FAILED && errno == ENOMEM);
    for (int sharing = MAP_SHARED; sharing <= MAP_PRIVATE; sharing++) {
        void *pages = mmap(NULL, PAGE, PROT_READ, sharing | MAP_ANONYMOUS, -1, 0);
        EXPECT(pages == MAP_FAILED && errno == ENOMEM);
    }
}

/* The kernel has no room to lend a priority, so the thread waits for the lock on a plain futex. */
CASE(exhausts_memory_under_the_lock_of_files)
{
    file = open("file", O_RDWR | O_CREAT, 0600);
    gate = semaphore_create(NULL, 0, 0);
    int thread = await_blocked(start(use_files_without_memory, 0), WAIT_SEMAPHORE);

    __world_lock();
    take_all_memory(PRIVATE_AREA);
    OK(semaphore_signal(gate));
    await_blocked(thread, WAIT_FUTEX);
    __world_unlock();
    OK(thread_join(thread));
}

/* For spawn_sleeper. */
CASE(sleeps)
{
    thread_sleep(LONG);
}
