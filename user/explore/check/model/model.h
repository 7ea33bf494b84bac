/*
 * The machine that the program runs on. Its threads are coroutines, here called tasks. Each runs
 * until its next operation, and then switches to the scheduler's stack, where the model runs.
 */
#ifndef CHECK_MODEL_H
#define CHECK_MODEL_H

#include "state.h"

#pragma GCC visibility push(hidden)

/* run.c */

struct choice {
    int actor; /* NOBODY ends the schedule. */
    int option;
};

/* Runs the program from its start. `choose` names an actor that can step, if there is one. */
void run_schedule(struct choice (*choose)(void));
/* The same in two parts, so that a search can go on from a state that it has put back. */
void run_begin(void);
void run_continue(struct choice (*choose)(void));
bool can_step(int actor);
/* As far as the model knows. With --kernel it also needs a CPU. */
bool task_can_step(const struct task *task);
int task_option_count(const struct task *task);
const struct operation *next_operation(int actor);
/* Whether its next step gives way to others: a yield, a sleep, a timeout, or one more idle turn. */
bool is_reluctant(int actor);
int option_count(int actor);
/* Describes the actor's next step, without taking it. */
void foresee_step(int actor, struct step *step);
void foresee_operation(const struct task *task, struct step *step);
void step_thread(struct task *task, int option);
/* Ends the schedule. The first finding stands. */
void stop_at(struct finding finding);
/* The same, unless it is only one more outcome. */
void find(struct finding finding);
/* The same, about the operation that `current` is performing. */
void find_here(const char *what, uintptr_t address);
void cut_short(enum cut why);

/* tasks.c */

struct task *task_create(size_t stack_size);
struct task *task_create_idle(int cpu);
void task_launch(struct task *task, uintptr_t entry, uintptr_t argument);
/* Of the first so many. Gives the work that it took. */
uint64_t tasks_clear_stacks(int count);
/* From the scheduler to the task, and back. */
void task_resume(struct task *task);
void task_suspend(void);
/* Has gdb stop on the task's stack. */
void task_show_finding(struct task *task);
struct task *task_with_stack_at(uintptr_t address);
/* Whether a step comes before all that the task does from now on, in every schedule. */
bool precedes_by_creation_or_join(uint32_t step, const struct task *task);
bool task_is_cancelled(const struct task *task);
long perform_on_thread(struct task *task, int option);

/* memory.c */

extern bool has_made_key, has_used_files;

void memory_save(void);
void memory_restore(void);
/* Whether a snapshot must have the library's keys and stream buffers. Once true, it stays so. */
bool memory_has_bulk(void);
bool is_constant(uintptr_t address);
bool is_static(const struct range *range);
/* NULL if the program may make this access, or else the name of the finding. It only asks. */
const char *memory_fault(const struct range *range);
/* The bytes themselves if there are at most 8, or else a hash. */
uint64_t memory_digest(const struct range *range);

/* stacks.c */

/* A variable of an inner block, in unoptimized code. They are in the order of their functions. */
extern const struct scope {
    uint32_t function_start, function_end, start, end;
    uint32_t depth, size; /* Its depth is below the end of the frame. */
} * scopes;

/* Where a frame ends, and where its function is to go on. Both are 0 for no frame. */
struct frame_place {
    uintptr_t end, pc;
};

/* Of the frames of the program's own functions. */
struct frame_place frame_holding(const struct task *owner, uintptr_t address);
/* NULL if the address is alive, or else the name of the finding. It only asks. */
const char *stack_fault(const struct task *owner, uintptr_t address);
/* The running thread has stored, or given to a thread, this address on its own stack. */
void stack_lend(uintptr_t address);
/* The same, for the address that it has stored at `place`. */
void stack_note_pointer(uintptr_t place);
/* Its frame between those addresses has died. */
void stack_spoil_pointers(uintptr_t start, uintptr_t end);
void stack_note_borrower(struct task *owner, uintptr_t address);
/* After a step of the owner's. */
void stack_end_loans(struct task *owner);

/* contents.c */

/* What gcc's -ftrivial-auto-var-init=pattern fills local variables with. */
#define UNWRITTEN      0xfe
#define UNWRITTEN_WORD UINT64_C(0xfefefefefefefefe)

extern bool input_looks_unwritten;

/* On the thread that has made the write. A copy may pass on what was never written. */
void contents_note_write(uintptr_t address, size_t size, bool is_copy);
/* `value` is the range's digest. */
bool is_unwritten(const struct range *range, uint64_t value);
void contents_note_bad_read(struct task *task, const struct range *range);
/* At the running thread's next hook, for that access or NULL. Returns whether it is a finding. */
bool contents_settle_doubt(const struct range *next);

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

/* snapshots.c. They form a stack, and last until a schedule starts afresh. */

#define SNAPSHOTS_MAX 256

extern int snapshot_count;

/* Before a word changes that no snapshot has a copy of. */
void undo_note(const void *address);
void undo_note_words(const void *start, size_t count);
/* Puts back all that has been noted. */
void undo_all(void);
/* Drops every snapshot, and every note. */
void snapshots_forget(void);
/* The first and the third return false if there is no room. */
bool snapshot_begin(void);
void snapshot_add(const void *start, size_t size);
bool snapshot_end(void);
/* These three are about the latest. */
size_t snapshot_size(void);
void snapshot_restore(void);
void snapshot_drop(void);

