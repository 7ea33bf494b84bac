/* The state of the model: its tasks, objects and memory, and the schedule so far. */
#ifndef CHECK_STATE_H
#define CHECK_STATE_H

#include "operation.h"

/* Filled in by user/linker.ld. The image is also the first of all that the program can write. */
extern const struct tls_template {
    char *image;
    size_t image_size, size, alignment;
} __tls_template;

#pragma GCC visibility push(hidden)

#define TASKS_MAX         1024
#define TASK_SLOTS        (TASKS_MAX + 3 * WITH_KERNEL) /* With an idle task for each simulated CPU. */
#define STEPS_MAX         500000
#define OVERTIME_STEPS    10000 /* For which a cycle must stand, when a schedule is cut off. */
#define TRACE_MAX         (STEPS_MAX + OVERTIME_STEPS + 2)
#define STORE_BUFFER_SIZE 32
#define LENT_FRAMES_MAX   8
#define OUTPUT_KEPT       32768
#define QUANTUM           500 /* Steps, after which the other threads are owed a turn. */

/* Addresses that stand for what is not in the program's memory. */
#define STALE_ADDRESSES  (UINT64_C(1) << 59) /* Added to a pointer when its frame dies. */
#define HANDLE_ADDRESSES (UINT64_C(1) << 60)
#define QUEUE_ADDRESSES  (UINT64_C(1) << 61) /* Added to a futex's. */

/* A vector clock: for each thread, its latest step that happens before. */
struct clock {
    int width;
    int64_t time; /* Virtual time travels along the same edges. */
    uint32_t steps[];
};

struct object {
    uintptr_t address;
    uint8_t kind;
    volatile uint32_t *mark; /* In the program's own object: see program/marks.c. */
    bool destroyed, refuses_all;
    bool recursive, checks_errors, robust, binary;
    uint8_t protocol;
    bool owner_died, inconsistent, unrecoverable;
    bool was_opened, has_public_name; /* By semaphore_open, which finds it while it has. */
    bool done;                        /* A pthread_once_t's. */
    struct task *owner;               /* Of a semaphore: who last took a unit. */
    uint32_t count; /* Units, readers, levels of recursion, or a barrier's size. */
    uint32_t waiters;
    uint32_t *shares;     /* For each thread, if readers or units have holders. */
    struct object *mutex; /* The one that a condition's waiters use. */
    struct clock *clock, *readers_clock;
    uint32_t changed_at;
    uint32_t probed_at;
    uint32_t found_busy_at; /* By a thread that may go another way because of it. */
    bool watched;           /* By a thread that is parked. */
    bool contended;
    char name[NAME_SIZE];
    bool is_listed; /* Among those that are or were robust. */
    struct object *next_robust;
    uintptr_t twin; /* With --kernel: the real object's address or handle, or 0. */

    /* For cycles.c. A set has a bit for each thread. */
    bool is_used_as_lock; /* A semaphore that began with units, and that only takers have posted. */
    uint64_t takers, wakers;
};

/* Eight aligned bytes of memory. */
struct location {
    struct access *accesses;
    uint32_t changed_at[8];
    struct task *first_user;
    bool shared, contended, watched, is_dirty;
    uint8_t chosen_bytes; /* Those in which the program itself stored UNWRITTEN. */
};

struct buffered_store {
    uintptr_t address, pc;
    uint64_t value;
    uint32_t size, step;
};

enum task_state {
    TASK_LIVE,
    TASK_EXITING, /* It has called exit, and the others run on for a while. */
    TASK_ENDED,
};

struct finding {
    const char *what; /* A key of FINDINGS in findings.py, or NULL. */
    struct task *task;
    uintptr_t pc, address;
    uint64_t value;
    /* A race's first access, the start of a livelock's loop, or the step that closed a cycle. */
    uint32_t other_step;
    const char *text;
};

struct task {
    struct operation next;
    long result;
    uintptr_t stack_pointer;
    int number; /* One less than its id. */
    enum task_state state;
    uint32_t created_at, last_step, last_effect;
    uint32_t cause;           /* For its next step. */
    struct object *queue;     /* Where it waits to be woken. */
    struct object *queued_at; /* The read-write lock at which it keeps readers out. */
    bool woken_spuriously;
    bool is_stuck; /* In the cycle that was last found. */
    struct task *creator, *joiner;
    uint32_t joined_at;
    bool detached, has_children;
    int held;

    struct clock *clock;
    struct clock *fence_released, *fence_acquirable;
    uint32_t clock_reads;
    int64_t last_reading;
    int64_t cpu_time; /* As it was last given out. */

    /* A hook comes before its write, which contents.c can thus look at only at the next hook. */
    struct {
        uintptr_t address, pc;
        uint32_t size; /* 0 once it has. */
        bool is_copy;
        uint8_t first_byte; /* What was there. */
    } last_write;

    /* A read that found nothing written, and on which contents.c has to rule. */
    struct {
        struct range range; /* Of size 0 if there is none. */
        uintptr_t pc;
        bool may_be_copy;
        bool is_written_back;
    } doubt;

    /* stacks.c's. */
    uintptr_t lent[LENT_FRAMES_MAX]; /* The end of each frame that is pointed at, outer first. */
    uint32_t lent_count;
    uintptr_t pointers[LENT_FRAMES_MAX]; /* The last places in which it stored such a pointer. */
    uint32_t pointers_stored;
    uintptr_t returned_to; /* Between the two steps of a return, where that frame ends. */
    struct loan *loans;
    struct range given_stack; /* By pthread_attr_setstack. It runs on one of ours all the same. */

