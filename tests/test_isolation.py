"""No program can bring the kernel down, or leave anything behind in it.

tests/user/warden.c runs programs one after another in one boot. It prints a status only after free
pages, heap blocks, processes, threads and objects are all back where they were.
"""

import errno
import re
import struct

import pytest

from support.cases import GUEST, line_of
from support.harness import Shell, checking_kernel, run
from support.seeded import run_seeded

WARDEN, FAULTS = (GUEST / f"{name}.c" for name in ("warden", "faults"))
KILLED, VANISHING, ODD_STATES, GREEDY, SPINNERS, FORKED = (
    GUEST / f"victims/{name}.c"
    for name in ("killed", "vanishing", "odd_states", "greedy", "spinners", "forked"))
VICTIMS = (KILLED, VANISHING, ODD_STATES, FORKED)

# The first word of a case's name says how it must end.
STATUSES = {"killed": 137, "survives": 0, "traps": 132, "faults": 139}
CASES = [(victim.stem, plain or f"faults_on_{instruction}")
         for victim in VICTIMS for plain, instruction in
         re.findall(r"^(?:CASE\((\w+)\)|FAULTS_ON\((\w+),)", victim.read_text(), re.M)]
ENDINGS = {
    **{f"{victim}:{case}": STATUSES[case.split("_")[0]] for victim, case in CASES
       if case.split("_")[0] in STATUSES and case != "killed_reading"},  # That needs a terminal.
    "faults:recursion": 139,
    "faults:privileged": 139,
    "faults:endless_section": 137,
    "hello": 0,
}


def statuses(output):
    """What the warden printed for each child that it saw to the end."""
    return {name: int(status) for name, status in
            re.findall(r"^== (\S+)\n(?:(?!==).*\n)*?status (-?\d+)$", output, re.M)}


def under_warden(names, programs, memory="1G", checking=True):
    result = run(WARDEN, *names, programs=programs, qemu_extra=["-m", memory], timeout=120,
                 kernel=checking_kernel() if checking else None)
    assert result.status == 0, result.stdout[-1000:] + result.stderr[-3000:]
    return result


@pytest.fixture(scope="module")
def endings():
    return under_warden(ENDINGS, [*VICTIMS, FAULTS, "hello"])


@pytest.mark.parametrize("name", ENDINGS)
def test_it_ends_as_it_should_and_leaks_nothing(endings, name):
    assert statuses(endings.stdout)[name] == ENDINGS[name], \
        endings.stdout.partition(f"== {name}\n")[2].partition("==")[0]


# The stacks of 256 processes are promised 2 GiB. The checking kernel looks at every thread at each
# switch, which is too slow for 2,048 of them.
@pytest.mark.parametrize("things, memory, checking", [
    ("memory memory_under_the_lock_of_files", "48M", True),
    ("threads processes handles", "3G", False)])
def test_running_out_is_an_error_and_never_a_fault(things, memory, checking):
    names = [*(f"greedy:exhausts_{thing}" for thing in things.split()), "hello"]
    result = under_warden(names, [GREEDY, "hello"], memory, checking)
    assert statuses(result.stdout) == dict.fromkeys(names, 0), result.stdout


@pytest.mark.slow
@pytest.mark.parametrize("cpus", [1, 2])
@pytest.mark.parametrize("name, total", [("random_calls", 20_000), ("mixed_operations", 50_000)])
def test_a_slice_of_make_stress(name, total, cpus):
    run_seeded(name, seed=cpus, total=total, cpus=cpus)


@pytest.fixture(scope="module")
def shell():
    with Shell(programs=[WARDEN, KILLED, SPINNERS], kernel=checking_kernel()) as machine:
        yield machine


def test_a_reader_can_be_killed(shell):
    assert statuses(shell.command("warden killed:killed_reading")) == {"killed:killed_reading": 137}


def test_ctrl_c_ends_top_priority_spinners(shell):
    shell.child.sendline("spinners spins_on_every_cpu")
    shell.child.expect_exact("all spin")
    shell.child.send("\x03")
    assert "exit status 130" in shell.wait_for_prompt()
    assert "Hello" in shell.command("hello")


def test_kill_ends_top_priority_spinners(shell):
    started = shell.command("spinners spins_on_every_cpu &")
    if "all spin" not in started:
        shell.child.expect_exact("all spin")
    job = re.search(r"\[(\d+)\]", started)[1]
    assert "exit status 137" in shell.command(f"kill {job}")
    assert "Hello" in shell.command("hello")


@pytest.mark.slow
def test_the_time_limit_ends_top_priority_spinners():
    result = run(SPINNERS, "spins_on_every_cpu", timeout=3, kernel=checking_kernel())
    assert (result.status, result.stdout) == (124, "all spin\n")
    assert result.stderr.count(line_of(SPINNERS, "spin")) == 2, result.stderr