/* Each part of the model adds what a snapshot must have of it. */
void tasks_add_to_snapshot(void);
void memory_add_to_snapshot(void);
void heap_add_to_snapshot(void);
void tables_add_to_snapshot(void);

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

#define HOOKS_APART_MAX 32 /* Bytes of code between the two hooks of one assignment. */

/* Acts on memory_fault's answer for the present step: makes the finding and returns false, or else
 * notes a use of another thread's stack. */
bool check_access(const struct range *range);
void access_begin(struct task *task);
/* Once the thread has come back, and so has made the access. */
void access_end(struct task *task);

/* store_buffer.c */

bool goes_to_buffer(const struct task *task, const struct operation *operation);
void buffer_add(struct task *task, const struct range *range, uint64_t overwritten);
const struct buffered_store *buffer_oldest(const struct task *task);
bool buffer_covers(const struct task *task, const struct range *range);
void buffer_flush(struct task *task);
/* While a thread runs, memory shows its own buffered stores. */
void buffer_show(struct task *task);
void buffer_hide(struct task *task);

/* objects.c */

enum mark_kind {
    MARK_OWN,
    MARK_NONE, /* As a static initializer leaves it. */
    MARK_OF_COPY,
    MARK_OF_BUSY_COPY,
    MARK_RUBBISH,
};

uint32_t mark_of(const struct object *object);
enum mark_kind mark_kind(const struct object *object, uint32_t word);
/* Forgets whatever was at its address before. */
void object_reset(struct object *object);
long perform_on_object(struct task *task, int option);

/* locks.c and queues.c */

int openness(const struct object *object);
bool can_acquire(const struct task *task);
long lock_acquire(struct task *task, struct object *object);
long lock_queue_writer(struct task *task, struct object *object);
/* Alone, as a reader, or as one who has taken a unit of a semaphore. */
bool holds(const struct task *task, const struct object *lock);
long lock_release(struct task *task, struct object *object);
long lock_abandon(struct task *task, struct object *object);
int queue_option_count(const struct task *task);
long perform_on_queue(struct task *task, int option);

/* misuse.c. Those that return a long give the call's result. */

/* Makes the finding, unless misuse is tolerated. Returns whether it did. */
bool misuse(const char *what, const struct object *object);
bool is_in_use(const struct object *object);
bool has_sleepers(const struct object *object);
int misuse_option_count(const struct task *task);
long misuse_destroyed(struct object *object, int option);
long misuse_destroy_busy(struct object *object, int option);
/* The task does not hold the lock. Returns whose hold ends all the same, or NULL for an error. */
struct task *misuse_unlock(struct task *task, struct object *object);

/* cycles.c */

bool waits_for_a_holder(const struct task *task);
/* The number of a thread that holds what the task waits for, or NOBODY. */
int holder_of(const struct task *waiter);
/* Whether a task that cannot step needs the other to go on first. */
bool depends_on(const struct task *task, const struct task *other);
/* If so, `is_stuck` is set for each thread of the cycle. */
bool is_in_cycle(struct task *task, bool through_holders_only);
struct task *cycle_member(void);
void find_cycle(struct task *member);

/* endings.c */

extern char output_text[OUTPUT_KEPT];
extern const char *expected_output;

void output_add(const char *text, size_t size);
struct operation exit_operation(uintptr_t pc);
/* Returns false if the finding is no outcome, or is none of one thread's. */
bool ending_postpone(const struct finding *finding);
/* At the first exit, and where a schedule is cut off. */
void ending_exit(struct task *task);
void ending_cut(void);
/* Turns a finding in which the program can never end into an outcome. */
void ending_take_standstill(void);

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

/* The model asks the search for this, once a schedule has run over its time. */
struct choice usual_choice(void);

/* The model tells the search these things. */

/* `nanoseconds` is the deadline's, and `reading` the time from which it was likely made. */
void note_deadline(uintptr_t pc, int64_t reading, int64_t nanoseconds);
/* While the frame that the address lies in can still be named. */
void report_spoiled(uintptr_t address);
void report_argument(const struct task *task);
void note_contention(uintptr_t address, uintptr_t pc, uintptr_t other_pc, bool is_new);
bool is_contended_site(uintptr_t pc);
uint32_t contended_site_count(void);
void before_step(struct choice choice);
/* For machine/story.c, which adds to the report. */
extern uint32_t reported_length;
bool is_shown(void);
void describe_address(uintptr_t address);
uintptr_t describe_subject(const struct operation *operation);
void report_step(const struct task *task);
void report_written_value(void);
void report_output(int stream, const char *text, size_t size);

/* With --kernel, the model asks machine/ for these. */

void machine_reset(void);
void machine_add_task(struct task *task);
void machine_begin_task(void);
int machine_usual_actor(void);
bool cpu_can_step(int cpu);
bool cpu_is_reluctant(int cpu);
/* Whether it has halted or spins, so that only an alarm or another CPU can change anything. */
bool cpu_is_waiting(int cpu);
int cpu_option_count(int cpu);
/* Whether it runs the program, and its alarm can ring. That is then the option. */
bool cpu_can_tick(int index, int *option);
const struct operation *cpu_next_operation(int cpu);
void machine_step(struct choice choice);
/* On a thread that has been chosen. If so, it has to wait for its own step again. */
bool machine_took_interrupt(void);
void machine_note_program_write(const struct range *range);
void machine_find_standstill(void);
void report_machine(void);

/* program/start.c: where the first thread begins. */
void program_main(void);
void program_set_arguments(const char *strings, size_t size);

#pragma GCC visibility pop

#endif