    /* With --outcomes, how its next step will end the program. */
    int status;
    struct finding ending;

    /* spinning.c's. */
    uint64_t changes;     /* A sum over what it has changed, to which undoing a change adds back. */
    uint64_t progress;    /* Counts what it has done that cannot be undone, such as printing. */
    uint64_t state_hash;  /* 0 until someone asks. */
    uint32_t parked_from; /* The first step of the loop in which it waits for a write, or 0. */
    uint32_t repeats;
    bool seems_to_spin;
    bool is_back_in_state; /* It has been at this operation, with this stack, before. */

    /* store_buffer.c's. */
    uint32_t buffered, stores_since_drain, last_flush;

    /* What the kernel would know. */
    int priority, policy, interrupts_off;
    uint32_t affinity;
    char name[NAME_SIZE];
    uintptr_t entry, argument, tls;
    uintptr_t stack_start, stack_end;

    struct thread record; /* The C library's. */
};

/* Why a search that has run out of schedules to try still may not have seen them all. */
enum cut {
    CUT_TOO_LONG = 1,
    CUT_AFTER_EXIT = 2,
    CUT_STORE_BUFFER = 4,
    CUT_THREAD_STATE = 8,
    CUT_PARTIAL_WAKE = 16,
    CUT_TOO_MANY_THREADS = 32,
    CUT_TOO_MUCH_MEMORY = 64,
    CUT_UNSEEN_WRITE = 128,
    CUT_OUTCOMES = 256,
    CUT_TOO_SLOW = 512,
};

/* What the report should mention of the model. */
enum remark {
    REMARK_SPURIOUS = 1,
    REMARK_PRIORITIES = 2,
    REMARK_EARLY_DEADLINE = 4,
    REMARK_LATE_DEADLINE = 8,
};

/* One schedule. */
struct run {
    uint32_t serial;
    uint32_t step_count, step_limit;
    uint64_t work_limit;
    uint64_t clearing_work; /* On stacks. It depends on the schedule before. */
    uint32_t overtime_from; /* The step after which it should have been cut off, or 0. */
    bool was_too_long;
    int task_count;
    int last_actor;
    uint32_t streak;          /* How many steps in a row the last actor has taken. */
    uint32_t exit_at;         /* The step at which the program called exit(0), or 0. */
    uint32_t unseen_accesses; /* How many more may be skipped, while there is one thread. */
    int spurious_wakeups;
    int handle_count;
    size_t input_used;
    uint64_t changes; /* The sum of all threads'. */
    bool stopped;
    struct finding finding;
    struct object *robust;
    bool has_lookalike;      /* The program has made a word that looks unwritten. */
    int64_t last_reading;    /* Of the clock, by any thread. */
    const int *latest_lock;  /* Of the library's that a thread has taken. */
    uintptr_t main_caller;   /* The frame from which main was called. */
    uintptr_t lasting_stack; /* From here up, the first thread's stack never dies. */

    /* endings.c's. */
    bool has_result, output_differs;
    int status;
    size_t output_size, expected_used;
    uint64_t output_hash;
};

/* What the search sets before a schedule. */
extern struct bounds {
    uint32_t steps;
    uint64_t work;
    int64_t clock_start;
} bounds;

extern struct run run;
extern struct task tasks[TASK_SLOTS];
extern struct task *processor_tasks[]; /* With --kernel: what each CPU runs. */
extern struct task *current;
extern struct step trace_steps[TRACE_MAX];
extern unsigned cuts, remarks; /* Of all schedules so far. */
extern uint64_t work_done;     /* In steps, or what costs as much. */
extern uintptr_t remark_place;

/* The program counts the basic blocks that it runs here, so that computing is work too. */
extern uint64_t __check_blocks __attribute__((visibility("default")));
#define BLOCKS_PER_STEP 64

static inline uint64_t work_so_far(void)
{
    return work_done + __check_blocks / BLOCKS_PER_STEP;
}

/* Otherwise the order of two lines of output is taken not to matter. */
static inline bool orders_output(void)
{
    return plan.outcomes | plan.expects;
}

static inline bool is_posix(const struct object *object)
{
    return object->address < HANDLE_ADDRESSES;
}

static inline uint64_t bit_of(const struct task *task)
{
    return UINT64_C(1) << task->number % 64;
}

/* An actor is a thread, or with --kernel a CPU; or, under TSO, the store buffer of one. */

static inline int actor_count(void)
{
    return (WITH_KERNEL ? (int)plan.cpus : run.task_count) << plan.tso;
}

static inline int actor_of(const struct task *task)
{
    return task->number << plan.tso;
}

static inline struct task *task_of(int actor)
{
    return WITH_KERNEL ? processor_tasks[actor >> plan.tso] : &tasks[actor >> plan.tso];
}

static inline struct task *task_at(uint32_t step)
{
    return WITH_KERNEL ? &tasks[trace_steps[step].task] : task_of(trace_steps[step].actor);
}

static inline bool is_buffer(int actor)
{
    return actor & (int)plan.tso;
}

static inline struct step *present_step(void)
{
    return &trace_steps[run.step_count];
}

static inline bool is_on_stack_of(const struct task *task, uintptr_t address)
{
    return address - task->stack_start < task->stack_end - task->stack_start;
}

/* Above it lie the thread-local variables. */
static inline uintptr_t stack_top_of(const struct task *task)
{
    return (uintptr_t)task->record.stack + task->record.stack_size;
}

#pragma GCC visibility pop

#endif
