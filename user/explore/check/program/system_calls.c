/* The C library enters the kernel in one place, __syscall. Here it enters the model instead. */
#include "lib/string.h"
#include "program.h"
#include "user/explore/check/machine/interface.h"
#include "user/libc/stdio/stream.h"

#define CPUS       (WITH_KERNEL ? (int)plan.cpus : 2)
#define PROCESS_ID 1
#define CPU_LOCKS  (HANDLE_ADDRESSES + (PROCESS_OBJECTS_MAX + 1) * UINT64_C(8))

#define READS_PER_DOUBLING 4
#define DOUBLINGS_MAX      17
#define SLEEP_MAX          SECONDS(100000000)

static long step(enum action action)
{
    return submit(&(struct operation){.action = action});
}

static long start_thread(const struct thread_start *start)
{
    struct task *task = (struct task *)(start->argument - offsetof(struct task, record));
    string_copy(task->name, start->name, sizeof task->name);
    task->detached = task->record.fate == FATE_DETACHED;
    if (start->priority > 0 && !WITH_KERNEL)
        remarks |= REMARK_PRIORITIES;
    task->priority = start->priority < 0 ? task->priority : start->priority;
    task->policy = start->policy < 0 ? task->policy : start->policy;
    task->affinity = start->affinity ? start->affinity : task->affinity;
    task_launch(task, start->entry, start->argument);
    if (is_on_stack_of(current, (uintptr_t)task->record.argument) && !plan.is_version_1)
        stack_lend((uintptr_t)task->record.argument);
    report_argument(task);
    return WITH_KERNEL ? call_kernel_to_start(task, start) : task->number + 1;
}

static long end_thread(void)
{
    for (struct object *object = run.robust; object; object = object->next_robust)
        while (object->robust &&
               (object->shares ? object->shares[current->number] > 0 : object->owner == current))
            submit_on(object, ACTION_ABANDON, 0, 0);
    struct range stack = {current->stack_start, current->stack_end - current->stack_start, true};
    return submit(&(struct operation){.action = ACTION_END,
                                      .touches = {{(uintptr_t)&current->record, 1, true}, stack}});
}

static long end_process(long status)
{
    if ((status & 0xff) != 0)
        fail("exit", 0, status & 0xff, NULL);
    struct operation operation = exit_operation(0);
    return submit(&operation);
}

/* A loop that waits for the clock should end soon, so each reading takes longer than the last. */
static long read_clock(void)
{
    step(ACTION_CLOCK);
    uint32_t doublings = current->clock_reads++ / READS_PER_DOUBLING;
    current->clock->time += MICROSECONDS(1)
                            << (doublings < DOUBLINGS_MAX ? doublings : DOUBLINGS_MAX);
    if (WITH_KERNEL)
        __machine_now = current->clock->time;
    return run.last_reading = current->last_reading = current->clock->time;
}

static long sleep_for(int64_t duration)
{
    if (duration < 0)
        return -EINVAL;
    if (duration != TIMEOUT_NEVER && duration > SLEEP_MAX)
        duration = SLEEP_MAX;
    return submit(
        &(struct operation){.action = ACTION_SLEEP, .cancellable = true, .timeout = duration});
}

static long wait_on_futex(uintptr_t word, uint32_t expected, int64_t timeout)
{
    if (word % sizeof(uint32_t) != 0 || timeout < 0)
        return -EINVAL;
    struct object *futex = object_at(word, OBJECT_FUTEX);
    long result = submit_on(futex, ACTION_WAIT, expected, 0);
    if (WITH_KERNEL)
        return wait_on_real_futex(futex, expected, timeout);
    return result ? result : wait_in_queue(futex, timeout, false);
}

static bool is_pinned(const struct task *task)
{
    return __builtin_popcount(task->affinity & ((1U << CPUS) - 1)) == 1;
}

static int cpu_of(const struct task *task)
{
    return is_pinned(task) ? __builtin_ctz(task->affinity) : task->number % CPUS;
}

