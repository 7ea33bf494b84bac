"""Teaches gdb to unwind the kernel's assembly, at every instruction.

It reads the instructions, follows what they do to the stack, and writes that down as DWARF call
frame information. An unwinder in Python would not do: gdb refuses to go from a kernel stack to a
lower, user's one, except through what DWARF calls a signal frame.
"""

import re
import struct
from collections.abc import Iterator

import gdb

from . import kernel

# DWARF's numbers for the registers (System V x86-64 ABI, "DWARF Register Number Mapping").
NUMBERS = {name: number for number, name in enumerate(
    "rax rdx rcx rbx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15 rip".split())}

# DWARF 4, sections 7.7.1 and 7.23.
SET_LOCATION, SAME_VALUE, IN_REGISTER, DEFINE_FRAME, EXPRESSION, OFFSET = 1, 8, 9, 12, 16, 0x80
ADDRESS, LOAD, DUPLICATE, PICK, ADD, BRANCH_IF, DIFFERS = 0x03, 0x06, 0x12, 0x15, 0x23, 0x28, 0x2e

Row = tuple[int, bytes]  # From that address on, these rules hold.


def _number(value: int) -> bytes:
    return bytes([value]) if value < 0x80 else bytes([value & 0x7f | 0x80]) + _number(value >> 7)


def _frame_ends(depth: int) -> bytes:
    return bytes([DEFINE_FRAME, NUMBERS["rsp"]]) + _number(depth)


def _saved(register: str, below_end: int) -> bytes:
    return bytes([OFFSET | NUMBERS[register]]) + _number(below_end // 8)


def _unchanged(register: str) -> bytes:
    return bytes([SAME_VALUE, NUMBERS[register]])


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


def _trap_rules(depth: int) -> bytes:
    return _frame_ends(depth) + b"".join(
        _saved(name, slot) if slot <= depth else _unchanged(name)
        for name, slot in _slots().items() if name in NUMBERS)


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


def _saved_user_stack() -> bytes:
    """An expression for where this CPU has put the user's rsp. gdb cannot use gs in one, so it
    searches `processors` for the thread, which lies at the end of the frame."""
    size = kernel.struct("processor").sizeof
    loop = (bytes([ADD]) + _number(size) + bytes([DUPLICATE, ADD])
            + _number(kernel.offset("processor.thread")) + bytes([LOAD, PICK, 2, DIFFERS]))
    return (struct.pack("<BQ", ADDRESS, int(kernel.value("processors").address) - size)
            + loop + struct.pack("<Bh", BRANCH_IF, -len(loop) - 3)
            + bytes([ADD]) + _number(kernel.offset("processor.saved_user_stack")))


def _syscall_entry() -> Iterator[Row]:
    """The registers that C keeps are not in the frame. They are wherever C has put them."""
    slots = _slots()
    in_rcx = bytes([IN_REGISTER, NUMBERS["rip"], NUMBERS["rcx"]])
    place = _saved_user_stack()
    in_processor = bytes([EXPRESSION, NUMBERS["rsp"], len(place)]) + place
    depth, on_kernel_stack = 0, False
    for address, instruction in _instructions(kernel.label("syscall_entry")):
        if not on_kernel_stack:
            yield address, _frame_ends(0) + in_rcx + _unchanged("rsp")
        elif depth < slots["rip"]:
            yield address, _frame_ends(depth) + in_rcx + in_processor
        else:
            yield address, (_frame_ends(depth) + _saved("rip", slots["rip"])
                            + _saved("rsp", slots["rsp"]))
        depth += _growth(instruction)
        on_kernel_stack ^= instruction.startswith("mov rsp,")


def _switch_stacks() -> Iterator[Row]:
    """Both stacks have the same shape, so the switch itself changes no rule."""
    depth, rules = 8, _saved("rip", 8)
    for address, instruction in _instructions(kernel.label("switch_stacks")):
        yield address, _frame_ends(depth) + rules
        depth += _growth(instruction)
        if _growth(instruction):
            register = instruction.split()[1]
            rules += _saved(register, depth) if _growth(instruction) > 0 else _unchanged(register)


def _record(body: bytes) -> bytes:
    body += bytes(-(len(body) + 4) % 8)
    return struct.pack("<I", len(body)) + body


def _debug_frame() -> bytes:
    section = b""
    for rows, is_signal_frame in ((_trap_stubs(), True), (_trap_entry(), True),
                                  (_syscall_entry(), True), (_switch_stacks(), False)):
        table = list(rows)
        start, end = table[0][0], table[-1][0] + 1
        common = len(section)
        # Version 1; code counts in bytes and data in -8s; the column of the return address.
        section += _record(b"\xff\xff\xff\xff\x01" + (b"zS" if is_signal_frame else b"z")
                           + bytes([0, 1, 0x78, NUMBERS["rip"], 0]))
        section += _record(struct.pack("<IQQB", common, start, end - start, 0) + b"".join(
            struct.pack("<BQ", SET_LOCATION, address) + rules for address, rules in table))
    return section


def object_file() -> bytes:
    """An ELF file with nothing in it but .debug_frame, for add-symbol-file."""
    names, frames = b"\0.shstrtab\0.debug_frame\0.text\0", _debug_frame()
    header, section = struct.Struct("<16sHHIQQQIHHHHHH"), struct.Struct("<IIQQQQIIQQ")
    start = header.size + 4 * section.size
    return b"".join([
        header.pack(b"\x7fELF\2\1\1", 2, 62, 1, 0, 0, header.size, 0, header.size, 0, 0,
                    section.size, 4, 1),
        bytes(section.size),
        section.pack(names.index(b".shstrtab"), 3, 0, 0, start, len(names), 0, 0, 1, 0),
        section.pack(names.index(b".debug_frame"), 1, 0, 0, start + len(names), len(frames), 0, 0,
                     1, 0),
        section.pack(names.index(b".text"), 8, 6, 0, start, 0, 0, 0, 1, 0),
        names, frames])
