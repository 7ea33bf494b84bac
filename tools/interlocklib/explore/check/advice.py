"""What to do about a race or a deadlock, which depends on what the threads did around it."""

from collections.abc import Sequence
from typing import Optional

from . import findings, steps
from .names import Names
from .records import Event, Records

# gcc's numbers for the memory orders.
RELAXED, RELEASE = 0, 3

Held = dict[int, Event]  # By the lock's address, the step that took it.


def on_race(first: Event, second: Event, records: Records, names: Names) -> str:
    pair = first, second
    if any(event.action == "create" for event in pair):
        return ("pthread_create stores the new thread's id there. Give each thread a pthread_t of "
                "its own, and let others read it only once the call has returned.")
    if any(event.action == "free" for event in pair):
        return "Free a block only when no other thread can still reach it: join them first."
    if advice := _on_argument(pair, records, names):
        return advice
    if names.is_volatile(second.address):
        return ("`volatile` neither makes an access atomic nor orders it. Use a lock. To check a "
                "lock algorithm that races by design, add --no-races.")
    # What the threads hold is known only from the beginning.
    is_whole = (records.first_shown or 0) <= 1
    return (_on_flag(first, second, records.steps, names)
            or is_whole and _on_locks(pair, records.steps, names)
            or "Hold one lock at both places, from each read to the write that depends on it. If "
            "one thread is meant to finish first, join it: a sleep orders nothing.")


def _on_argument(pair: Sequence[Event], records: Records, names: Names) -> Optional[str]:
    """A write that comes after a pthread_create, and stands above it, is in a loop with it."""
    for write, use in (pair, pair[::-1]):
        argument = records.arguments.get(use.thread)
        creation = next((event for event in records.steps if event.action == "create"
                         and event.value.value + 1 == use.thread), None)
        if not (argument and creation and write.writes and write.thread == creation.thread
                and write.index > creation.index and names.same_variable(argument, use.address)):
            continue
        (file, line), (same_file, later_line) = names.line(write.pc), names.line(creation.pc)
        if file == same_file and line and later_line and line <= later_line:
            return (f"Thread {use.thread} was given the address of {names.whole(argument)}, which "
                    f"the loop goes on to change. {LOOP_VARIABLE}")
    return None


LOOP_VARIABLE = ("Pass the value itself, or give each thread a variable of its own that outlives "
                 "it, such as an element of an array. A lock would not help.")


def _on_flag(first: Event, second: Event, events: Sequence[Event], names: Names) -> Optional[str]:
    atomics = [event for event in events if event.action in steps.ACCESSES
               and event.kind == steps.ATOMIC and first.index < event.index < second.index]
    for store in (event for event in atomics if event.thread == first.thread and event.writes):
        for load in atomics:
            if (load.thread == second.thread and load.action != "write" and load.index > store.index
                    and load.address.value == store.address.value
                    and (store.order < RELEASE or load.order in (RELAXED, RELEASE))):
                return (f"Thread {second.thread} did see what thread {first.thread} stored in "
                        f"{names.variable(store.address)}, but a relaxed access orders nothing "
                        f"else. Store it with memory_order_release at {names.place(store.pc)}, and "
                        f"load it with memory_order_acquire at {names.place(load.pc)}.")
    return None


def _on_locks(pair: Sequence[Event], events: Sequence[Event], names: Names) -> Optional[str]:
    def listed(held: Held) -> str:
        return " and ".join(names.variable(taking.address) for taking in held.values())

    first, second = pair
    held, also_held = (_held_at(event, events) for event in pair)
    for taking in (held[address] for address in held if address in also_held):
        lock = names.variable(taking.address)
        if taking.kind == steps.RWLOCK:
            return (f"Both threads hold {lock} for reading, which lets them in together. Take it "
                    "for writing where the variable is written.")
        if taking.kind == steps.SEMAPHORE:
            return (f"Both threads are past {lock}, which has had more than one unit. As a lock it "
                    "must start at 1, and be posted once for each wait.")
        return f"Both threads hold {lock}, so it was unlocked or initialized again in between."

    held, also_held = ({address: taking for address, taking in each.items()
                        if taking.kind != steps.SEMAPHORE or taking.value.value == 0}
                       for each in (held, also_held))
    if held and also_held:
        return (f"The two threads hold different locks: thread {first.thread} holds "
                f"{listed(held)}, and thread {second.thread} holds {listed(also_held)}. Only one "
                "lock that both use keeps them apart.")
    if held or also_held:
        holder, other = pair if held else pair[::-1]
        return (f"Thread {holder.thread} holds {listed(held or also_held)}, and thread "
                f"{other.thread} holds no lock. Take it at {names.place(other.pc)} too.")
    return None


def _held_at(access: Event, events: Sequence[Event]) -> Held:
    """A semaphore counts unless some thread posts it without having taken it."""
    held: dict[int, Held] = {}
    at_access: Held = {}
    signals = set()
    for event in events:
        own = held.setdefault(event.thread, {})
        if event.index == access.index:
            at_access = dict(own)
        elif event.action.startswith("acquire") and event.result in (0, steps.OWNER_DIED):
            own[event.address.value] = event
        elif event.action == "release" and not own.pop(event.address.value, None):
            signals.update([event.address.value] if event.kind == steps.SEMAPHORE else [])
    return {address: taking for address, taking in at_access.items() if address not in signals}


def on_deadlock(events: Sequence[Event], records: Records, lost_a_signal: bool) -> str:
    waits = [event for event in records.stuck["waits"] if event.action != "join"]
    holders = {event.thread: records.holder(event) for event in waits}
    for wait in waits:
        actions = [event.action for event in events if event.address == wait.address
                   and event.action not in steps.ACCESSES]
        if "init" in actions[1:] and actions[actions.index("init", 1) - 1] != "destroy":
            return findings.LATE_INIT_ADVICE
        if wait.result and holders.get(holders[wait.thread] or 0) == wait.thread:
            return findings.NESTED_READ_ADVICE
    for event in waits:
        holder = holders[event.thread]
        if holder and event.kind != steps.SEMAPHORE:
            if holder == event.thread:
                return findings.RELOCK_ADVICE
            if not records.threads[holder].is_live:
                return findings.HOLDER_ENDED_ADVICE
        for _ in waits:
            if holder and holder != event.thread and holders.get(holder) == event.thread:
                return findings.LOCK_CYCLE_ADVICE
            holder = holders.get(holder or 0)
    if lost_a_signal and any(event.kind == steps.CONDITION for event in waits):
        return findings.LOST_WAKEUP_ADVICE
    stuck = {event.thread for event in records.stuck["waits"]}
    if any(holder in stuck - {thread} for thread, holder in holders.items()):
        return findings.HELD_WHILE_WAITING_ADVICE
    return findings.WAITING_ADVICE
