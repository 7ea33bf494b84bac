"""Compilers that differ from this machine's: stand-ins for other distributions and versions."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from interlocklib import compiler
from interlocklib.explore.check.compile import TARGETS as CHECK_TARGETS
from interlocklib.explore.judge import optimization
from interlocklib.explore.judge.compile import TARGETS as JUDGE_TARGETS
from interlocklib.tree import TOOL_PREFIXES
from support import harness, unseen_locks
from support.harness import TREE
from test_build import Toy

BINUTILS = "as ld ar nm objcopy readelf addr2line".split()

# Ubuntu's gcc hardens whatever does not ask for something else.
HARDENING = """\
*cc1:
+ %{!fno-stack-protector:-fstack-protector-strong} %{!fcf-protection*:-fcf-protection} \
%{!fno-stack-clash-protection:-fstack-clash-protection} -Wformat -Wformat-security \
%{!U_FORTIFY_SOURCE:-D_FORTIFY_SOURCE=3}

"""

RACE = """\
#include <pthread.h>
int count;
void *add(void *unused) { char room[64] = ""; count += room[0] + 1; return unused; }
int main(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, add, NULL);
    add(NULL);
    return pthread_join(thread, NULL);
}
"""


class Host:
    """An installed Interlock on a machine whose PATH has only what a test puts there."""

    def __init__(self, root):
        harness.build("kernel.elf", "loader/core.img", *JUDGE_TARGETS, *CHECK_TARGETS)
        self.root = root
        self.bin = root / "bin"
        self.bin.mkdir()
        self.build = root / "build"
        self.build.mkdir()
        for path in harness.BUILD.iterdir():
            if path.name != "settings":
                (self.build / path.name).symlink_to(path)
        (self.build / "settings").write_text("".join(
            f"{name}={TREE.settings()[name]}\n" for name in ("USER_FLAGS", "LINK_FLAGS")))
        for name in BINUTILS:
            self.add(name, TREE.tool(name))
        self.add("qemu-system-x86_64", "qemu-system-x86_64")

    def add(self, name, real):
        (self.bin / name).symlink_to(shutil.which(real))

    def add_gcc(self, name="gcc", before="", more=""):
        """`before` is shell that runs first, and `more` are options that come last."""
        (self.bin / name).write_text(
            f'#!/bin/sh\n{before}\nexec "{shutil.which(TREE.tool("gcc"))}" "$@" {more}\n')
        (self.bin / name).chmod(0o755)

    def interlock(self, command, text, *words):
        (self.root / "hw.c").write_text(text)
        variables = {**harness.environment(), "PATH": str(self.bin),
                     "INTERLOCK_BUILD": str(self.build)}
        variables.pop("TOOLPREFIX", None)
        return harness.interlock(command, "hw.c", *words, cwd=self.root, env=variables)

    def judge(self, text):
        result = self.interlock("judge", text, "--json", "--states=20000")
        assert result.stdout, result.stderr
        return json.loads(result.stdout), result.stderr

    def require_every_command(self):
        result = self.interlock("run", RACE)
        assert (result.status, result.stderr) == (0, "")
        result = self.interlock("check", RACE)
        assert (result.status, result.stderr) == (1, "")
        assert result.stdout.startswith("race") and "hw.c:3" in result.stdout
        result = self.interlock("judge", unseen_locks.peterson())
        assert (result.status, result.stderr) == (0, "")


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path)


@pytest.mark.slow
def test_ubuntus_defaults(host):
    (host.root / "specs").write_text(HARDENING)
    host.add_gcc(more=f'-specs="{host.root}/specs"')
    listing = subprocess.run([host.bin / "gcc", "-S", "-x", "c", "-", "-o", "-"], check=True,
                             input="int f(int i) { char room[64] = {1}; return room[i]; }",
                             capture_output=True, text=True).stdout
    assert "__stack_chk_fail" in listing and "endbr64" in listing
    host.require_every_command()


@pytest.mark.slow
def test_archs_names_in_an_installed_tree(host):
    host.add_gcc("x86_64-linux-gnu-gcc")
    host.add_gcc()
    host.require_every_command()


@pytest.mark.slow
def test_archs_names_in_a_checkout(host):
    host.add_gcc("x86_64-linux-gnu-gcc")
    (host.bin / "python3").symlink_to(sys.executable)
    for folder in os.get_exec_path():
        for name in os.listdir(folder) if os.path.isdir(folder) else ():
            if not name.startswith(TOOL_PREFIXES) and not os.path.lexists(host.bin / name):
                (host.bin / name).symlink_to(os.path.join(folder, name))
    toy = Toy(host.root / "checkout")
    result = toy.attempt("V=1", "kernel", "programs", PATH=str(host.bin))
    assert result.returncode == 0, result.stderr
    commands = {line.split()[0] for line in result.stdout.splitlines()}
    assert {"x86_64-linux-gnu-gcc", "ld"} <= commands


def test_a_gcc_without_its_assembler_is_not_called_a_missing_header(host):
    host.add_gcc(before="""case "$*" in *" -c "*)
        echo "gcc: fatal error: cannot execute 'as': posix_spawnp: No such file or directory" >&2
        exit 1 ;; esac""")
    result = host.interlock("run", RACE)
    assert result.status == 125 and "header" not in result.stderr
    assert "gcc cannot compile even an empty file" in result.stderr.splitlines()[-1]


# The judge and gcc's optimizer.

@pytest.mark.slow
def test_this_gcc_leaves_every_access_of_the_witness_in_its_place():
    harness.build(*JUDGE_TARGETS)
    result = harness.interlock("judge", "tas", env=harness.environment())
    assert (result.status, result.stderr) == (1, "")


@pytest.mark.slow
def test_the_judge_does_without_an_option_that_gcc_has_dropped(host):
    host.add_gcc(before='case "$*" in *-fno-tree-slsr* | *tree-ifcombine*) exit 1 ;; esac')
    verdict, _ = host.judge(unseen_locks.peterson())
    assert verdict["mutual_exclusion"] and verdict["bounded_waiting"] and verdict["exhaustive"]


@pytest.mark.slow
@pytest.mark.parametrize("passes", [
    "-ftree-fre", "-ftree-pre", "-ftree-dse", "-ftree-dominator-opts", "-ftree-sink",
    "-ftree-loop-optimize -ftree-loop-im -ftree-ch", "-fipa-reference-addressable",
])
def test_a_gcc_that_merges_or_moves_accesses_is_noticed_and_gives_no_wrong_verdict(host, passes):
    host.add_gcc(more=passes)
    verdict, warnings = host.judge(unseen_locks.peterson())
    assert f"moves accesses to memory, such as those at {optimization.WITNESS}:" in warnings
    assert [verdict[name] for name in ("mutual_exclusion", "progress", "starvation_free",
                                       "bounded_waiting", "exhaustive")] == [True] * 5


@pytest.mark.slow
def test_a_gcc_that_always_optimizes_gets_no_verdict(host):
    host.add_gcc(more="-O2 -ftree-fre")
    result = host.interlock("judge", unseen_locks.peterson())
    assert (result.status, result.stdout) == (125, "")
    assert "no verdict can be trusted" in result.stderr


# Dialects.

@pytest.fixture
def interlock(tmp_path):
    harness.build(*compiler.ARCHIVES, *JUDGE_TARGETS, *CHECK_TARGETS)

    def call(command, *words, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.c").write_text(text)
        return harness.interlock(command, *words, *(f"{name}.c" for name in files), cwd=tmp_path,
                                 env=harness.environment())
    return call


def test_what_gcc_14_made_errors_stay_warnings(interlock):
    result = interlock("run", hw="""\
        #include <pthread.h>
        void *work(void *p) { if (!p) return; return p; }
        void rest(void) { return 1; }
        void unused(number);
        twice(n) { return 2 * n; }
        int main(void) {
            pthread_t thread;
            char *letter = 3;
            pthread_create(&thread, 0, work, 0);
            pthread_create(&thread, 0, rest, 0);
            return twice(abs(letter));
        }""")
    assert result.status == 6 and "error" not in result.stderr, result.stderr
    for line in (2, 3, 4, 5, 8, 10, 11):
        assert any(f"hw.c:{line}:" in row and "warning" in row for row in result.stderr.split("\n"))


C23 = """\
thread_local bool flag = true;
alignas(16) int *nothing = nullptr;
static_assert(alignof(int) == 4);
int old(void);
int main(void) { while (true) return flag && !nothing ? old() : false; }
"""


@pytest.mark.parametrize("own", [
    "typedef int bool; enum { false, true };", "typedef enum { false, true } bool;",
    "#define bool char\n#define true 1", "#include <stdbool.h>"])
def test_old_and_new_files_build_together_with_no_option(interlock, own):
    result = interlock("run", new=C23, old=own + "\nint old(void) { bool b = true; return b + 6; }")
    assert (result.status, result.stderr) == (7, "")


@pytest.mark.parametrize("option, status", [
    ("-std=c23", 7), ("-std=gnu23", 7), ("-std=c2x", 7), ("-std=c11", 125)])
def test_a_dialect_that_is_asked_for_is_kept(interlock, option, status):
    assert interlock("run", option, new=C23, old="int old(void) { return 7; }").status == status


@pytest.mark.parametrize("start", ["", "typedef int bool; enum { false, true };"])
def test_the_errors_are_those_of_the_authors_dialect(interlock, start):
    result = interlock("run", hw=start + "\nbool done = false;\nint main(void) { return dome; }")
    errors = [line for line in result.stderr.splitlines() if "error: " in line]
    assert result.status == 125 and len(errors) == 1 and "dome" in errors[0]


def test_a_call_that_interlock_lacks_is_named_in_c23_too(interlock):
    result = interlock("run", hw="""\
        #include <signal.h>
        #include <stdlib.h>
        int main(void) { bool found = system("ls"); return found + sigwait(0, 0); }""")
    assert "lacks system()" in result.stderr and "lacks sigwait()" in result.stderr


@pytest.mark.slow
def test_check_and_judge_take_c23_too(interlock):
    result = interlock("check", hw=RACE.replace("int count;", "int count; bool unused = true;")
                       .replace("return unused;", '__asm__("incl %eax"); return nullptr;'))
    assert result.status == 1 and result.stdout.startswith("race")
    assert "hw.c:3: the search cannot see what inline assembly" in result.stderr
    lock = unseen_locks.peterson("", "bool flag[2] = {false}; int turn;", "usleep(1);")
    result = interlock("judge", hw=lock.replace("#include <stdbool.h>", ""))
    assert (result.status, result.stderr) == (0, "")


def test_any_type_may_stand_in_a_prototype(interlock):
    result = interlock("run", "-w", hw="""\
        int first(int __attribute__((vector_size(16))) four) { return four[0]; }
        typedef void nothing;
        nothing main(void) { first((int __attribute__((vector_size(16)))){5}); }""")
    assert (result.status, result.stderr) == (0, "")
