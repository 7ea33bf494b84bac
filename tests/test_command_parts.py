"""The parts of the `interlock` command that need no machine: the link, names and reports."""

import re
import subprocess

import pytest

from interlocklib import elf, grub, link, machine, programs
from interlocklib.failure import Failure
from interlocklib.report import Reporter, align
from support import harness
from support.harness import ROOT

EVERY_BYTE = bytes(range(256))


def decode(*pieces):
    decoder = link.Decoder()
    streams = {}
    for piece in pieces:
        for stream, data in decoder.feed(piece):
            streams[stream] = streams.get(stream, b"") + data
    return streams


def test_the_constants_are_those_of_the_headers():
    text = "".join(path.read_text() for path in ROOT.glob("lib/include/interlock/*.h"))
    values = {name: int(value, 0) for name, value in
              re.findall(r"\b([A-Z_]+) +(?:= )?(0x[0-9a-f]+|[1-9]\d*)\b", text)}
    codes = {name[5:]: value for name, value in values.items() if name.startswith("LINK_")}
    assert codes == {name: value for name, value in vars(link).items() if isinstance(value, int)}
    assert machine.CPUS_MAX == values["CPUS_MAX"]
    assert programs.NAME_LENGTH_MAX == values["NAME_SIZE"] - 1


def test_the_link_may_be_cut_anywhere():
    wire = (b"firmware \xfb\x01\xff" + link.GREETING + b"\xf8" + link.encode(EVERY_BYTE)
            + b"\xfd!\xf9error\xfb" + link.encode(b"\xfb"))
    expected = {link.STDOUT: EVERY_BYTE + b"!", link.WANT_INPUT: b"", link.STDERR: b"error",
                link.STATUS: b"\xfb"}
    for cut in range(len(wire)):
        assert decode(wire[:cut], wire[cut:]) == expected
    assert decode(*(bytes([byte]) for byte in wire)) == expected


def test_a_code_cancels_an_unfinished_escape():
    assert decode(link.GREETING + b"\xf8a\xff\xfapanic") == {link.STDOUT: b"a",
                                                             link.REPORT: b"panic"}


@pytest.mark.parametrize("path, name", [
    ("dir/hw-1.c", "hw-1"), ("d\u00eener final.c", "diner_final"), ("a;$b\"'.c", "a__b__"),
    (".arguments.c", "arguments"), ("kernel.c", "program"), ("-.c", "program"),
    ("x" * 50 + ".c", "x" * 31),
])
def test_module_names_are_plain_words(path, name):
    assert programs.module_name(path) == name


def test_a_boot_option_cannot_leave_its_quotes():
    with pytest.raises(Failure, match="boot option"):
        grub.Boot(ROOT, {}, options=['x";halt']).files()


@pytest.mark.parametrize("content", [b"", b"int main;", b"\x7fELF\x02 and no more"])
def test_a_damaged_executable_is_refused(tmp_path, content):
    (tmp_path / "bad.elf").write_bytes(content)
    with pytest.raises(Failure, match="bad.elf"):
        elf.stripped(tmp_path / "bad.elf")


def test_what_grub_gets_is_a_whole_elf_file_without_the_debug_information(tmp_path):
    kernel = harness.build("kernel.elf")
    (tmp_path / "stripped").write_bytes(elf.stripped(kernel))
    before, after = (
        subprocess.run([harness.TREE.tool("readelf"), "--sections", path], check=True,
                       capture_output=True, text=True) for path in (kernel, tmp_path / "stripped"))
    assert ".debug_info" in before.stdout and ".debug_info" not in after.stdout
    assert ".text" in after.stdout and after.stderr == ""


def test_columns_line_up_within_each_run_of_lines():
    assert align("title\n a\tbb\tc\n long\tb\tlast cell\n z\tthe end\nbreak\nx\ty\n") == (
        "title\n a    bb c\n long b  last cell\n z    the end\nbreak\nx y\n")


SOURCE = """\
#include <pthread.h>
#include <semaphore.h>
#include <stddef.h>
struct account { long balance; pthread_mutex_t mutex; };
extern struct account accounts[];
struct account accounts[4];
pthread_mutex_t forks[5];
static volatile int grid[3][4];
struct { char tag; struct { sem_t seats[2]; }; pthread_cond_t changed; } table;
static inline __attribute__((always_inline)) void inner(void)
{
    __asm__ volatile(".globl inside; inside: call pthread_self; .globl after; after:");
    grid[1][1]++;
}
int main(void)
{
    static pthread_mutex_t local;
    inner();
    return pthread_mutex_lock(&local);
}
#define PLACE(name, address) __asm__(".set " #name ", %c0; .size " #name ", 0" : : "i"(address))
void places(void)
{
    PLACE(in_fork, (char *)&forks[3] + 4);
    PLACE(in_account, &accounts[2].mutex);
    PLACE(in_grid, &grid[2][1]);
    PLACE(in_seat, &table.seats[1]);
    PLACE(in_condition, (char *)&table.changed + 8);
}
"""


@pytest.fixture(scope="module", params=["-O0", "-O2"])
def render(request, tmp_path_factory):
    """Renders one mark, in which {symbol} stands for that symbol's address."""
    source = tmp_path_factory.mktemp("report") / "bank.c"
    source.write_text(SOURCE)
    executable = harness.compiled(source, (request.param,))
    table = subprocess.check_output([harness.TREE.tool("nm"), executable], text=True)
    addresses = {name.partition(".")[0]: "0x" + address
                 for address, name in re.findall(r"^(\w+) \w (\S+)$", table, re.MULTILINE)}
    reporter = Reporter({"bank": executable}, harness.TREE.tool_prefix)
    return lambda mark: reporter.render(
        link.MARK_OPEN + mark.format(**addresses) + link.MARK_CLOSE).replace(
            f"{source.parent}/", "")


def test_objects_get_their_c_names(render):
    symbols = ["in_fork", "in_account", "in_grid", "in_seat", "in_condition", "local"]
    assert [render(f"data bank {{{symbol}}}") for symbol in symbols] == [
        "forks[3]", "accounts[2].mutex", "grid[2][1]", "table.seats[1]", "table.changed", "local"]
    assert render("data bank 0x7fff00001000") == "0x7fff00001000"


def test_code_is_placed_in_the_users_file(render):
    assert render("code bank {inside}") == "bank.c:12"
    assert render("code bank {pthread_mutex_lock} 0x0 0x5 {forks} {after}") == "bank.c:12"
    assert re.fullmatch(r"user/libc/\S+:\d+", render("code bank {pthread_mutex_lock}"))
    assert render("frame bank {inside}") == "inner at bank.c:12, inlined in main at bank.c:18"


def test_a_mark_that_cannot_be_resolved_keeps_its_address(render):
    assert render("code bank 0x5") == render("frame bank 0x5") == render("code gone 0x5") == "0x5"
    assert render("nonsense") == "nonsense"


def test_assembly_is_placed_in_a_file_that_exists():
    kernel = harness.build("kernel.elf")
    table = subprocess.check_output([harness.TREE.tool("nm"), kernel], text=True)
    address = re.search(r"^(\w+) \w trap_entry$", table, re.MULTILINE)[1]
    reporter = Reporter({"kernel": kernel}, harness.TREE.tool_prefix)
    text = reporter.render(f"{link.MARK_OPEN}frame kernel {address}{link.MARK_CLOSE}")
    assert (ROOT / re.fullmatch(r"trap_entry at (\S+\.asm):\d+", text)[1]).is_file()
