/* Programs that the kernel must survive. warden.c runs each case as a process of its own. */
#include "cases.h"

#include <pthread.h>
#include <semaphore.h>

#define PAGE     ((size_t)USER_PAGE_SIZE)
#define AREA     ((char *)0x200000000000)
#define WORD     ((volatile uint32_t *)AREA)
#define LONG     SECONDS(3600)
#define SET_FLAG "pushf; orq %0, (%%rsp); popf;"

/* The selectors of arch/x86_64/. */
#define KERNEL_CODE 0x08
#define KERNEL_DATA 0x10
#define USER_DATA   0x1b
#define TASK_STATE  0x28

#define FLAG_TRAP        0x100
#define FLAG_DIRECTION   0x400
#define FLAG_IO_LEVEL    0x3000
#define FLAG_NESTED_TASK 0x4000
#define FLAG_ALIGNMENT   0x40000

static int lock, condition;
static int (*wait_call)(int handle, int64_t timeout);
static volatile int wait_result = 1;

static void wait_on_lock(void *timeout)
{
    wait_result = wait_call(lock, (long)timeout);
}

/* Starts a thread that makes the call, and returns once it waits. */
static int start_waiter(int (*call)(int, int64_t), int64_t timeout, enum wait_kind kind)
{
    wait_call = call;
    return await_blocked(start_at(wait_on_lock, timeout, 10, CPUS_ALL & ~1U), kind);
}

static void expect_waiter_gets(int waiter, int result)
{
    OK(thread_join(waiter));
    EXPECT_EQUAL(wait_result, result);
}

static void tell_warden(void)
{
    OK(semaphore_signal(semaphore_open("ready", 0, 0)));
}

static void await_kill(void)
{
    tell_warden();
    thread_sleep(LONG);
}

/* The caller keeps what it holds, and one thread waits with a timeout and one without. */
static void die_with_waiters(int (*call)(int, int64_t), enum wait_kind kind)
{
    start_waiter(call, LONG, kind);
    start_waiter(call, TIMEOUT_NEVER, kind);
    await_kill();
}

static int wait_for_condition(int mutex, int64_t timeout)
{
    OK(mutex_lock(mutex));
    return condition_timed_wait(condition, mutex, timeout);
}

static int wait_for_word(int unused, int64_t timeout)
{
    return futex_timed_wait(WORD, 0, timeout);
}

static int lock_word(int unused, int64_t timeout)
{
    return (int)__syscall(SYS_futex_lock, (long)WORD, timeout, 0, 0);
}

static int sleep_for(int unused, int64_t timeout)
{
    return thread_sleep(timeout);
}

static int read_input(int unused, int64_t timeout)
{
    char byte;
    return (int)__syscall(SYS_console_read, (long)&byte, 1, 0, 0);
}

static void hold_word(void)
{
    OK(memory_map(AREA, PAGE));
    *WORD = thread_self();
}

static int spawn_sleeper(void)
{
    return process_spawn((const char *[]){program, "sleeps", NULL}, 0);
}

/* Kills: in each call that blocks, and with each kind of lock held. */

CASE(killed_with_a_mutex)
{
    OK(mutex_lock(lock = mutex_create(NULL, 0)));
    die_with_waiters(mutex_timed_lock, WAIT_MUTEX);
}

CASE(killed_with_a_mutex_that_does_not_inherit)
{
    OK(mutex_lock(lock = mutex_create(NULL, MUTEX_NO_INHERIT)));
    die_with_waiters(mutex_timed_lock, WAIT_MUTEX);
}

CASE(killed_with_a_spinlock)
{
    OK(spinlock_lock(lock = spinlock_create(NULL)));
    die_with_waiters(spinlock_timed_lock, WAIT_SPINLOCK);
}

CASE(killed_with_a_semaphore)
{
    lock = semaphore_create(NULL, 0, 0);
    die_with_waiters(semaphore_timed_wait, WAIT_SEMAPHORE);
}

CASE(killed_with_units_of_an_inheriting_semaphore)
{
    OK(semaphore_wait(lock = semaphore_create(NULL, 2, SEMAPHORE_INHERIT)));
    OK(semaphore_wait(lock));
    die_with_waiters(semaphore_timed_wait, WAIT_SEMAPHORE);
}

