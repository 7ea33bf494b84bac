/*
 * The machine that the program runs on. Its threads are coroutines, here called tasks. Each runs
 * until its next operation, and then switches to the scheduler's stack, where the model runs.
 */
#ifndef CHECK_MODEL_H
#define CHECK_MODEL_H

#include "operation.h"

/* Filled in by user/linker.ld. The image is also the first of all that the program can write. */
extern const struct tls_template {
    char *image;
    size_t image_size, size, alignment;
} __tls_template;

#pragma GCC visibility push(hidden)

#define TASKS_MAX         1024
#define STEPS_MAX         500000
#define STORE_BUFFER_SIZE 32
#define QUANTUM           500 /* Steps, after which the other threads are owed a turn. */

/* Addresses that stand for what is not in the program's memory. */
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
    bool is_known, destroyed;
    bool recursive, checks_errors, robust, binary;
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
    bool watched; /* By a thread that is parked. */
    bool contended;
    char name[NAME_SIZE];
    struct object *next_robust;
};

/* Eight aligned bytes of memory. */
struct location {
    struct access *accesses;
    uint32_t changed_at[8];
    struct task *first_user;
    bool shared, contended, watched;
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

struct task {
    struct operation next;
    long result;
    uintptr_t stack_pointer;
    int number; /* One less than its id. */
    enum task_state state;
    uint32_t created_at, last_step, last_effect;
    uint32_t cause;       /* For its next step. */
    struct object *queue; /* Where it waits to be woken. */
    bool woken_spuriously;
    struct task *creator, *joiner;
    uint32_t joined_at;
    bool detached, has_children;
    int held;

    struct clock *clock;
    struct clock *fence_released, *fence_acquirable;
    uint32_t clock_reads;

