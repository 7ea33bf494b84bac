/*
 * The hooks of the kernel and of the thread library: which accesses are steps, and which race.
 *
 * An atomic or volatile access is "marked". It orders others as it does on x86: a load acquires and
 * a store releases. Two accesses that nothing orders are a race, unless both are marked, or one is
 * a marked read. Then the search learns that their order matters, and tries both.
 */
#include "simulation.h"
#include "user/explore/check/program/program.h"

#define STEP_ACCESSES_MAX 100000
/* A larger write sets up a structure that nobody else knows of yet. */
#define RECORDED_SIZE_MAX 8

/* An access in one word, so that it is cheap to undo. Zero is ordered before everything. */
union stamp {
    uint64_t word;
    struct {
        uint32_t cpu : 2, is_marked : 1, serial : 29;
        uint32_t pc;
    };
};

/* By the first byte of an access: a field is always used at one address and size. */
static struct cell {
    union stamp write, reads[MACHINE_CPUS_MAX];
    _Alignas(8) uint32_t clock[MACHINE_CPUS_MAX + 1];
} cells[KERNEL_BYTES_MAX];

/* The program's memory has only clocks, which a few words share. */
#define OUTSIDE_CELLS 256
static struct cell outside_cells[OUTSIDE_CELLS];

bool is_quiet;

void __machine_quietly(void (*function)(void *), void *argument)
{
    bool was_quiet = exchange(&is_quiet, true);
    function(argument);
    is_quiet = was_quiet;
}

RARE __attribute__((noreturn)) static void find_at(const char *what, uintptr_t address,
                                                   uintptr_t pc, uint64_t value)
{
    machine_stop((struct finding){what, current, pc, address, .value = value});
}

RARE static void meet(union stamp earlier, bool wrote, union stamp now, const struct range *range)
{
    bool is_excused =
        (earlier.is_marked && (now.is_marked || !wrote)) || (now.is_marked && !range->writes);
    if (!is_excused) {
        note_access(range, ACCESS_PLAIN, true);
        find_at("kernel-race", range->address, now.pc, earlier.serial);
    }
    note_contention(range->address, now.pc, earlier.pc, true);
    if (!(earlier.is_marked && now.is_marked))
        note_contention(range->address, PEEK_SITE, PEEK_SITE, false);
}

static void compare_stamps(union stamp earlier, bool wrote, union stamp now,
                           const struct range *range)
{
    if (earlier.serial > running()->clock[earlier.cpu] && earlier.cpu != now.cpu)
        meet(earlier, wrote, now, range);
}

static void synchronize(struct cell *cell, const struct range *range, bool reads)
{
    struct processor *cpu = running();
    for (int i = 0; reads && i < MACHINE_CPUS_MAX; i++)
        cpu->clock[i] = cell->clock[i] > cpu->clock[i] ? cell->clock[i] : cpu->clock[i];
    if (!range->writes)
        return;
    undo_note(&cell->clock[0]);
    undo_note(&cell->clock[2]);
    cpu->clock[index_of(cpu)] = machine.accesses;
    for (int i = 0; i < MACHINE_CPUS_MAX; i++)
        cell->clock[i] = cpu->clock[i] > cell->clock[i] ? cpu->clock[i] : cell->clock[i];
}

static void record(struct cell *cell, const struct range *range, bool is_marked, uintptr_t pc)
{
    union stamp now = {.cpu = index_of(running()), is_marked, machine.accesses, (uint32_t)pc};
    union stamp *own = range->writes ? &cell->write : &cell->reads[now.cpu];

    compare_stamps(cell->write, true, now, range);
    for (int i = 0; range->writes && i < MACHINE_CPUS_MAX; i++)
        compare_stamps(cell->reads[i], false, now, range);
    undo_note(own);
    *own = now;
}

bool writes_blindly(const struct processor *cpu)
{
    const struct operation *next = next_of(cpu->task);
    size_t offset = offset_of(next->touches.first.address);
    if (next->action != ACTION_WRITE || offset == OUTSIDE)
        return false;
    union stamp last = cells[offset].write;
    return last.cpu != index_of(cpu) && last.serial > cpu->clock[last.cpu];
}

/* The library's records of the threads are in the model's tasks. */
static bool is_in_record(const struct range *range)
{
    uintptr_t offset = range->address - (uintptr_t)&tasks[0].record;
    return offset / sizeof *tasks < (size_t)run.task_count &&
           offset % sizeof *tasks + range->size <= sizeof(struct thread);
}

bool __machine_program_may_use(uintptr_t address, size_t size, bool writes)
{
    struct range range = {address, (uint32_t)size, writes};
    return offset_of(address) != OUTSIDE || is_in_record(&range) ||
           is_on_stack_of(current, address) || !memory_fault(&range);
}

static void await_access(enum action action, enum access_kind kind, int order, struct range range,
                         uintptr_t pc)
{
    struct guest *guest = guest_of(current);
    /* Only in the kernel's own data does the search learn where the CPUs meet. */
    bool is_unwatched = guest->kernel_depth == 0 || offset_of(range.address) == OUTSIDE;
    guest->fresh.size = 0;
    await_instruction(&(struct operation){.action = action,
                                          .kind = kind,
                                          .order = (uint8_t)order,
                                          .is_unwatched = is_unwatched && kind != ACCESS_PLAIN,
                                          .pc = pc,
                                          .touches.first = range});
}