CASE(killed_with_a_named_semaphore)
{
    lock = semaphore_open("scratch-a", 0, SEMAPHORE_CREATE);
    die_with_waiters(semaphore_timed_wait, WAIT_SEMAPHORE);
}

CASE(killed_in_a_condition_wait)
{
    lock = mutex_create(NULL, 0);
    condition = condition_create(NULL);
    die_with_waiters(wait_for_condition, WAIT_CONDITION);
}

CASE(killed_between_a_signal_and_the_mutex)
{
    lock = mutex_create(NULL, 0);
    condition = condition_create(NULL);
    int waiter = start_waiter(wait_for_condition, TIMEOUT_NEVER, WAIT_CONDITION);
    OK(mutex_lock(lock));
    OK(condition_signal(condition));
    await_blocked(waiter, WAIT_MUTEX);
    await_kill();
}

CASE(killed_in_a_futex_wait)
{
    OK(memory_map(AREA, PAGE));
    die_with_waiters(wait_for_word, WAIT_FUTEX);
}

CASE(killed_with_an_inheriting_futex)
{
    hold_word();
    die_with_waiters(lock_word, WAIT_MUTEX);
}

CASE(killed_asleep)
{
    die_with_waiters(sleep_for, WAIT_TIME);
}

CASE(killed_waiting_for_a_child)
{
    lock = spawn_sleeper();
    die_with_waiters(process_timed_wait, WAIT_PROCESS);
}

CASE(killed_reading)
{
    die_with_waiters(read_input, WAIT_CONSOLE);
}

static pthread_mutex_t posix_mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t posix_semaphore;

static void wait_in_library(void *kind)
{
    static pthread_mutex_t monitor = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t never = PTHREAD_COND_INITIALIZER;

    if ((long)kind == WAIT_MUTEX)
        pthread_mutex_lock(&posix_mutex);
    if ((long)kind == WAIT_SEMAPHORE)
        sem_wait(&posix_semaphore);
    if ((long)kind == WAIT_CONDITION && pthread_mutex_lock(&monitor) == 0)
        pthread_cond_wait(&never, &monitor);
    if ((long)kind == WAIT_RWLOCK)
        pthread_rwlock_rdlock(&rwlock);
    if ((long)kind == WAIT_BARRIER)
        pthread_barrier_wait(&barrier);
    if ((long)kind == WAIT_THREAD)
        thread_join(2);
}

CASE(killed_with_every_pthread_object)
{
    OK(pthread_mutex_lock(&posix_mutex));
    OK(pthread_rwlock_wrlock(&rwlock));
    OK(pthread_barrier_init(&barrier, NULL, 2));
    OK(sem_init(&posix_semaphore, 0, 0));
    for (long kind = WAIT_MUTEX; kind <= WAIT_THREAD; kind++)
        await_blocked(start(wait_in_library, kind), kind);
    await_kill();
}

CASE(killed_with_interrupts_off)
{
    OK(thread_set_affinity(0, 2));
    OK(interrupts_disable());
    tell_warden();
    for (;;)
        continue;
}

/* These keep the kernel's own locks busy, so that the kill finds a holder and waiters. */
static void (*repeated)(void);
static volatile int repeats;

static void repeat(void *unused)
{
    for (;; repeats++)
        repeated();
}

static void die_repeating(void (*function)(void))
{
    repeated = function;
    OK(thread_set_priority(0, 1));
    for (int i = 0; i < 3; i++)
        start_at(repeat, 0, 0, CPUS_ALL);
    while (repeats < 10)
        thread_sleep(MICROSECONDS(100));
    await_kill();
}

static void write_dots(void)
{
    static const char dots[] = "................................................\n";
    __syscall(SYS_console_write, 2, (long)dots, sizeof dots - 1, 0);
}

static void map_and_unmap(void)
{
    memory_map(AREA, 16 * PAGE);
    memory_unmap(AREA, 16 * PAGE);
}

static void open_and_unlink(void)
{
    semaphore_destroy(semaphore_open("scratch-a", 0, SEMAPHORE_CREATE));
    semaphore_unlink("scratch-a");
}

static void spawn_and_kill(void)
{
    int child = spawn_sleeper();
    process_kill(child);
    process_wait(child);
}

