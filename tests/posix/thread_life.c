/* Creating, joining, detaching and ending threads; thread-local storage, keys and once. */
#include "thread_support.h"
#include <stdatomic.h>

static _Thread_local int preset = 42;
static _Thread_local _Alignas(256) char zeroed[5000];
static sem_t gate;
static sem_t done;
static pthread_key_t key;
static atomic_int destructor_calls;
static pthread_t first_thread;
static int initializations;

__attribute__((constructor(200))) static void second_constructor(void)
{
    puts("second constructor");
}

__attribute__((constructor(101))) static void first_constructor(void)
{
    SHOW(preset);
}

static void *check_fresh_variables(void *unused)
{
    volatile uintptr_t address = (uintptr_t)zeroed;
    intptr_t fresh = preset == 42 && !zeroed[0] && !zeroed[4999] && address % 256 == 0 && !errno;
    preset = 7;
    errno = EDOM;
    memset(zeroed, 1, sizeof(zeroed));
    return (void *)fresh;
}

static void *exit_early(void *result)
{
    pthread_exit(result);
}

static void *pass_gate(void *result)
{
    sem_wait(&gate);
    sem_post(&done);
    return result;
}

static void *use_stack(void *size)
{
    volatile char bytes[(size_t)size];
    for (size_t i = 0; i < (size_t)size; i += 1024)
        bytes[i] = 1;
    return (void *)(intptr_t)bytes[0];
}

static void *stack_address(void *unused)
{
    return __builtin_frame_address(0);
}

static void joining(void)
{
    SHOW(in_another_thread(exit_early, (void *)5));
    SHOW(pthread_join(pthread_self(), NULL));

    void *result = NULL;
    pthread_t thread = start(pass_gate, (void *)6);
    SHOW(pthread_equal(thread, pthread_self()));
    SHOW(pthread_tryjoin_np(thread, NULL));
    SHOW(pthread_timedjoin_np(thread, NULL, &long_ago));
    SHOW(pthread_clockjoin_np(thread, NULL, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)));

    char name[16];
    SHOW(pthread_setname_np(thread, "a name that is too long"));
    SHOW(pthread_setname_np(thread, "gatekeeper"));
    SHOW(pthread_getname_np(thread, name, 4));
    SHOW(pthread_getname_np(thread, name, sizeof(name)));
    puts(name);

    sem_post(&gate);
    SHOW(pthread_join(thread, &result));
    SHOW(result);
    sem_wait(&done);

    thread = start(pass_gate, NULL);
    SHOW(pthread_detach(thread));
    SHOW(pthread_detach(thread));
    SHOW(pthread_join(thread, NULL));
    sem_post(&gate);
    sem_wait(&done);
}

static void stacks(void)
{
    SHOW(in_another_thread(use_stack, (void *)(250 << 10)));

    pthread_attr_t attr;
    pthread_t thread;
    pthread_attr_init(&attr);
    SHOW(pthread_attr_setstacksize(&attr, 100));
    SHOW(pthread_attr_setstacksize(&attr, 4 << 20));
    SHOW(pthread_create(&thread, &attr, use_stack, (void *)(3 << 20)));
    SHOW(finish(thread));

    static _Alignas(4096) char own[128 << 10];
    SHOW(pthread_attr_setstack(&attr, own, sizeof(own)));
    SHOW(pthread_create(&thread, &attr, stack_address, NULL));
    SHOW((uintptr_t)finish(thread) - (uintptr_t)own < sizeof(own));
}

static void set_again(void *value)
{
    destructor_calls++;
    REQUIRE(pthread_getspecific(key) == NULL);
    pthread_setspecific(key, (char *)value - 1);
}

static void *use_key(void *value)
{
    REQUIRE(pthread_getspecific(key) == NULL);
    REQUIRE(pthread_setspecific(key, value) == 0);
    return pthread_getspecific(key);
}

static void keys(void)
{
    SHOW(pthread_key_create(&key, set_again));
    SHOW(use_key((void *)9));
    SHOW(in_another_thread(use_key, (void *)2));
    SHOW(destructor_calls);
    SHOW(in_another_thread(use_key, (void *)100));
    SHOW(destructor_calls);
    SHOW(pthread_getspecific(key));
    SHOW(pthread_key_delete(key));
    SHOW(pthread_key_delete(key));
    SHOW(pthread_key_create(&key, NULL));
    SHOW(pthread_getspecific(key));
}

static void initialize(void)
{
    usleep(1000);
    initializations++;
}

static void *race_for_once(void *unused)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, initialize);
    return (void *)(intptr_t)initializations;
}

static void *outlive_main(void *unused)
{
    SHOW(finish(first_thread));
    return NULL;
}

static void say_goodbye(void)
{
    puts("the last thread runs the atexit handlers");
}

int main(void)
{
    sem_init(&gate, 0, 0);
    sem_init(&done, 0, 0);
    SHOW(in_threads(4, check_fresh_variables));
    SHOW(in_threads(4, check_fresh_variables));
    SHOW(preset);
    joining();
    stacks();
    keys();
    SHOW(in_threads(6, race_for_once));

    atexit(say_goodbye);
    first_thread = pthread_self();
    start(outlive_main, NULL);
    pthread_exit((void *)77);
}