static bool is_buffered(const struct range *range, enum action action, enum access_kind kind,
                        int order)
{
    return plan.tso && kind != ACCESS_PLAIN &&
           goes_to_buffer(current, &(struct operation){.action = action,
                                                       .order = (uint8_t)order,
                                                       .touches.first = *range});
}

HOT static void access_marked(enum action action, enum access_kind kind, int order,
                              struct range range, uint64_t expected, uintptr_t pc)
{
    size_t offset = offset_of(range.address);
    await_access(action, kind, order, range, pc);
    bool fails = action == ACTION_COMPARE_SWAP && memory_digest(&range) != expected;
    range.writes &= !fails;

    if (offset != OUTSIDE) {
        if (*marks_at(offset) & WORD_IS_FREED)
            find_at("kernel-freed", range.address, pc, 0);
        machine.accesses++;
        record(&cells[offset], &range, true, pc);
    }
    synchronize(offset != OUTSIDE ? &cells[offset]
                                  : &outside_cells[range.address / 4 % OUTSIDE_CELLS],
                &range, action != ACTION_WRITE);
    note_access(&range,
                action == ACTION_WRITE || action == ACTION_READ ? ACCESS_VOLATILE : ACCESS_ATOMIC,
                fails);
    if (!range.writes)
        return;
    if (offset != OUTSIDE)
        machine_note_write(range.address, range.size);
    else
        machine_note_program_write(&range);
    if (is_buffered(&range, action, kind, order))
        buffer_add(current, &range, memory_digest(&range));
    spinlocks_note_store();
    running()->has_stored = __machine_lock_held(NULL);
}

/* A waiter may keep its place in a queue in a variable of its own. */
static bool is_on_resting_stack(uintptr_t address)
{
    const struct task *owner = task_with_stack_at(address);
    return owner && !guest_of(owner)->has_exited && guest_of(owner)->kernel_depth > 0 &&
           address >= owner->stack_pointer;
}

RARE static void access_outside(const struct range *range, uintptr_t pc)
{
    if (!is_on_resting_stack(range->address) &&
        !__machine_program_may_use(range->address, range->size, range->writes))
        find_at("kernel-pointer", range->address, pc, 0);
    if (range->writes && !is_in_record(range))
        machine_note_program_write(range);
}

/* With interrupts on, a handler or another thread could come between a write and what led to it. */
static void access_plain(size_t offset, struct range range, uintptr_t pc)
{
    bool counts = !(*marks_at(offset) & WORD_IS_STATISTIC) && !is_quiet;
    if (range.writes && counts && (__machine_registers->interrupts_on || running()->has_stored) &&
        !ranges_overlap(&range, &guest_of(current)->fresh)) {
        await_access(ACTION_WRITE, ACCESS_PLAIN, __ATOMIC_RELAXED, range, pc);
        machine.accesses++;
    }
    if (*marks_at(offset) & WORD_IS_FREED)
        find_at("kernel-freed", range.address, pc, 0);
    if (counts && range.size <= RECORDED_SIZE_MAX) {
        record(&cells[offset], &range, false, pc);
        note_access(&range, ACCESS_PLAIN, false);
    }
    if (range.writes) {
        machine_note_write(range.address, range.size);
        if (counts)
            running()->look_count = 0;
    }
}

void machine_access(enum action action, enum access_kind kind, int order, uintptr_t address,
                    size_t size, uint64_t expected, uintptr_t pc)
{
    struct range range = {address, (uint32_t)size, action != ACTION_READ};
    size_t offset = offset_of(address);

    if (++machine.accesses - machine.accesses_before_step > STEP_ACCESSES_MAX)
        find_at("kernel-loop", address, pc, 0);
    if (offset == OUTSIDE && !is_on_stack_of(current, address))
        access_outside(&range, pc);
    if (kind != ACCESS_PLAIN && !is_quiet)
        access_marked(action, kind, order, range, expected, pc);
    else if (offset != OUTSIDE)
        access_plain(offset, range, pc);
}

bool is_in_kernel_text(uintptr_t pc)
{
    extern const char __kernel_text[], __kernel_text_end[];
    return pc > (uintptr_t)__kernel_text && pc <= (uintptr_t)__kernel_text_end;
}

void machine_fence(int order)
{
    await_instruction(&(struct operation){.action = ACTION_FENCE, .order = (uint8_t)order});
}

HOT void __machine_read(const volatile void *address, size_t size)
{
    if (size > 0)
        machine_access(ACTION_READ, ACCESS_PLAIN, __ATOMIC_RELAXED, (uintptr_t)address, size, 0,
                       (uintptr_t)__builtin_return_address(0));
}

HOT void __machine_write(volatile void *address, size_t size)
{
    if (size > 0)
        machine_access(ACTION_WRITE, ACCESS_PLAIN, __ATOMIC_RELAXED, (uintptr_t)address, size, 0,
                       (uintptr_t)__builtin_return_address(0));
}