CASE(killed_writing)
{
    die_repeating(write_dots);
}

CASE(killed_mapping)
{
    die_repeating(map_and_unmap);
}

CASE(killed_naming_semaphores)
{
    die_repeating(open_and_unlink);
}

CASE(killed_spawning)
{
    die_repeating(spawn_and_kill);
}

/* Objects and memory that go away while they are in use. */

static void destroy_under_waiter(int (*call)(int, int64_t), enum wait_kind kind,
                                 int (*release)(int), int (*destroy)(int))
{
    int waiter = start_waiter(call, TIMEOUT_NEVER, kind);
    EXPECT_EQUAL(destroy(lock), -EBUSY);
    OK(release(lock));
    expect_waiter_gets(waiter, 0);
    OK(destroy(lock));
    EXPECT_EQUAL(call(lock, 0), -EBADF);
}

CASE(survives_destroying_locks_with_waiters)
{
    OK(mutex_lock(lock = mutex_create(NULL, 0)));
    destroy_under_waiter(mutex_timed_lock, WAIT_MUTEX, mutex_unlock, mutex_destroy);
    OK(spinlock_lock(lock = spinlock_create(NULL)));
    destroy_under_waiter(spinlock_timed_lock, WAIT_SPINLOCK, spinlock_unlock, spinlock_destroy);
    for (unsigned flags = 0; flags <= SEMAPHORE_INHERIT; flags++) {
        OK(semaphore_wait(lock = semaphore_create(NULL, 1, flags)));
        destroy_under_waiter(semaphore_timed_wait, WAIT_SEMAPHORE, semaphore_signal,
                             semaphore_destroy);
    }
}

CASE(survives_destroying_the_mutex_of_a_condition_wait)
{
    lock = mutex_create(NULL, 0);
    condition = condition_create(NULL);
    int waiter = start_waiter(wait_for_condition, TIMEOUT_NEVER, WAIT_CONDITION);
    EXPECT_EQUAL(condition_destroy(condition), -EBUSY);
    OK(mutex_destroy(lock));
    OK(condition_signal(condition));
    OK(condition_destroy(condition));
    expect_waiter_gets(waiter, -EBADF);
}

CASE(survives_closing_a_named_semaphore_with_a_waiter)
{
    lock = semaphore_open("scratch-a", 0, SEMAPHORE_CREATE);
    int other = semaphore_open("scratch-a", 0, 0);
    int waiter = start_waiter(semaphore_timed_wait, TIMEOUT_NEVER, WAIT_SEMAPHORE);
    OK(semaphore_destroy(lock));
    OK(semaphore_unlink("scratch-a"));
    OK(semaphore_signal(other));
    OK(semaphore_destroy(other));
    expect_waiter_gets(waiter, 0);
}

CASE(survives_unmapping_a_futex_with_a_waiter)
{
    OK(memory_map(AREA, PAGE));
    int waiter = start_waiter(wait_for_word, TIMEOUT_NEVER, WAIT_FUTEX);
    OK(memory_unmap(AREA, PAGE));
    EXPECT_EQUAL(futex_wake(WORD, 1), 1);
    expect_waiter_gets(waiter, 0);
    EXPECT_EQUAL(wait_for_word(0, LONG), -EFAULT);
}

CASE(survives_unmapping_an_inheriting_futex_with_a_waiter)
{
    hold_word();
    start_waiter(lock_word, TIMEOUT_NEVER, WAIT_MUTEX);
    OK(memory_unmap(AREA, PAGE));
    EXPECT_EQUAL(__syscall(SYS_futex_unlock, (long)WORD, 0, 0, 0), -EFAULT);
    thread_exit(); /* The process ends only if the waiter is let go. */
}

CASE(survives_unmapping_its_id_word)
{
    OK(memory_map(AREA, PAGE));
    OK(__syscall(SYS_thread_set_tls, 0, (long)WORD, 0, 0));
    OK(memory_unmap(AREA, PAGE));
    __syscall(SYS_thread_exit, 0, 0, 0, 0);
}

static void flicker(void)
{
    OK(memory_map(AREA, 2 * PAGE));
    OK(thread_sleep(MICROSECONDS(100)));
    OK(memory_unmap(AREA, 2 * PAGE));
    OK(thread_sleep(MICROSECONDS(100)));
}

