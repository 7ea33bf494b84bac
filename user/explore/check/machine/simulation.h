/*
 * The machine that `check --kernel` runs the real kernel on. The actors are its CPUs, and each
 * steps whatever thread the kernel's scheduler has given it.
 *
 * In the kernel, only these are steps: an atomic or volatile access, the first plain write after
 * one that stores under a spinlock, a write with interrupts on, turning interrupts off, halting,
 * and taking an interrupt. What lies between two of them can be told from one step only through a
 * data race, and accesses.c finds those.
 *
 * The model stays, as the kernel's specification: see calls.c. The plain `check` is compiled
 * without this folder, and calls nothing here.
 */
#ifndef CHECK_SIMULATION_H
#define CHECK_SIMULATION_H

#include "interface.h"
#include "user/explore/check/model/model.h"

#pragma GCC visibility push(hidden)

#define LOOKS_MAX     8
#define SPINLOCKS_MAX 12
#define CHOICES_MAX   24
#define ACCESS_RUNS   2
#define OBJECTS_MAX   16

#define ACCESSES_PER_STEP 16 /* For the count of work. */

struct processor {
    struct registers registers;
    struct task *task;
    unsigned pending;  /* Of enum interrupt. */
    int64_t alarm;     /* TIMEOUT_NEVER if none is set. */
    uint32_t armed_at; /* The step that set it. */
    uint32_t ticked_at;
    bool has_shown;  /* Something that another CPU could notice, since the last chance to. */
    bool has_stored; /* In this step, by a marked write and with a spinlock held. */
    bool must_drain; /* Its store buffer, at the end of this step. */

    uint32_t clock[MACHINE_CPUS_MAX];           /* Each CPU's latest access that happens before. */
    struct clock *switch_clock, *section_clock; /* They order the program's accesses. */

    /* loops.c's: the reads since it last changed anything. */
    struct look {
        uintptr_t pc;
        struct range range;
        uint64_t value, stack_hash;
        uint32_t step, turns;
    } looks[LOOKS_MAX];
    struct look *latest_look;
    int look_count;
    uint32_t loop_from; /* A step, or 0 if it is in no loop. */
    bool is_parked;     /* Another turn of that loop is known to be the same. */
};

/* What the machine knows of a task. */
struct guest {
    void *thread; /* The kernel's, once it has been started. */
    void (*begin)(void);
    bool has_begun, has_exited;

    /* Its next step, if that is not the model's `next`. */
    struct operation instruction;
    bool is_at_instruction;
    unsigned interrupt; /* That it has been chosen to take. */

    int kernel_depth, handler_depth;
    uint32_t last_step, last_own_step; /* The second is outside any handler. */
    uint32_t last_success;             /* Of an operation on one of the model's objects. */
    struct range fresh;                /* A block that no other thread can know of yet. */
    const char *wanted_lock;
    const struct object *last_busy; /* The one that it last failed to get, */
    uint32_t last_busy_at;          /* and when. */
    bool has_ticked_since_exit;
    /* For digest.c: the last step of each of its latest runs of plain accesses, newest first. */
    uint32_t access_runs[ACCESS_RUNS];
    bool is_in_access_run;
    int section_depth;
    bool section_found_on; /* Interrupts, as the outermost began. */

    /* Those of calls.c and waits.c. */
    int64_t called_at;
    bool counts_on_clock;
    struct object *awaited, *mutex;
    uint32_t expected, waits_since;
    bool is_signalled, is_owed_a_wake;
};

extern struct machine {
    struct processor processors[MACHINE_CPUS_MAX];
    int last_cpu;
    uint32_t streak; /* Steps of that CPU in a row. */
    int booted;      /* CPUs that have come to their idle loop, or to the program. */
    bool has_priorities;
    int idle_ticks; /* Since the program last changed anything. */
    uint32_t last_object_change, sighting_count;
    const struct object *objects[OBJECTS_MAX]; /* The first so many that the program has used. */
    int object_count;
    uint64_t library_hash; /* Of the order in which threads used the C library's state. */

    struct held_spinlock {
        const void *lock;
        const char *name;
        int cpu, handler_depth;
        bool is_releasing;
    } spinlocks[SPINLOCKS_MAX];
    int spinlock_count;

    /* memory.c's and accesses.c's. */
    size_t heap_used;
    uint32_t block_count, dirty_count;
    uint32_t accesses, accesses_before_step;
} machine;

extern struct guest guests[TASK_SLOTS];

static inline struct guest *guest_of(const struct task *task)
{
    return &guests[task->number];
}

static inline struct processor *running(void)
{
    return (struct processor *)__machine_registers;
}

static inline int index_of(const struct processor *cpu)
{
    return (int)(cpu - machine.processors);
}

static inline const struct operation *next_of(const struct task *task)
{
    return guest_of(task)->is_at_instruction ? &guest_of(task)->instruction : &task->next;
}

