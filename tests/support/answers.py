"""Fills a lab's folder in: rightly in two ways, from tests/answers/, and wrongly in many.

The first answer to a lab on the kernel's own files is the kernel. The second has only the functions
that a student writes, and the skeleton gives the rest.
"""

import re
from typing import NamedTuple

from interlocklib.labs import folder, manifest, skeleton
from interlocklib.tree import ROOT
from long.kernel_bugs import BUGS, GAP

ANSWERS = ROOT / "tests/answers"


class Mistake(NamedTuple):
    name: str
    answer: str
    file: str
    edits: tuple  # The right text and the wrong one, by turns.
    feedback: str  # A pattern for what the student must be told.


def _filled(text, functions):
    for name in skeleton.NOT_WRITTEN.findall(text):
        if skeleton.find_definition(functions, name):
            stub = skeleton.find_definition(text, name)
            text = text.replace(stub[0], f"{stub['head']};\n")
    return text + functions


def text_of(lab, file, answer):
    own = ANSWERS / lab.name / answer / file.name
    if not file.leave_out:
        return (own if own.exists() else ANSWERS / lab.name / "first" / file.name).read_text()
    if answer == "first":
        return (ROOT / file.kernel).read_text()
    return _filled(folder.skeleton_of(lab, file).decode(), own.read_text())


def texts(name, answer):
    """`answer` is "skeleton", "first", "second" or a Mistake."""
    lab = manifest.find(name)
    if answer == "skeleton":
        return {}
    if not isinstance(answer, Mistake):
        return {file.name: text_of(lab, file, answer) for file in lab.files}
    files = texts(name, answer.answer)
    for right, wrong in zip(answer.edits[0::2], answer.edits[1::2]):
        assert right in files[answer.file], f"{name}, {answer.name}: there is no {right!r}"
        files[answer.file] = files[answer.file].replace(right, wrong)
    return files


def write(name, answer, place):
    folder.start(manifest.find(name), place)
    for file, text in texts(name, answer).items():
        (place / file).write_text(text)
    return place


def _bug(name, feedback):
    [bug] = [bug for bug in BUGS if bug.name == name]
    return Mistake(name, "first", bug.file, (bug.right, bug.wrong), feedback)


def _first(name, file, feedback, *edits):
    return Mistake(name, "first", file, edits, feedback)


def _second(name, file, feedback, *edits):
    return Mistake(name, "second", file, edits, feedback)


SLEEPS = r"neither spin\w* nor poll"
LOST = "lost-wakeup: .* sleeps on"

