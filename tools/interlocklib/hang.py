"""The report on a kernel that has stopped answering: where each CPU is, and its spinlocks.

QEMU gives registers and memory, and the kernel's debug information says what lies where. The names
that this file needs from the kernel are `cpus`, `awaited_spinlocks` and `struct spinlock`.
"""

from collections.abc import Iterator
from typing import NamedTuple, Optional

from . import link
from .machine import Machine
from .monitor import Monitor, NoAnswer
from .report import Reporter
from .symbols import Symbols

WORD = 8
KERNEL_HALF = 1 << 63
USER_RING = 3
FLAGS_INTERRUPTS = 1 << 9
FRAMES_MAX = 12
NAME_MAX = 32


def report(machine: Machine, reporter: Reporter) -> str:
    """Stops the machine for good. Gives whole lines, or none if no CPU has reached the kernel."""
    machine.stop_reading()
    try:
        with machine.listener.stop_machine() as monitor:
            lines = list(_describe_machine(monitor, reporter))
    except NoAnswer as error:
        return f"QEMU could not say where the CPUs are: {error}\n"
    return reporter.render("".join(f"{line}\n" for line in lines))


def _describe_machine(monitor: Monitor, reporter: Reporter) -> Iterator[str]:
    registers = {cpu: monitor.registers(cpu) for cpu in monitor.cpus}
    started = [cpu for cpu, its in registers.items()
               if its.get("RIP", 0) >= KERNEL_HALF or its.get("CPL") == USER_RING]
    if not started:
        return
    # Every address space has the kernel in it, so any of these CPUs can read for all.
    spinlocks = Spinlocks(Memory(monitor, started[0]), reporter.symbols["kernel"], started)
    # With several programs, an address does not say whose it is.
    programs = [name for name in reporter.symbols if name != "kernel"]
    program = programs[0] if len(programs) == 1 else "unknown"

    for cpu in monitor.cpus:
        if cpu not in started:
            yield f"CPU {cpu} has not entered the kernel"
            continue
        yield f"CPU {cpu} {_activity(registers[cpu])}"
        yield from (f"  {line}" for line in spinlocks.describe(cpu))
        for address in _calls(Memory(monitor, cpu), registers[cpu]):
            yield f"    {_frame('kernel' if address >= KERNEL_HALF else program, address)}"
    yield "Look first at a CPU that holds a spinlock, and then at one that has interrupts off."


def _activity(registers: dict[str, int]) -> str:
    where = ("is halted" if registers.get("HLT") else
             "runs a program" if registers.get("CPL") == USER_RING else "runs the kernel")
    return f"{where}, with interrupts {'on' if registers['RFL'] & FLAGS_INTERRUPTS else 'off'}"


def _frame(executable: str, address: int) -> str:
    return f"{link.MARK_OPEN}frame {executable} {address:#x}{link.MARK_CLOSE}"


class Memory(NamedTuple):
    """What one CPU sees. Whatever is not mapped reads as zero."""
    monitor: Monitor
    cpu: int

    def word(self, address: int) -> int:
        return int.from_bytes(self.monitor.read(self.cpu, address, WORD), "little")

    def string(self, address: int) -> str:
        text = self.monitor.read(self.cpu, address, NAME_MAX).partition(b"\0")[0]
        return "".join(filter(str.isprintable, text.decode(errors="replace")))


def _calls(memory: Memory, registers: dict[str, int]) -> Iterator[int]:
    """The present instruction, and then the calls that led to it in the same ring."""
    yield registers["RIP"]
    in_kernel = registers["RIP"] >= KERNEL_HALF
    frame = registers["RBP"]  # It points to the caller's RBP, and the return address follows that.
    for _ in range(FRAMES_MAX):
        return_address = memory.word(frame + WORD)
        if not return_address or (return_address >= KERNEL_HALF) != in_kernel:
            return
        yield return_address - 1  # Back inside the call instruction.
        frame = memory.word(frame)


class Spinlock(NamedTuple):
    name: str
    holder: int  # The address of a struct cpu, or 0.
    taken_at: int


class Spinlocks:
    """The static ones, and any other that a CPU waits for. Knows none if the symbols are gone."""

    def __init__(self, memory: Memory, kernel: Symbols, cpus: list[int]) -> None:
        self._cpu_at: dict[int, int] = {}
        self._awaited: dict[int, int] = {}
        self._locks: dict[int, Spinlock] = {}

        cpu_array, awaited_array = map(kernel.find_object, ("cpus", "awaited_spinlocks"))
        cpu_layout, lock_layout = map(kernel.layout, ("cpu", "spinlock"))
        if not (cpu_array and cpu_layout and lock_layout
                and set(Spinlock._fields) <= set(lock_layout.offsets)):
            return
        self._cpu_at = {cpu_array + cpu * cpu_layout.size: cpu for cpu in cpus}
        if awaited_array:
            self._awaited = {cpu: memory.word(awaited_array + cpu * WORD) for cpu in cpus}
        for address in filter(None, [*kernel.instances("spinlock"), *self._awaited.values()]):
            name, holder, taken_at = (memory.word(address + lock_layout.offsets[field])
                                      for field in Spinlock._fields)
            self._locks[address] = Spinlock(memory.string(name), holder, taken_at)

    def describe(self, cpu: int) -> Iterator[str]:
        for lock in self._locks.values():
            if self._holder(lock) == cpu:
                where = f", taken in {_frame('kernel', lock.taken_at - 1)}" if lock.taken_at else ""
                yield f'holds spinlock "{lock.name}"{where}'
        if awaited := self._locks.get(self._awaited.get(cpu, 0)):
            yield f'waits for spinlock "{awaited.name}", {self._state(awaited)}'

    def _holder(self, lock: Spinlock) -> Optional[int]:
        return self._cpu_at.get(lock.holder)

    def _state(self, lock: Spinlock) -> str:
        if self._holder(lock) is not None:
            return f"which CPU {self._holder(lock)} holds"
        return f"whose holder {lock.holder:#x} is no CPU" if lock.holder else "which is free"