CASE(survives_unmapping_a_buffer_during_calls)
{
    repeated = flicker;
    OK(thread_set_affinity(0, 1));
    start_at(repeat, 0, 0, 2);
    for (int copies = 0, faults = 0; copies == 0 || faults == 0 || repeats < 50;) {
        int result = thread_list((struct thread_info *)(AREA + PAGE - 100), 8);
        EXPECT(result > 0 || result == -EFAULT);
        copies += result > 0;
        faults += result < 0;
    }
}

/* The page is in the other CPU's TLB, and nothing but a shootdown takes it out. */
static volatile bool touched, unmapped;

static void touch_for_ever(void *in_section)
{
    if (in_section)
        OK(interrupts_disable());
    for (;;) {
        bool is_too_late = unmapped;
        ++*WORD;
        EXPECT(!is_too_late);
        touched = true;
    }
}

static void unmap_under_other_cpu(bool in_section)
{
    OK(thread_set_affinity(0, 1));
    OK(memory_map(AREA, PAGE));
    int thread = start_at(touch_for_ever, in_section, 1, 2);
    while (!touched)
        thread_sleep(MICROSECONDS(100));
    OK(memory_unmap(AREA, PAGE));
    unmapped = true;
    thread_join(thread);
}

CASE(faults_on_a_page_that_another_cpu_unmapped)
{
    unmap_under_other_cpu(false);
}

CASE(faults_on_such_a_page_with_interrupts_off)
{
    unmap_under_other_cpu(true);
}

/* States of the CPU that no compiler would produce. */

/* Takes a page fault and some ticks, and has the kernel copy, with a flag set. */
static void run_with_flag(long flag)
{
    struct thread_info info = {0};
    long call = SYS_thread_get_info;

    /* The page comes back dirty, unless the kernel clears it. */
    OK(memory_map(AREA, PAGE));
    memset(AREA, 0xff, PAGE);
    OK(memory_unmap(AREA, PAGE));
    OK(memory_map(AREA, PAGE));
    __asm__ volatile("sub $128, %%rsp; pushf; pushf; or %[flag], (%%rsp); popf;"
                     "movb $1, (%[area]); syscall;"
                     "mov $5000000, %%ecx; 1: loop 1b;"
                     "popf; add $128, %%rsp"
                     : "+a"(call)
                     : [flag] "r"(flag), [area] "r"(AREA), "D"(0L), "S"(&info)
                     : "rcx", "r11", "memory");
    OK(call);
    EXPECT(strcmp(info.program, program) == 0 && AREA[0] == 1 && AREA[PAGE - 1] == 0);
    OK(memory_unmap(AREA, PAGE));
}

CASE(survives_odd_flags)
{
    run_with_flag(FLAG_DIRECTION);
    run_with_flag(FLAG_NESTED_TASK);
    run_with_flag(FLAG_ALIGNMENT);
}

CASE(survives_loading_segment_registers)
{
    for (int i = 0; i < 2; i++) {
        __asm__ volatile(
            "mov %0, %%ds; mov %0, %%es; mov %0, %%fs; mov %0, %%gs" ::"r"(i ? USER_DATA : 0));
        OK(thread_sleep(MILLISECONDS(1)));
    }
    process_exit(0);
}

CASE(survives_calls_and_ticks_with_a_bad_stack_pointer)
{
    static const uint64_t stacks[] = {0, 0x8000000000000000, 0xffffffff80100000};

    for (int i = 0; i < 3; i++) {
        long call = SYS_thread_sleep;
        __asm__ volatile("mov %%rsp, %%rbx; mov %1, %%rsp; syscall;"
                         "mov $5000000, %%ecx; 1: loop 1b; mov %%rbx, %%rsp"
                         : "+a"(call)
                         : "r"(stacks[i]), "D"(MICROSECONDS(100))
                         : "rbx", "rcx", "r11", "memory");
        OK(call);
    }
}

CASE(traps_on_the_trap_flag)
{
    __asm__ volatile(SET_FLAG "nop" ::"i"(FLAG_TRAP));
}

CASE(traps_on_the_trap_flag_across_a_call)
{
    __asm__ volatile(SET_FLAG "syscall; nop" ::"i"(FLAG_TRAP), "a"(SYS_thread_self) : "rcx", "r11");
}

