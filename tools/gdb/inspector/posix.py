"""Finds and describes a program's pthread objects. The kernel does not know them, so they are
found by type: in variables, in what those contain, and in what they point to."""

import contextlib
from collections.abc import Iterator
from typing import Any, Optional

import gdb

from . import frames, kernel, locks, programs
from .kernel import Value
from .locks import Lock

KINDS = ("pthread_mutex_t", "pthread_cond_t", "pthread_rwlock_t", "pthread_barrier_t",
         "pthread_spinlock_t", "sem_t")
OWNER_MASK = 0x3fffffff
PRIO_INHERIT = 1

# Bounds on the search. An object beyond them still appears while a thread waits for it.
ELEMENTS_MAX = 256
POINTERS_MAX = 3
FRAMES_MAX = 32


def kind_of(kind: Any) -> Optional[str]:
    while kind.name not in KINDS and kind.code == gdb.TYPE_CODE_TYPEDEF:
        kind = kind.target()
    return kind.name if kind.name in KINDS else None


def futex_waiters(image: Value, addresses: range) -> list[Value]:
    """In the order of the kernel's queues."""
    waiters = [thread for thread in kernel.threads_of(image["process"])
               if kernel.is_blocked(thread) and kernel.futex_of(thread) in addresses
               and (addresses.start in kernel.SHARED or kernel.image_of(thread) == image)]
    queues = {int(thread["wait"]["queue"]): thread["wait"]["queue"] for thread in waiters}
    return [thread for queue in queues.values()
            for thread in kernel.items(queue["waiters"], "thread.queue_link") if thread in waiters]


def _set_holder(lock: Lock, image: Value, thread_id: int) -> None:
    if lock.address not in kernel.SHARED and 0 < thread_id < int(image["id"]):
        lock.remark = f"thread {thread_id} (at the fork)"
    else:
        lock.set_holder_by_id(thread_id)


def describe(item: Value, name: str, image: Value) -> Lock:
    """A thread of `image` must be selected."""
    kind, address = str(kind_of(item.type)), int(item.address)
    lock = Lock(name, kind, address, image["process"],
                waiters=futex_waiters(image, range(address, address + item.type.sizeof)))
    if kind == "pthread_mutex_t":
        _set_holder(lock, image, int(item["word"]) & OWNER_MASK)
        lock.inherits = int(item["protocol"]) == PRIO_INHERIT
    elif kind == "pthread_spinlock_t":
        _set_holder(lock, image, int(item))
    elif kind == "pthread_rwlock_t":
        _set_holder(lock, image, int(item["state"]["word"]) & OWNER_MASK)
        readers = 0 if int(item["state"]["writers_turn"]) else int(item["state"]["readers"])
        if readers and not lock.holder_text():
            lock.remark = f"{readers} reader{'s' * (readers > 1)}"
    elif kind == "pthread_barrier_t":
        lock.count = int(item["count"]) - int(item["state"]["arrived"])
    elif kind == "sem_t":
        lock.count = int(item["state"]["value"])
    return lock


def _leads_to_lock(kind: Any, pointers: int) -> bool:
    if kind_of(kind):
        return True
    kind = kind.strip_typedefs()
    if kind.code == gdb.TYPE_CODE_STRUCT:
        return any(_leads_to_lock(field.type, pointers) for field in kind.fields())
    if kind.code == gdb.TYPE_CODE_PTR:
        return pointers > 0 and _leads_to_lock(kind.target(), pointers - 1)
    return kind.code == gdb.TYPE_CODE_ARRAY and _leads_to_lock(kind.target(), pointers)