MISTAKES = {
    "spinlock": [
        _bug("inner-section-forgets-the-flag", "has left interrupts off"),
        _bug("handler-turns-interrupts-on", "turned interrupts on too early"),
        _bug("no-preemption-after-a-section", "should have a CPU, but never gets one"),
        _bug("cpu-read-before-interrupts-off", r"irq_depth"),
        _bug("test-then-set", "Both CPUs held the spinlock|got the spinlock"),
        _bug("no-second-try", "Both CPUs held the spinlock|got the spinlock"),
        _bug("interrupts-on-before-the-release", "which it holds|an interrupt on CPU"),
        _second("preempts-in-a-handler", "irq.c", "interrupts_off_preempts",
                " || !this_cpu()->interrupts_were_on)\n        return;\n    sched_preempt();\n",
                ")\n        return;\n    bool on = this_cpu()->interrupts_were_on;\n"
                "    if (this_cpu()->must_reschedule) sched_preempt();\n    if (on)\n"),
        _second("no-section", "spinlock.c", "interrupts|interrupt-off", "irq_disable();", "",
                "irq_enable();", ""),
    ],
    "semaphore": [
        _bug("lost-wake-up", LOST),
        _bug("unit-given-twice", "which had none|should be 0"),
        _bug("count-taken-after-a-gap", "which had none"),
        _bug("wake-leaves-the-timeout", "timed out before its time|after it was freed"),
        _bug("killed-thread-falls-asleep", "never exits"),
        _first("last-in-first-out", "waitqueue.c", "queues ahead of", "block(self, AFTER_EQUALS)",
               "block(self, BEFORE_EQUALS)"),
        _second("if-for-while", "semaphore.c", "which had none", "while (semaphore->count == 0",
                "if (semaphore->count == 0"),
        _second("wakes-only-from-zero", "semaphore.c", LOST,
                "    wait_queue_wake_one(&semaphore->queue);",
                "    if (semaphore->count == 1)\n        wait_queue_wake_one(&semaphore->queue);"),
        _second("spins", "semaphore.c", SLEEPS,
                "error = wait_queue_wait(&semaphore->queue, time_left(timeout, deadline));",
                "if (timeout != TIMEOUT_NEVER) error = wait_queue_wait(&semaphore->queue, timeout);"
                "\n        else { sched_unlock(); sched_yield(); sched_lock(); "
                "error = this_thread()->killed; }"),
        _second("timeout-starts-again", "semaphore.c", "is_over_after_16",
                "time_left(timeout, deadline))", "timeout)"),
        _first("place-is-ignored", "waitqueue.c", "the order was 32", "thread, place);",
               "thread, AFTER_EQUALS);"),
        _second("polls", "semaphore.c", "it_does_not_poll",
                "error = wait_queue_wait(&semaphore->queue, time_left(timeout, deadline));",
                "if (timeout != TIMEOUT_NEVER) error = wait_queue_wait(&semaphore->queue, timeout);"
                "\n        else error = wait_queue_wait(&semaphore->queue, 10000000) == -EINTR;"),
    ],
    "mutex": [
        _bug("fast-path-is-not-atomic", r"got lock while thread \d held it"),
        _bug("unlock-overwrites-the-mark", LOST),
        _bug("mark-is-not-atomic", LOST),
        _bug("gap-between-unlock-and-sleep", LOST),
        _bug("no-mutex-after-a-timeout", "release failed|while thread"),
        _bug("broadcast-drops-the-lock", "just those that were waiting"),
        _bug("signal-peeks-on-purpose", LOST),
        _bug("relock-times-out", "always returns with the mutex"),
        _second("timeout-starts-again", "mutex.c", "is_over_after_16",
                "time_left(timeout, deadline))", "timeout)"),
        _second("no-fast-path", "mutex.c", r"take_the_scheduler_lock\(\) is 1",
                "if (!mutex->state && compare", "if (0 && compare"),
        _second("no-hold", "mutex.c", r"thread_get_priority\(0\) is 10, and should be 30",
                "hold_begin(&mutex->hold, &mutex->queue, owner);", ""),
        _second("signal-wakes-all", "condition.c", "highest waiter alone",
                "    wait_queue_wake_one(&condition->queue);\n    sched_unlock",
                "    wait_queue_wake_all(&condition->queue, 0);\n    sched_unlock"),
    ],
    "inheritance": [
        _bug("chain-is-not-followed", r"has priority \d+; expected"),
        _bug("unlock-restores-the-base", r"has priority \d+; expected"),
        _bug("unchanged-thread-is-moved", "the order was 32"),
        _second("never-falls", "inherit.c", r"has priority 30; expected",
                "priority != thread->priority", "priority > thread->priority"),
        _second("every-queue-inherits", "inherit.c", "has priority 30; expected 20",
                "!hold->queue->inherits || ", ""),
        _second("no-end-to-a-cycle", "inherit.c", "endless loop", " || steps_left == 0", ""),
        _second("fixed-depth", "inherit.c", r"has priority 8; expected 9", "thread, threads)",
                "thread, 8)"),
        _second("a-cycle-keeps-its-boost", "inherit.c", "has priority 30; expected 20",
                "owed_to(waiter, steps_left - 1)", "waiter->priority",
                "threads++;\n", "threads++;\n    for (int i = 0; i < threads; i++)\n"),
        _second("sets-the-field-itself", "inherit.c", "queues behind|is ready while|should be",
                "sched_set_priority(thread, priority)", "thread->priority = priority"),
    ],
    "rwlock": [
        _first("readers-first", "rwlock.c", "cannot keep a writer out",
               "!lock->has_writer && list_empty(&lock->waiting_writers.waiters))",
               "!lock->has_writer)"),
        _first("writers-first", "rwlock.c", "cannot keep a reader",
               "false;\n        admit_readers(lock);", "false;"),
        _first("one-reader-at-a-time", "rwlock.c", "readers_inside is [12],",
               "while (wait_queue_wake", "if (wait_queue_wake"),
        _first("timeout-strands-readers", "rwlock.c", "sleeps in rwlock_read_lock",
               "if (result < 0)", "if (0)"),
        _first("gap-before-the-sleep", "rwlock.c", "sleeps in rwlock_write_lock",
               "result = wait_queue_wait(&lock->waiting_writers, timeout);",
               f"{{ {GAP}result = wait_queue_wait(&lock->waiting_writers, timeout); }}"),
        _first("unchecked-index", "sys_rwlock.c", "should be -9|the kernel",
               "index >= 0 && index <", "index <"),
        _first("no-line-in-the-table", "syscalls.def", "is -38",
               "SYSCALL(203, rwlock_unlock, (int index))\n", ""),
        _first("made-known-too-early", "sys_rwlock.c", "race: |crash: ",
               "    if (index >= 0)\n", "    sched_unlock();\n    if (index >= 0)\n",
               '"rwlock");\n    sched_unlock();', '"rwlock");'),
        _second("timeout-starts-again", "rwlock.c", "is_over_after_16",
                "time_left(timeout, deadline))", "timeout)"),
        _second("a-mutex", "rwlock.c", "A reader gets in beside another", "take(lock, false",
                "take(lock, true"),
        _second("if-for-while", "rwlock.c", "a_writer_is_alone", "while (!error &&",
                "if (!error &&"),
    ],
    "bakery": [
        _first("no-choosing", "bakery.c", "mutual exclusion: no", "while (is_choosing[other])",
               "while (0)"),
        _first("no-tie-break", "bakery.c", "mutual exclusion: no",
               " || (theirs == mine && other < self)", ""),
        _first("ties-both-wait", "bakery.c", "deadlock", "other < self", "other != self"),
        _first("no-first-fence", "bakery.c", r"\(buffered\)",
               "atomic_thread_fence(memory_order_seq_cst); /* first */", ""),
        _first("no-second-fence", "bakery.c", r"\(buffered\)",
               "atomic_thread_fence(memory_order_seq_cst); /* second */", ""),
        _first("only-two-threads", "bakery.c", "3 threads", "other < THREADS", "other < 2"),
        _first("only-three-threads", "bakery.c", "a second thread is in the critical section",
               "[THREADS]", "[3]", "other < THREADS", "other < 3"),
        _first("a-ticket-lock", "bakery.c", "atomic-read-modify-write", "highest + 1;",
               "({ static atomic_long next; ++next; });"),
    ],
    "buffer": [
        _first("lock-first", "semaphore_buffer.c", "deadlock",
               "semaphore_wait(room);\n    semaphore_wait(lock);",
               "semaphore_wait(lock);\n    semaphore_wait(room);"),
        _first("no-lock", "semaphore_buffer.c", "race: ", "semaphore_wait(lock);", "",
               "semaphore_signal(lock);", ""),
        _first("one-slot-short", "semaphore_buffer.c", "items_put is 1",
               '"room", capacity', '"room", capacity > 1 ? capacity - 1 : 1'),
        _first("spins", "semaphore_buffer.c", SLEEPS, "semaphore_wait(items);",
               "while (semaphore_try_wait(items))\n        thread_yield();"),
        _first("a-mutex-too", "semaphore_buffer.c", "allows only semaphore_",
               'semaphore_create("lock", 1, 0)', 'mutex_create("lock", 0)'),
        _first("if-for-while", "monitor_buffer.c", "times_taken", "while (put == taken)",
               "if (put == taken)"),
        _first("polls-slowly", "monitor_buffer.c", "it_does_not_poll",
               "wait(has_item, lock)", "timed_wait(has_item, lock, SECONDS(1))"),
        _first("one-condition", "monitor_buffer.c", "deadlock", 'condition_create("has_item")',
               "has_room"),
        _first("signals-only-when-empty", "monitor_buffer.c", "deadlock",
               "condition_signal(has_item);", "if (put - taken == 1) condition_signal(has_item);"),
    ],
    "philosophers": [
        _first("left-then-right", "dinner.c", "deadlock", "left < right ?", "1 ?"),
        _first("one-lock", "dinner.c", "no neighbour can eat too", "pick_up(int seat)\n{\n",
               "pick_up(int seat)\n{\n    mutex_lock(forks[0]);\n    return;\n",
               "put_down(int seat)\n{\n",
               "put_down(int seat)\n{\n    mutex_unlock(forks[0]);\n    return;\n"),
        _first("right-for-five-only", "dinner.c", "deadlock", "left < right ?", "seat != 4 ?"),
        _first("too-few-chairs", "dinner.c", "also_at_four", "count;\n\nvoid",
               "count, room;\n\nvoid", "count = seats;",
               'count = seats; room = semaphore_create("room", (seats - 1) / 2 ?: 1, 0);',
               "    int left", "    semaphore_wait(room);\n    int left",
               "mutex_unlock(forks[seat]);", "semaphore_signal(room); mutex_unlock(forks[seat]);"),
        _first("spins", "dinner.c", SLEEPS, "mutex_lock(forks[left < right ? right : left]);",
               "while (mutex_try_lock(forks[left < right ? right : left]))\n        usleep(1000);",
               "#include <interlock.h>", "#include <interlock.h>\n#include <unistd.h>"),
        _second("if-for-while", "dinner.c", "no_neighbour_eats", "while (eating", "if (eating"),
        _second("tells-one-neighbour", "dinner.c", "deadlock",
                "    pthread_cond_signal(&turns[(seat + size - 1) % size]);\n", ""),
        _second("table-is-not-round", "dinner.c", "no_neighbour_eats",
                "eating[(seat + 1) % size] || eating[(seat + size - 1) % size]",
                "eating[seat + 1] || (seat > 0 && eating[seat - 1])"),
    ],
}


def complaint(answer, results):
    """What is amiss with the grade, given as Gradescope's JSON; or None."""
    total = sum(test["max_score"] for test in results["tests"])
    told = "\n".join(f"{test['name']}\n{test['output']}" for test in results["tests"]
                     if test["score"] < test["max_score"])
    if answer == "skeleton":
        is_right = results["score"] * 5 < total and "is not written yet" in told
    elif isinstance(answer, Mistake):
        is_right = results["score"] < total and re.search(answer.feedback, " ".join(told.split()))
    else:
        is_right = results["score"] == total
    return None if is_right else f"it scored {results['score']} of {total}:\n{told}"