CASE(traps_on_the_trap_flag_behind_a_load_of_ss)
{
    __asm__ volatile(SET_FLAG "mov %2, %%ss; syscall; nop" ::"i"(FLAG_TRAP), "a"(SYS_thread_self),
                     "r"(USER_DATA)
                     : "rcx", "r11");
}

CASE(faults_on_a_push_to_the_kernel)
{
    __asm__ volatile("mov $0xffffffff80100008, %rsp; push %rax");
}

CASE(faults_on_a_stack_that_is_not_canonical)
{
    __asm__ volatile("movabs $0x8000000000000000, %rsp; push %rax");
}

CASE(faults_on_a_jump_that_is_not_canonical)
{
    __asm__ volatile("jmp *%0" ::"r"(0x800000000000));
}

CASE(faults_on_a_kernel_segment)
{
    __asm__ volatile("mov %0, %%ss" ::"r"(KERNEL_DATA));
}

static void jump_far(uint16_t selector)
{
    struct {
        uint32_t offset;
        uint16_t selector;
    } target = {(uint32_t)(uintptr_t)abort, selector};
    __asm__ volatile("ljmpl *%0" ::"m"(target));
}

CASE(faults_on_a_far_jump_to_ring_0)
{
    jump_far(KERNEL_CODE);
}

CASE(faults_on_a_far_jump_to_the_task_state)
{
    jump_far(TASK_STATE);
}

CASE(faults_on_an_iret_to_ring_0)
{
    __asm__ volatile("push %0; push %%rsp; pushf; push %1; push %2; iretq" ::"i"(KERNEL_DATA),
                     "i"(KERNEL_CODE), "r"(abort));
}

CASE(faults_on_a_port_even_after_raising_its_io_level)
{
    __asm__ volatile(SET_FLAG "out %%al, $0x80" ::"i"(FLAG_IO_LEVEL));
}

#define FAULTS_ON(name, instruction)                                                               \
    CASE(faults_on_##name)                                                                         \
    {                                                                                              \
        __asm__ volatile(instruction);                                                             \
    }

FAULTS_ON(int_2, "int $2")
FAULTS_ON(int_3, "int3")
FAULTS_ON(int_8, "int $8")
FAULTS_ON(int_14, "int $14")
FAULTS_ON(int_32, "int $32")
FAULTS_ON(int_128, "int $128")
FAULTS_ON(hlt, "hlt")
FAULTS_ON(swapgs, "swapgs")
FAULTS_ON(sysret, "sysretq")
FAULTS_ON(wrmsr, "wrmsr")
FAULTS_ON(lidt, "lidt (%rsp)")
FAULTS_ON(cr3, "mov %rax, %cr3")

/* Running out of things. Each case exits with all that it took. */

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

CASE(exhausts_memory)
{
    struct system_info info;
    char *end = AREA;

    for (size_t size = 1024 * PAGE; size >= PAGE; size /= 2)
        while (memory_map(end, size) == 0)
            end += size;
    EXPECT_EQUAL(memory_map(end, PAGE), -ENOMEM);
    count_until(create_mutex, -ENOMEM);
    OK(system_get_info(&info));
    EXPECT_EQUAL(info.free_pages, 0);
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

/* The rest are for other cases and tests to start. */

CASE(sleeps)
{
    thread_sleep(LONG);
}

static void spin_on_top(void *cpu)
{
    static int spinners;

    OK(thread_set_policy(0, POLICY_FIFO));
    OK(thread_set_affinity(0, 1U << (long)cpu));
    OK(thread_set_priority(0, PRIORITY_MAX));
    if (__atomic_add_fetch(&spinners, 1, __ATOMIC_RELAXED) == cpu_count())
        OK(__syscall(SYS_console_write, 1, (long)"all spin\n", 9, 0) - 9);
    __asm__ volatile("1: jmp 1b"); /* spin */
}

CASE(spins_on_every_cpu)
{
    OK(thread_set_affinity(0, 1));
    for (long cpu = 1; cpu < cpu_count(); cpu++)
        start_at(spin_on_top, cpu, 0, 1U << cpu);
    spin_on_top(0);
}
