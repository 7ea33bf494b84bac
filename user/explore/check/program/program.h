/* How code that runs on one of the program's threads hands an operation to the model. */
#ifndef CHECK_PROGRAM_H
#define CHECK_PROGRAM_H

#include "user/explore/check/model/model.h"
#include <stdio.h>

#pragma GCC visibility push(hidden)

#define CALLER ((uintptr_t)__builtin_return_address(0))

/* The linker sends the program's calls of such a function here. compile.py has the list. */
#define WRAPPER(type, name, ...)                                                                   \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

#define STACK_MARGIN 8192 /* What a call into the library may need. */

/* The innermost return address that lies in the program, or 0. */
uintptr_t program_pc(void);

/* Each of these returns once the operation has been chosen and performed. A result is that of a
 * system call: a negated error number on failure. `submit` fills in the pc. */
long submit(const struct operation *operation);
long submit_to_model(const struct operation *operation);
long submit_on(struct object *object, enum action action, uint64_t value, int64_t timeout);
void submit_access(enum action action, enum access_kind kind, int order, uintptr_t address,
                   size_t size, uintptr_t pc);
/* A step for a call that fails at once. Returns the error. */
int refuse(const char *call, int error);
/* Has contents.c look at the thread's last write, which has been made by now. */
void settle_write(void);
/* Waits until the thread's store buffer is empty, as a locked instruction does. */
void drain_stores(void);

/* Both steps of a wait on a condition, with the mutex taken again after them; or on a futex. */
long wait_on_condition(struct object *condition, struct object *mutex, int64_t timeout,
                       bool cancellable);
long wait_in_queue(struct object *object, int64_t timeout, bool cancellable);

/* deadlines.c: the time that is left, by the thread's own clock. Negative if the deadline is not
 * valid. */
int64_t timeout_until(struct deadline deadline);
#define BOOT_TIME SECONDS(1700000000)

__attribute__((noreturn)) void fail(const char *what, uintptr_t address, uint64_t value,
                                    const char *text);

/* Has the object released when its holder ends. */
void make_robust(struct object *object);

/* The lock that flockfile takes. */
struct object *stream_object(const FILE *stream);
void submit_print(const FILE *stream);

/* library.c: steps for what a function of the library is about to do, if the program called it. */
void touch(enum action action, const void *address, size_t size, uintptr_t pc);
void read_string(const char *text, size_t limit, uintptr_t pc);

/* handles.c: the system calls on the kernel's objects. */
long call_on_handle(long number, long a, long b, long c);
struct object *object_with_handle(long handle);

/* With --kernel. machine/accesses.c takes the hooks of all code but the program's. */

void machine_access(enum action action, enum access_kind kind, int order, uintptr_t address,
                    size_t size, uint64_t expected, uintptr_t pc);
void machine_fence(int order);
bool is_in_kernel_text(uintptr_t pc);

/* machine/calls.c makes each call in the real kernel or library, and has the model follow. */

long submit_to_kernel(const struct operation *operation);
long call_kernel(long number, long a, long b, long c, long d);
long call_kernel_to_start(struct task *task, const struct thread_start *request);
long call_kernel_to_create(long number, const char *name, long b, long c);
int call_real_once(struct object *once, void (*function)(void));
void make_real_mutex_consistent(struct object *mutex);
void set_real_ceiling(struct object *mutex, int ceiling);

/* machine/waits.c. These come after the model's step that joins the queue. */
long wait_on_real_futex(struct object *futex, uint32_t expected, int64_t timeout);
long wait_on_real_condition(struct object *condition, struct object *mutex, int64_t timeout);
long wait_at_real_barrier(struct object *barrier);

#pragma GCC visibility pop

/* files.c: if that lock of the library is a stream's on a file, takes the step and is true. */
bool submit_if_on_file(int *lock);

#endif