static inline bool is_halted(const struct processor *cpu)
{
    return next_of(cpu->task)->action == ACTION_HALT;
}

#define for_each_processor(cpu)                                                                    \
    for (struct processor *cpu = machine.processors; cpu < machine.processors + plan.cpus; cpu++)

/* The program's tasks, and then the idle ones. */
#define for_each_guest(task)                                                                       \
    for (struct task *task = tasks; task < tasks + TASKS_MAX + plan.cpus;                          \
         task = task + 1 == tasks + run.task_count ? tasks + TASKS_MAX : task + 1)

/* moves.c: what each CPU can do next. */

enum move {
    MOVE_PROCEED,
    MOVE_INTERRUPT, /* One that another CPU has sent. */
    MOVE_ALARM,
    MOVE_TIMEOUT, /* The alarm, so late that the first timeout has passed. */
};

/* For MOVE_PROCEED, `option` becomes that of the model's operation. */
enum move move_chosen(const struct processor *cpu, int *option);
int64_t first_deadline(void);
/* The choices other than the usual one that could lead elsewhere. Returns how many. */
int machine_other_choices(struct choice usual, struct choice others[CHOICES_MAX]);

/* Before the CPU goes on: notes whether its step makes an interrupt, or a change of CPU, worth
 * trying again afterwards. */
void note_chances(struct processor *cpu);

/* processors.c */

/* Returns once the running thread has been chosen for this step. */
void await_instruction(const struct operation *instruction);

/* loops.c */

/* Before the CPU makes that step, and after it. */
void loop_note_step(struct processor *cpu, const struct operation *next);
void loop_note_arrival(struct processor *cpu);
void loop_forget(struct processor *cpu);
/* Whether it is in a loop, and nothing has changed that the loop reads. */
bool is_looping(const struct processor *cpu);

/* accesses.c */

extern bool is_quiet; /* See __machine_quietly. */
/* Stands for all the places at which a plain write follows such a store. It counts as contended
 * once a marked read has been seen to overtake a plain write, as only such a read can tell the two
 * apart. */
#define PEEK_SITE ((uintptr_t)__machine_read)

/* Whether its next step overwrites a word of the kernel's whose last write it has not seen. */
bool writes_blindly(const struct processor *cpu);

/* spinlocks.c: before a store that might release one. */

void spinlocks_note_store(void);

/* memory.c */

enum {
    WORD_IS_DIRTY = 4,
    WORD_IS_FREED = 8,
};

struct machine_block {
    uintptr_t start;
    size_t size;
    const char *type;
    struct object *object; /* The model's, of which this is the real one. */
};

#define KERNEL_BYTES_MAX (2 << 20)
#define OUTSIDE          SIZE_MAX

/* Numbers the bytes of the kernel's variables and heap. */
size_t offset_of(uintptr_t address);
uint8_t *marks_at(size_t offset);
struct machine_block *machine_block_at(uintptr_t address);
/* Before a write to that memory. */
void machine_note_write(uintptr_t address, size_t size);
/* Takes the kernel's memory as it is now for what every schedule starts with. */
void machine_forget_writes(void);
uint64_t machine_memory_digest(void);
uint64_t time_from_now(int64_t time);
void machine_require_room(void);

/* snapshots.c */

/* Returns false if there is no room. */
bool machine_take_snapshot(void);
void machine_restore_snapshot(void);

/* digest.c: equal for two states that have the same futures. */

uint64_t machine_digest(void);
uint64_t stack_digest(struct task *task);
/* Tells apart most states whose accesses so far would not race with the same ones to come. */
uint64_t ordering_digest(void);
void ordering_note_step(struct task *task);

/* standstill.c */

/* Ends the schedule from the stack of the running thread. */
__attribute__((noreturn)) void machine_stop(struct finding finding);
void check_for_machine_livelock(void);
void check_for_late_alarm(void);
void check_for_late_preemption(void);
void check_for_survivor(struct task *task);
void check_for_cycle_at_exit(void);

/* calls.c */

/* The model keeps its marks in the program's own objects, so the library works on twins of them. */
void *twin_of(struct object *object);
/* Around each real call. The second gives its argument back. */
void begin_call(const struct operation *operation);
long end_call(long result);
/* Gives 0 where the real object has nothing to do. */
long call_real(struct object *object, enum action action, int64_t timeout);
/* The model's step for a call that has returned. */
long follow(struct operation operation, long result);
/* On the scheduler's stack, before the model performs the task's operation. */
void check_against_model(struct task *task);

/* waits.c */

long signal_really(const struct operation *operation);
/* Puts a thread that the kernel never woke where the model would have it. Returns whether the
 * model says that it should have been woken. */
bool settle_sleeper(struct task *task);

/* story.c: the notes from which the host makes the table. */

void story_begin_step(void);
void note_access(const struct range *range, enum access_kind kind, bool failed);
void note_flush(const struct buffered_store *store);
void note_finish(void);

#pragma GCC visibility pop

#endif
