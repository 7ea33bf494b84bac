/* A fault in ring 3 ends that process, with a report, and nothing else. */
#include "kernel/console/output.h"
#include "kernel/entry.h"
#include "kernel/proc/report.h"
#include "kernel/sched/sched.h"

#define STACK_REACH (16 * PAGE_SIZE) /* A fault this near the stack pointer is an overflow. */

/* Takes the scheduler lock. Returns false if the process is ending already: one report will do. */
static bool begin_report(void)
{
    struct thread *self = this_thread();

    sched_lock();
    if (self->process->state != PROCESS_ALIVE)
        return false;
    print("%s: ", self->process->name);
    report_thread_name(self);
    return true;
}

static void end_process(int status)
{
    process_kill(this_thread()->process, status);
    sched_unlock();
}

void user_fault(int status, const char *what)
{
    if (begin_report()) {
        print(" %s at ", what);
        report_place(this_thread());
    }
    end_process(status);
}

void user_page_fault(uintptr_t address, enum access access)
{
    static const char *const verbs[] = {
        [ACCESS_READ] = "read from", [ACCESS_WRITE] = "wrote to", [ACCESS_EXECUTE] = "jumped to"};

    /* Most faults are just the first touch of a page, which this fills in. */
    if (space_allows(this_space(), address, access))
        return;

    if (begin_report()) {
        uintptr_t stack = context_user_place(&this_thread()->context).stack;
        print(" %s the bad address 0x%lx at ", verbs[access], address);
        report_place(this_thread());
        if (address < PAGE_SIZE)
            print("That is a null pointer.\n");
        else if (access != ACCESS_EXECUTE && address - (stack - STACK_REACH) < 2 * STACK_REACH)
            print("That is a stack overflow. Look for deep recursion, or a large local array.\n");
    }
    end_process(STATUS_BAD_ACCESS);
}