def _search(item: Value, name: str, pointers: int) -> Iterator[tuple[str, Value]]:
    """Gives the objects that are exactly so many pointers away."""
    if not _leads_to_lock(item.type, pointers):
        return
    kind = item.type.strip_typedefs()
    if kind_of(item.type):
        if pointers == 0 and item.address is not None:
            yield name, item
    elif kind.code == gdb.TYPE_CODE_STRUCT:
        prefix = f"{name[1:]}->" if name.startswith("*") else f"{name}."
        for field in kind.fields():
            yield from _search(item[field], prefix + field.name if field.name else name, pointers)
    elif kind.code == gdb.TYPE_CODE_ARRAY:
        for index in range(min(kind.range()[1] + 1, ELEMENTS_MAX)):
            yield from _search(item[index], f"{name}[{index}]", pointers)
    else:
        with contextlib.suppress(gdb.error):  # The pointer may not have been set yet.
            if item:
                yield from _search(item.dereference(), f"*{name}", pointers - 1)


def _roots(threads: list[Value]) -> Iterator[tuple[str, Value]]:
    for symbol in locks.variables(programs.objfile()):
        if not frames.is_library(symbol.symtab) and _leads_to_lock(symbol.type, POINTERS_MAX):
            with contextlib.suppress(gdb.error):
                yield symbol.name, symbol.value()
    for thread in threads:
        kernel.select(thread)
        own = filter(frames.is_programs_own, frames.stack())
        for _, frame in zip(range(FRAMES_MAX), own):
            with contextlib.suppress(gdb.error, RuntimeError):
                block = frame.block()
                while not block.is_static:
                    for symbol in block:
                        if ((symbol.is_variable or symbol.is_argument)
                                and _leads_to_lock(symbol.type, POINTERS_MAX)):
                            yield symbol.name, symbol.value(frame)
                    block = block.superblock


def _unnamed(thread: Value) -> Lock:
    """What a thread waits for, from the kernel's knowledge alone."""
    address, kind = kernel.futex_of(thread), kernel.word(kernel.task(thread)["futex_kind"])
    symbol = gdb.execute(f"info symbol {address}", to_string=True)
    name = symbol.partition(" in section")[0] if " in section" in symbol else hex(address)
    lock = Lock(name, kind, address, kernel.process_of(thread),
                waiters=futex_waiters(kernel.image_of(thread), range(address, address + 1)),
                inherits=bool(thread["wait"]["queue"]["inherits"]))
    if kind in ("mutex", "rwlock", "thread"):
        with contextlib.suppress(gdb.MemoryError):
            word = bytes(gdb.selected_inferior().read_memory(address, 4))
            _set_holder(lock, kernel.image_of(thread), int.from_bytes(word, "little") & OWNER_MASK)
    if kind == "thread":
        lock.name = f"the end of {lock.holder_text()}"
    elif kind == "peer":
        lock.name = "another process"
    return lock


def _named(image: Value, threads: list[Value]) -> list[Lock]:
    found: dict[int, Lock] = {}
    roots = list(_roots(threads))
    for pointers in range(POINTERS_MAX + 1):
        for name, root in roots:
            for path, item in _search(root, name, pointers):
                with contextlib.suppress(gdb.error):
                    if int(item.address) not in found:
                        found[int(item.address)] = describe(item, path, image)
    return list(found.values())


def of_process(process: Value) -> list[Lock]:
    """Each object has its most direct name. A join counts as a lock of the kind `thread`."""
    found: dict[tuple[int, int], Lock] = {}

    def add(lock: Lock, image: Value) -> None:
        is_copy = lock.address not in kernel.SHARED and image != process["first"].address
        if is_copy and lock.kind != "thread":
            lock.child = int(image["id"])
            lock.name += f" of process {lock.child}"
        found.setdefault((int(image) if is_copy else 0, lock.address), lock)

    threads = kernel.threads_of(process)
    for image in kernel.images_of(process):
        if own := [thread for thread in threads if kernel.image_of(thread) == image]:
            with programs.visiting(own[0]):
                for lock in _named(image, own):
                    add(lock, image)
    named = {int(waiter) for lock in found.values() for waiter in lock.waiters}
    for thread in threads:
        if kernel.is_blocked(thread) and kernel.futex_of(thread) and int(thread) not in named:
            with programs.visiting(thread):
                add(_unnamed(thread), kernel.image_of(thread))
    return list(found.values())
