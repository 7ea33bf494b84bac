"""In an optimized program gcc inlines a mutex's fast paths. Nothing but the speed may show it."""

import re
import subprocess

import pytest

from support import debugging
from support.cases import GUEST, line_of, run_thread_cases
from support.checking import verdict
from support.harness import TREE, compiled, run

SOURCE = GUEST / "inlined_locks.c"
OPTIMIZED = ["-O2"]


def test_the_subject_has_the_instruction_in_its_own_code():
    def locked_instructions(options):
        command = [TREE.tool("objdump"), "--disassemble=count", compiled(SOURCE, options)]
        return subprocess.check_output(command, text=True).count("lock cmpxchg")

    assert locked_instructions(OPTIMIZED) >= 2 and locked_instructions([]) == 0


@pytest.mark.parametrize("name", ["pthread_priorities", "pthread_stale", "pthread_costs"])
def test_every_kind_of_mutex_behaves_as_without(name):
    run_thread_cases(name, cpus=1, options=OPTIMIZED)


def test_it_excludes():
    assert run(SOURCE, 200_000, cpus=4, options=OPTIMIZED).stdout == "800000 800000\n"


def test_a_trace_has_every_hold():
    result = run(SOURCE, 50, options=[*OPTIMIZED, "--stats"])
    for name in ("plain", "inheriting"):
        assert re.search(rf"^ *{name} +mutex +200 ", result.stderr, re.MULTILINE), result.stderr


def test_a_report_gives_the_programs_line():
    assert line_of(SOURCE, "again") in run(SOURCE, 0, options=OPTIMIZED).stderr


def test_gdb_stops_once_at_each_lock():
    transcript = debugging.debug([*OPTIMIZED, "--cpus=1", SOURCE, "--", "3"], [
        "break pthread_mutex_lock", "ignore $bpnum 100", "continue", "info breakpoints"])
    assert "already hit 24 times" in transcript["info breakpoints"]


def test_check_sees_the_calls():
    assert verdict(*OPTIMIZED, str(SOURCE), "--", "0")["finding"] == "deadlock"


def test_a_program_that_defines_the_functions_in_another_file_gets_its_own(tmp_path):
    own = tmp_path / "own.c"
    own.write_text("#include <pthread.h>\n#include <stdio.h>\n"
                   "int pthread_mutex_init(pthread_mutex_t *m, const pthread_mutexattr_t *a)\n"
                   "{ return 0; }\n"
                   "int pthread_mutex_lock(pthread_mutex_t *m) { return putchar('(') < 0; }\n"
                   "int pthread_mutex_unlock(pthread_mutex_t *m) { return putchar(')') < 0; }\n")
    result = run(str(SOURCE), 2, cpus=1, options=[*OPTIMIZED, own])
    assert (result.stdout.count("("), result.stdout.count(")")) == (16, 16)


@pytest.mark.parametrize("kind", ["__inline", "__attribute__((noinline))"])
def test_a_program_may_define_them_in_any_way(tmp_path, kind):
    source = tmp_path / "own.c"
    source.write_text("#include <pthread.h>\n"
                      f"{kind} int pthread_mutex_lock(pthread_mutex_t *m) {{ return 7; }}\n"
                      "int main(void) { return pthread_mutex_lock(0); }\n")
    result = run(source, options=[*OPTIMIZED, "-Werror"])
    assert (result.status, result.stderr) == (7, "")