/* A section keeps out only those of threads that are bound to the same CPU. */
static long change_section(int change)
{
    if (current->interrupts_off + change < 0)
        return -EPERM;
    current->interrupts_off += change;
    struct object *cpu = object_at(CPU_LOCKS + cpu_of(current) * UINT64_C(8), OBJECT_SPINLOCK);
    string_copy(cpu->name, "the CPU", sizeof cpu->name);
    cpu->recursive = true;
    if (change > 0 ? is_pinned(current) : cpu->owner == current)
        return submit_on(cpu, change > 0 ? ACTION_ACQUIRE : ACTION_RELEASE, 0, TIMEOUT_NEVER);
    return step(ACTION_YIELD);
}

static enum wait_kind wait_kind_of(const struct task *task)
{
    static const enum wait_kind kinds[] = {
        [OBJECT_MUTEX] = WAIT_MUTEX,         [OBJECT_SPINLOCK] = WAIT_SPINLOCK,
        [OBJECT_RWLOCK] = WAIT_RWLOCK,       [OBJECT_SEMAPHORE] = WAIT_SEMAPHORE,
        [OBJECT_CONDITION] = WAIT_CONDITION, [OBJECT_BARRIER] = WAIT_BARRIER,
        [OBJECT_FUTEX] = WAIT_FUTEX,         [OBJECT_ONCE] = WAIT_MUTEX,
    };
    int actor = actor_of(task);
    if (task == current || task->state != TASK_LIVE || task->parked_from ||
        (can_step(actor) && (!is_reluctant(actor) || task->seems_to_spin)))
        return WAIT_NOTHING;
    if (is_on_object(task->next.action))
        return kinds[task->next.kind];
    if (task->next.action == ACTION_JOIN)
        return WAIT_THREAD;
    return task->next.action == ACTION_SLEEP ? WAIT_TIME : WAIT_NOTHING;
}

/* It is the time of day, but stands still for as long as the thread is seen to wait. */
static int64_t read_cpu_time(struct task *task, bool waits)
{
    int64_t now = read_clock();
    if (!waits && now > task->cpu_time)
        task->cpu_time = now;
    return task->cpu_time;
}

static void describe_thread(struct task *task, struct thread_info *info)
{
    if (task != current) {
        cuts |= CUT_THREAD_STATE;
        step(ACTION_CLOCK);
    }
    enum wait_kind kind = wait_kind_of(task);
    clear_bytes(info, sizeof *info);
    info->process = PROCESS_ID;
    info->id = task->number + 1;
    info->state = kind ? THREAD_BLOCKED : task == current ? THREAD_RUNNING : THREAD_READY;
    if (task->state == TASK_ENDED)
        info->state = THREAD_EXITED;
    info->cpu = cpu_of(task);
    info->base_priority = info->priority = task->priority;
    info->policy = task->policy;
    info->affinity = task->affinity & ((1U << CPUS) - 1);
    info->cpu_time = read_cpu_time(task, kind != WAIT_NOTHING);
    info->wait_kind = kind;
    string_copy(info->name, task->name, sizeof info->name);
    string_copy(info->program, "program", sizeof info->program);
}

static long call_on_task(long number, int id, long value)
{
    if (id < 0 || id > run.task_count)
        return -ESRCH;
    struct task *task = id ? &tasks[id - 1] : current;
    if (number == SYS_thread_set_priority) {
        if (value < PRIORITY_MIN || value > PRIORITY_MAX)
            return -EINVAL;
        remarks |= REMARK_PRIORITIES;
        task->priority = (int)value;
    } else if (number == SYS_thread_set_policy) {
        task->policy = (int)value;
    } else if (number == SYS_thread_set_affinity) {
        if (!(value & ((1 << CPUS) - 1)))
            return -EINVAL;
        task->affinity = (uint32_t)value;
    } else if (number == SYS_thread_set_name) {
        string_copy(task->name, value ? (const char *)value : "", sizeof task->name);
    } else {
        describe_thread(task, (struct thread_info *)value);
    }
    return 0;
}