@pytest.mark.slow
def test_a_fork_bomb_gets_eagain_and_the_time_limit_ends_it():
    result = run(FORKED, "forks_for_ever", timeout=8)
    assert (result.status, result.stdout) == (124, "EAGAIN\n"), result.stderr[-3000:]


@pytest.mark.parametrize("cpus", [1, 4])
def test_children_that_outlive_their_parent_finish(cpus):
    result = run(FORKED, "survives_its_parent", cpus=cpus, kernel=checking_kernel())
    assert (result.status, result.stderr) == (0, "")
    assert result.stdout == "child\ngrandchild\nok survives_its_parent\n"


BASE = 0x400000
CODE_OFFSET = 64 + 2 * 56
EXIT_WITH_42 = bytes.fromhex("b801000000" "bf2a000000" "0f05")
SIZE = CODE_OFFSET + len(EXIT_WITH_42)


def executable(identity=b"\x7fELF\2\1\1", kind=2, machine=62, entry=BASE + CODE_OFFSET, table=64,
               entry_size=56, count=2, segment_kind=1, flags=5, offset=0, address=BASE,
               file_size=SIZE, memory_size=SIZE, data_address=BASE + 4096, data_size=4096):
    """A whole program, of a code segment and a data segment, unless a field is spoiled."""
    return (struct.pack("<16sHHIQQQIHHH6x", identity, kind, machine, 1, entry, table, 0, 0, 64,
                        entry_size, count)
            + struct.pack("<II6Q", segment_kind, flags, offset, address, 0, file_size, memory_size,
                          4096)
            + struct.pack("<II6Q", 1, 6, 0, data_address, 0, 0, data_size, 4096) + EXIT_WITH_42)


NOT_STATIC = "it is not a static executable for x86-64"
BAD_TABLE = "its table of segments is damaged"
PAST_THE_END = "a segment runs past the end of the file"
OUTSIDE = "a segment lies outside user memory"
BAD_ENTRY = "its entry point is not in its code"

REFUSED_BY_THE_KERNEL = {
    "big_endian": (executable(identity=b"\x7fELF\2\2\1"), "it is not a 64-bit ELF file"),
    "shared_library": (executable(kind=3), NOT_STATIC),
    "for_arm": (executable(machine=183), NOT_STATIC),
    "no_entry_size": (executable(entry_size=0), BAD_TABLE),
    "table_cut_short": (executable()[:CODE_OFFSET - 8], BAD_TABLE),
    "code_cut_short": (executable()[:-1], PAST_THE_END),
    "offset_wraps": (executable(offset=2**64 - 8), PAST_THE_END),
    "too_much_file": (executable(memory_size=8), "a segment is larger in the file than in memory"),
    "at_null": (executable(address=0), OUTSIDE),
    "in_the_kernel": (executable(data_address=0xffffffff80100000), OUTSIDE),
    "on_the_stack": (executable(data_address=0x7ffffffe0000), OUTSIDE),
    "size_wraps": (executable(data_size=2**64 - 4096), OUTSIDE),
    "overlap": (executable(data_address=BASE + 2048), "two segments share a page"),
    "no_segments": (executable(count=0), BAD_ENTRY),
    "entry_in_data": (executable(entry=BASE + 4096), BAD_ENTRY),
    "entry_in_the_kernel": (executable(entry=0xffffffff80100000), BAD_ENTRY),
    "entry_not_canonical": (executable(entry=2**63 + BASE), BAD_ENTRY),
    "code_not_executable": (executable(flags=4), BAD_ENTRY),
}


def test_the_kernel_refuses_a_malformed_executable(tmp_path):
    images = {**{name: image for name, (image, _) in REFUSED_BY_THE_KERNEL.items()},
              "too_large": executable(data_size=2**46), "sound": executable()}
    for name, image in images.items():
        (tmp_path / f"{name}.elf").write_bytes(image)
    result = under_warden(images, sorted(tmp_path.iterdir()))
    assert statuses(result.stdout) == {**dict.fromkeys(REFUSED_BY_THE_KERNEL, -errno.ENOEXEC),
                                       "too_large": -errno.ENOMEM, "sound": 42}
    assert result.stderr.splitlines() == [f"cannot run {name}: {reason}" for name, (_, reason)
                                          in REFUSED_BY_THE_KERNEL.items()]


@pytest.mark.parametrize("image, reason", [
    (b"", "is not a 64-bit ELF executable"),
    (executable(identity=b"\x7fELF\1\1\1"), "is not a 64-bit ELF executable"),
    (executable()[:40], "is cut short or damaged"),
    (executable(table=2**64 - 8), "is cut short or damaged"),
    (executable(count=65535), "is cut short or damaged"),
    (executable(segment_kind=3), "was built for Linux"),
], ids=["empty", "32-bit", "half-a-header", "table-wraps", "endless-table", "dynamic"])
def test_the_command_refuses_what_it_cannot_even_load(tmp_path, image, reason):
    (tmp_path / "bad.elf").write_bytes(image)
    result = run(tmp_path / "bad.elf")
    assert result.status == 125 and reason in result.stderr, result.stderr
