"""Teaches gdb to unwind the kernel's assembly, at every instruction.

It reads the instructions, follows what they do to the stack, and has the assembler write that down
as DWARF call frame information, which NASM cannot. An unwinder in Python would not do: gdb refuses
to go from a kernel stack to a lower, user's one, except through what DWARF calls a signal frame.
"""

import re
import struct
from collections.abc import Iterator
from pathlib import Path

import gdb

from . import binutils, kernel

REGISTERS = "rax rbx rcx rdx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15 rip".split()

# The assembler has no directive for an expression. These are from DWARF 4, sections 7.7.1 and
# 7.23, and the register's number is from the System V x86-64 ABI.
EXPRESSION, RSP = 0x10, 7
ADDRESS, LOAD, CONSTANT, DUPLICATE, PICK, ADD = 0x03, 0x06, 0x0c, 0x12, 0x15, 0x22
BRANCH_IF, DIFFERS = 0x28, 0x2e

Row = tuple[int, list[str]]  # From that address on, these directives hold.


def _frame_ends(depth: int) -> str:
    return f".cfi_def_cfa %rsp, {depth}"


def _saved(register: str, below_end: int) -> str:
    return f".cfi_offset %{register}, {-below_end}"


def _unchanged(register: str) -> str:
    return f".cfi_same_value %{register}"


def _instructions(start: int) -> Iterator[tuple[int, str]]:
    """Up to the one that leaves for good."""
    while True:
        instruction = gdb.selected_inferior().architecture().disassemble(start)[0]
        text = " ".join(instruction["asm"].split())
        yield start, text
        if re.match(r"(\S+ )?(ret|iret|sysret|jmp)", text):
            return
        start += instruction["length"]


def _growth(instruction: str) -> int:
    if change := re.fullmatch(r"(add|sub) rsp,(\w+)", instruction):
        return int(change[2], 16) * (1 if change[1] == "sub" else -1)
    return {"push": 8, "pop": -8}.get(instruction.split()[0], 0)


def _slots() -> dict[str, int]:
    """How far below the end of a struct trap_frame each field is."""
    frame = kernel.struct("trap_frame")
    return {field.name: frame.sizeof - field.bitpos // 8 for field in frame.fields()}


def _trap_rules(depth: int) -> list[str]:
    return [_frame_ends(depth), *(_saved(name, slot) if slot <= depth else _unchanged(name)
                                  for name, slot in _slots().items() if name in REGISTERS)]


def _trap_entry() -> Iterator[Row]:
    depth = _slots()["vector"]
    for address, instruction in _instructions(kernel.label("trap_entry")):
        yield address, _trap_rules(depth)
        depth += _growth(instruction)


def _trap_stubs() -> Iterator[Row]:
    for stub in range(kernel.label("trap_stubs"), kernel.label("trap_entry"), 16):
        code = list(_instructions(stub))
        depth = _slots()["vector"] - sum(_growth(instruction) for _, instruction in code)
        for address, instruction in code:
            yield address, _trap_rules(depth)
            depth += _growth(instruction)


def _user_stack_in_processor() -> str:
    """The rule for where this CPU has put the user's rsp. gdb cannot use gs in an expression, so it
    searches `processors` for the thread, which lies at the end of the frame."""
    def add(number: int) -> bytes:
        return struct.pack("<BIB", CONSTANT, number, ADD)

    size = kernel.struct("processor").sizeof
    loop = (add(size) + bytes([DUPLICATE]) + add(kernel.offset("processor.thread"))
            + bytes([LOAD, PICK, 2, DIFFERS]))
    place = (struct.pack("<BQ", ADDRESS, int(kernel.value("processors").address) - size)
             + loop + struct.pack("<Bh", BRANCH_IF, -len(loop) - 3)
             + add(kernel.offset("processor.saved_user_stack")))
    return ".cfi_escape " + ", ".join(map(str, [EXPRESSION, RSP, len(place), *place]))


def _syscall_entry() -> Iterator[Row]:
    """The registers that C keeps are not in the frame. They are wherever C has put them."""
    slots = _slots()
    in_rcx = ".cfi_register %rip, %rcx"
    depth, on_kernel_stack = 0, False
    for address, instruction in _instructions(kernel.label("syscall_entry")):
        if not on_kernel_stack:
            yield address, [_frame_ends(0), in_rcx, _unchanged("rsp")]
        elif depth < slots["rip"]:
            yield address, [_frame_ends(depth), in_rcx, _user_stack_in_processor()]
        else:
            yield address, [_frame_ends(depth), _saved("rip", slots["rip"]),
                            _saved("rsp", slots["rsp"])]
        depth += _growth(instruction)
        on_kernel_stack ^= instruction.startswith("mov rsp,")


def _switch_stacks() -> Iterator[Row]:
    """Both stacks have the same shape, so the switch itself changes no rule."""
    depth, rules = 8, [_saved("rip", 8)]
    for address, instruction in _instructions(kernel.label("switch_stacks")):
        yield address, [_frame_ends(depth), *rules]
        depth += _growth(instruction)
        if _growth(instruction):
            register = instruction.split()[1]
            rules.append(_saved(register, depth) if _growth(instruction) > 0
                         else _unchanged(register))


def write_symbol_file(path: Path) -> None:
    """Writes a file for add-symbol-file. Its section `.kernel` has the kernel's addresses, but
    takes up no memory, so that gdb reads no code from it. gdb insists on a `.text`."""
    tables = sorted((list(rows), is_signal_frame) for rows, is_signal_frame in (
        (_trap_stubs(), True), (_trap_entry(), True), (_syscall_entry(), True),
        (_switch_stacks(), False)))
    base = tables[0][0][0][0]
    lines = [".cfi_sections .debug_frame", ".text", "nop", '.section .kernel, ""']
    for rows, is_signal_frame in tables:
        lines += [f".org {rows[0][0] - base}", ".cfi_startproc simple"]
        lines += [".cfi_signal_frame"] if is_signal_frame else []
        for address, rules in rows:
            lines += [f".org {address - base}", *rules]
        lines += [".skip 1", ".cfi_endproc"]

    draft = str(path.with_suffix(".o"))
    binutils.run("as", "--64", "-o", draft, text="\n".join(lines) + "\n")
    binutils.run("ld", "-m", "elf_x86_64", "-e", "0", "-Ttext=1",
                 f"--section-start=.kernel={base:#x}", draft, "-o", str(path))