    /* spinning.c's. */
    uint64_t changes;     /* A sum over what it has changed, to which undoing a change adds back. */
    uint64_t progress;    /* Counts what it has done that cannot be undone, such as printing. */
    uint64_t state_hash;  /* 0 until someone asks. */
    uint32_t parked_from; /* The first step of the loop in which it waits for a write, or 0. */
    uint32_t repeats;
    bool seems_to_spin;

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
};

/* What the report should mention of the model. */
enum remark {
    REMARK_SPURIOUS = 1,
    REMARK_PRIORITIES = 2,
};

struct finding {
    const char *what; /* A key of FINDINGS in findings.py, or NULL. */
    struct task *task;
    uintptr_t pc, address;
    uint64_t value;
    uint32_t other_step; /* A race's first access, or the first step of a livelock's loop. */
    const char *text;
};

/* One schedule. */
struct run {
    uint32_t serial;
    uint32_t step_count;
    int task_count;
    int last_actor;
    uint32_t streak;  /* How many steps in a row the last actor has taken. */
    uint32_t exit_at; /* The step at which the program called exit(0), or 0. */
    uint32_t
        unseen_accesses; /* Those that may still be skipped, before there is a second thread. */
    int spurious_wakeups;
    int handle_count;
    size_t input_used;
    uint64_t changes; /* The sum of all threads'. */
    bool stopped;
    struct finding finding;
    struct object *robust;
};

extern struct run run;
extern struct task tasks[TASKS_MAX];
extern struct task *current;
extern struct step trace_steps[STEPS_MAX + 2];
extern unsigned cuts, remarks; /* Of all schedules so far. */
extern uint64_t work_done;     /* In steps, or what costs as much. */

/* An actor is a thread or, under TSO, its store buffer. */

static inline int actor_count(void)
{
    return run.task_count << plan.tso;
}

static inline int actor_of(const struct task *task)
{
    return task->number << plan.tso;
}

static inline struct task *task_of(int actor)
{
    return &tasks[actor >> plan.tso];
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

/* run.c */

struct choice {
    int actor; /* NOBODY ends the schedule. */
    int option;
};

/* Runs the program from its start. `choose` names an actor that can step, if there is one. */
void run_schedule(struct choice (*choose)(void));
bool can_step(int actor);
/* Whether its next step gives way to others: a yield, a sleep, a timeout, or one more idle turn. */
bool is_reluctant(int actor);
int option_count(int actor);
/* Describes the actor's next step, without taking it. */
void foresee_step(int actor, struct step *step);
/* Ends the schedule. The first finding stands. */
void find(struct finding finding);
/* The same, about the operation that `current` is performing. */
void find_here(const char *what, uintptr_t address);
void cut_short(enum cut why);

/* tasks.c */

struct task *task_create(size_t stack_size);
void task_launch(struct task *task, uintptr_t entry, uintptr_t argument);
/* From the scheduler to the task, and back. */
void task_resume(struct task *task);
void task_suspend(void);
/* Has gdb stop on the task's stack. */
void task_show_finding(struct task *task);
struct task *task_with_stack_at(uintptr_t address);
/* Whether a step comes before all that the task does from now on, in every schedule. */
bool precedes_by_creation_or_join(uint32_t step, const struct task *task);
bool task_is_cancelled(const struct task *task);
long perform_on_thread(struct task *task);

/* memory.c */

void memory_save(void);
void memory_restore(void);
bool is_constant(uintptr_t address);
/* NULL if the program may make this access, or else the finding. */
const char *memory_fault(const struct range *range);
/* The bytes themselves if there are at most 8, or else a hash. */
uint64_t memory_digest(const struct range *range);

/* heap.c */

struct block {
    uintptr_t start, pc;
    size_t size;
    uint32_t freed_at; /* A step, or 0. */
};

void heap_reset(int task_number);
void *heap_allocate(size_t size, size_t alignment, uintptr_t pc);
/* The last block that starts at or before the address in its arena, or NULL. */
struct block *heap_block_at(uintptr_t address);

/* tables.c. All of it lasts for one schedule. */

void tables_reset(void);
void *allocate_cleared(size_t size);
struct location *location_at(uintptr_t address);
struct object *object_at(uintptr_t address, enum object_kind kind);

/* clocks.c. NULL is the clock before all others. */

void clock_join(struct clock **into, const struct clock *from);
void clock_assign(struct clock **into, const struct clock *from);
void clock_tick(struct task *task);

static inline bool happens_before(uint32_t step, int task_number, const struct task *later)
{
    return task_number < later->clock->width && step <= later->clock->steps[task_number];
}

/* races.c */

void check_for_race(struct task *task, const struct range *range, enum access_kind kind);
void synchronize_access(struct task *task, bool reads, bool writes, int order);
void synchronize_fence(struct task *task, int order);

/* accesses.c */

void access_begin(struct task *task);
/* Once the thread has come back, and so has made the access. */
void access_end(struct task *task);

/* store_buffer.c */

bool goes_to_buffer(const struct task *task, const struct operation *operation);
void buffer_add(struct task *task, const struct range *range, uint64_t overwritten);
const struct buffered_store *buffer_oldest(const struct task *task);
void buffer_flush(struct task *task);
/* While a thread runs, memory shows its own buffered stores. */
void buffer_show(struct task *task);
void buffer_hide(struct task *task);

/* locks.c and queues.c */

int openness(const struct object *object);
bool can_acquire(const struct task *task);
long perform_on_object(struct task *task, int option);
long lock_release(struct task *task, struct object *object);
int queue_option_count(const struct task *task);
long perform_on_queue(struct task *task, int option);

/* spinning.c */

/* Adds a change from `before` to `after` to the sums by which a repeated state is known. */
void count_change(struct task *task, uintptr_t address, uint64_t before, uint64_t after);
/* These let the threads go on that are parked on what has changed. */
void memory_changed(const struct range *range);
void object_changed(struct object *object);
void unpark(struct task *task);
/* A thread has asked whether a lock is free. Those parked in a loop that takes it go on, as their
 * next turn could change the next answer. */
void object_probed(struct object *object);
/* Looks at a thread that has just come to its next operation. */
void watch_for_spin(struct task *task);
/* Lets those go on whose variables the C library has changed, as scanf may. */
bool unpark_after_unseen_writes(void);
/* Makes the finding for a program in which nobody can step. */
void find_standstill(void);

/* The model tells the search these things. */

void note_contention(uintptr_t address, uintptr_t pc, uintptr_t other_pc, bool is_new);
void before_step(struct choice choice);
void report_step(const struct task *task);
void report_written_value(void);
void report_output(int stream, const char *text, size_t size);

/* program/start.c: where the first thread begins. */
void program_main(void);
void program_set_arguments(const char *strings, size_t size);

#pragma GCC visibility pop

#endif