/* Through a stream, taking its lock was the step. */
static long read_input(char *buffer, size_t size)
{
    if (!plan.has_input)
        give_up("wants-input", 0);
    if (stdin->depth == 0)
        submit(&(struct operation){.action = ACTION_LIBRARY,
                                   .touches.first = {(uintptr_t)&stdin->lock, 1, true}});
    size_t left = plan.input_size - run.input_used;
    size = size < left ? size : left;
    copy_bytes(buffer, plan_input + run.input_used, size);
    run.input_used += size;
    return (long)size;
}

static long write_output(int stream, const char *text, size_t size)
{
    if (stream != 1 && stream != 2)
        return -EBADF;
    if (stdout->depth == 0 && stderr->depth == 0)
        submit_print(stream == 1 ? stdout : stderr);
    if (stream == 1 && orders_output())
        output_add(text, size);
    report_output(stream, text, size);
    work_done += size / 8;
    return (long)size;
}

static long describe_system(struct system_info *info)
{
    *info = (struct system_info){.cpus = CPUS, .boot_time = BOOT_TIME, .processes = 1};
    /* The library asks once before main, and later for the CPU time. */
    if (trace_steps[current->last_step].previous || current->number > 0 || program_pc())
        info->process_cpu_time = read_clock();
    return 0;
}

/* With --kernel, the model has no part in scheduling. Nor has it in a call that it does not know,
 * such as one that a student has added. */
static bool is_the_kernels_alone(long number)
{
    switch (number) {
    case SYS_process_exit ... SYS_thread_exit:
    case SYS_thread_set_tls:
    case SYS_spinlock_create ... SYS_spinlock_destroy:
    case SYS_mutex_create ... SYS_mutex_destroy:
    case SYS_semaphore_create ... SYS_semaphore_same:
    case SYS_condition_create ... SYS_condition_destroy:
    case SYS_futex_wait ... SYS_futex_wake:
    case SYS_memory_map ... SYS_memory_unmap:
    case SYS_console_read ... SYS_console_write:
    case SYS_clock_now:
    case SYS_system_get_info:
    case SYS_thread_list ... SYS_trace_lock:
        return false;
    default:
        return true;
    }
}

long __syscall(long number, long a, long b, long c, long d)
{
    if (WITH_KERNEL && is_the_kernels_alone(number))
        return call_kernel(number, a, b, c, d);
    switch (number) {
    case SYS_process_exit:
        return end_process(a);
    case SYS_process_self:
        return PROCESS_ID;
    case SYS_thread_start:
        return start_thread((const struct thread_start *)a);
    case SYS_thread_exit:
        return end_thread();
    case SYS_thread_yield:
        return step(ACTION_YIELD);
    case SYS_thread_sleep:
        return sleep_for(a);
    case SYS_thread_set_tls:
        return 0;
    case SYS_thread_set_priority ... SYS_thread_set_name:
    case SYS_thread_get_info:
        return call_on_task(number, (int)a, b);
    case SYS_interrupts_disable:
        return change_section(+1);
    case SYS_interrupts_enable:
        return change_section(-1);
    case SYS_spinlock_create ... SYS_condition_destroy:
        return call_on_handle(number, a, b, c);
    case SYS_futex_wait:
        return wait_on_futex((uintptr_t)a, (uint32_t)b, c);
    case SYS_futex_wake:
        return b < 0 ? -EINVAL
                     : submit_on(object_at((uintptr_t)a, OBJECT_FUTEX), ACTION_SIGNAL, b, 0);
    case SYS_console_read:
        return read_input((char *)a, (size_t)b);
    case SYS_console_write:
        return write_output((int)a, (const char *)b, (size_t)c);
    case SYS_clock_now:
        return read_clock();
    case SYS_cpu_current:
        return cpu_of(current);
    case SYS_system_get_info:
        return describe_system((struct system_info *)a);
    default:
        record_begin("place");
        record_number(program_pc());
        record_end();
        give_up("refused", (uint64_t)number);
    }
}
