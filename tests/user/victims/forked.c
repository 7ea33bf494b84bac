/* Processes of several images: killed at work, or left to end in any order. */
#include "victim.h"

#include <errno.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define FAR_PAGE ((char *)SHARED_END - PAGE) /* Shared, and beyond what the library uses. */

static void tell_warden(void)
{
    OK(semaphore_signal(semaphore_open("ready", 0, 0)));
}

/* Three images repeat the step, and each has done so a few times before the kill. */
static void die_repeating(void (*step)(void))
{
    int warm = semaphore_create(NULL, 0, 0);
    bool is_parent = true;

    for (int i = 0; i < 2 && is_parent; i++)
        is_parent = fork() != 0;
    for (int i = 0; i < 5; i++)
        step();
    if (is_parent) {
        OK(semaphore_wait(warm));
        OK(semaphore_wait(warm));
        tell_warden();
    } else {
        OK(semaphore_signal(warm));
    }
    for (;;)
        step();
}

static void fork_and_wait(void)
{
    pid_t child = fork();
    if (child == 0)
        _exit(0);
    EXPECT_EQUAL(waitpid(child, NULL, 0), child);
}

static void fork_and_end(void)
{
    pid_t child = fork();
    if (child == 0)
        for (;;)
            thread_yield();
    OK(__syscall(SYS_image_end, child, STATUS_KILLED, 0, 0));
    EXPECT_EQUAL(waitpid(child, NULL, 0), child);
}

/* Any of these may fail, as the others do the same to the same page. */
static void map_use_and_unmap(void)
{
    memory_map(FAR_PAGE, PAGE);
    __syscall(SYS_system_get_info, (long)FAR_PAGE, 0, 0, 0);
    memory_unmap(FAR_PAGE, PAGE);
}

CASE(killed_forking)
{
    die_repeating(fork_and_wait);
}

CASE(killed_ending_images)
{
    die_repeating(fork_and_end);
}

CASE(killed_mapping_shared_pages)
{
    die_repeating(map_use_and_unmap);
}

static pthread_mutex_t *shared_mutex;

static void lock_and_unlock(void)
{
    OK(pthread_mutex_lock(shared_mutex));
    thread_yield();
    OK(pthread_mutex_unlock(shared_mutex));
}

CASE(killed_with_a_shared_mutex_that_inherits)
{
    pthread_mutexattr_t attributes;

    shared_mutex = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    OK(pthread_mutexattr_init(&attributes));
    OK(pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED));
    OK(pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT));
    OK(pthread_mutex_init(shared_mutex, &attributes));
    die_repeating(lock_and_unlock);
}

/* Only a child returns, once its parent has ended and so has closed the pipe. */
static void outlive_parent(void)
{
    int ends[2];
    char byte;

    OK(pipe(ends));
    if (fork() != 0)
        exit(0);
    OK(close(ends[1]));
    EXPECT_EQUAL(read(ends[0], &byte, 1), 0);
}

CASE(killed_as_an_orphan)
{
    outlive_parent();
    tell_warden();
    thread_sleep(LONG);
}

CASE(survives_its_parent)
{
    outlive_parent();
    printf("child\n");
    fflush(stdout);
    outlive_parent();
    printf("grandchild\n");
}

/* The child has the page in its TLB when the parent unmaps it. Each keeps to a CPU of its own, as a
 * switch between them would flush that TLB. */
CASE(survives_a_child_whose_shared_page_is_unmapped)
{
    volatile int *word = (volatile int *)FAR_PAGE;
    volatile bool *unmapped =
        mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int status;

    OK(memory_map(FAR_PAGE, PAGE));
    pid_t child = fork();
    OK(thread_set_affinity(0, child == 0 ? 1 << 1 : 1 << 0));
    while (child == 0) {
        bool is_too_late = *unmapped;
        *word = 1;
        if (is_too_late)
            _exit(EXIT_FAILURE);
    }
    while (!*word)
        thread_yield();
    OK(memory_unmap(FAR_PAGE, PAGE));
    *unmapped = true;
    EXPECT_EQUAL(waitpid(child, &status, 0), child);
    EXPECT_EQUAL(WIFSIGNALED(status), true);
}

/* Of all that are refused, the one that takes the only unit says so. */
CASE(forks_for_ever)
{
    int first = semaphore_create(NULL, 1, 0);

    for (;;) {
        if (fork() < 0 && semaphore_timed_wait(first, 0) == 0) {
            printf("%s\n", errno == EAGAIN ? "EAGAIN" : "another error");
            fflush(stdout);
        }
    }
}
