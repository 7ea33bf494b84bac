"""Compiles a lock, and links it with the search.

Unoptimized code would keep every spin counter, and optimized code would hoist a plain variable out
of its loop. So gcc optimizes with all passes off but those in KEPT, which remove what is useless
from local variables and leave each access to shared memory where the source has it.
"""

import functools
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import compiler
from ..explore.guest import HOOK_OPTIONS
from ..failure import Failure
from ..tree import ROOT, Tree
from . import assembly, source

ARCHIVE = "libjudge.a"
PRELUDE = ROOT / "user/explore/judge/prelude.h"
SECTIONS = ("entry_section", "exit_section")

KEPT = {"tree-dce", "tree-ccp", "tree-copy-prop", "tree-forwprop", "tree-coalesce-vars", "inline",
        "early-inlining", "inline-functions", "inline-small-functions", "guess-branch-probability",
        "inline-functions-called-once", "toplevel-reorder", "unit-at-a-time", "short-enums",
        "plt", "reg-struct-return"}

CODE_OPTIONS = (
    "-w", "-fno-builtin", "-fgnu89-inline", "-fno-common", "--param=early-inlining-insns=200",
    # These passes are in no list. Unrolling a loop also feeds its stores to its loads.
    "-fdisable-tree-cunrolli", "-fdisable-tree-cunroll", "-fdisable-tree-ifcombine",
    "-fno-tree-cselim",
    # A loop that counts to some number ends, whatever the number. This lets gcc prove it.
    "-faggressive-loop-optimizations",
    *HOOK_OPTIONS, "-fsanitize-coverage=trace-pc",
    "-fsanitize=bounds,integer-divide-by-zero", "-fno-sanitize-recover=all",
    # These keep all that a thread remembers in its stack, in a form that stack.py can read.
    *(f"-ffixed-{register}" for register in ("rbx", "r12", "r13", "r14", "r15")),
    "-fno-omit-frame-pointer", "-mno-red-zone", "-fno-stack-clash-protection", "-fverbose-asm",
    "-mno-tls-direct-seg-refs", "-ftls-model=local-exec",
)


def build_lock(tree: Tree, path: str, options: Sequence[str], output: Path) -> None:
    """ARCHIVE and compiler.ARCHIVES must be up to date."""
    gcc = compiler.gcc_command(tree, [path], options)
    target = output.with_suffix(".o")
    compiler.compile_file([*gcc, "-fsyntax-only"], path, target)
    prototypes = os.fsdecode(target.with_suffix(".prototypes").read_bytes())
    defined = set(re.findall(r"F \*/ [^(]*?(\w+) \(", prototypes))
    for name in SECTIONS:
        if name not in defined:
            raise Failure(f"{path} does not define {name}; a lock needs "
                          "`void entry_section(int self)` and `void exit_section(int self)`")
        if not re.search(rf"F \*/ [^(]*\b{name} \((?!void\))[^,*()]+\)", prototypes):
            raise Failure(f"{path}: {name} must take one argument, the thread's number: "
                          f"`void {name}(int self)`")

    named = ["-dumpbase", target.stem]
    text = _run([*gcc, *named, "-w", "-E", "-include", str(PRELUDE), "-x", "c",
                 os.path.abspath(path)], "", path)
    rewriter = source.Rewriter(text, defined)
    text = rewriter.rewrite()
    _warn(path, defined, rewriter.replaced)
    listing = _run([*gcc, *named, *_optimization(tree.tool("gcc")), *CODE_OPTIONS, "-S",
                    "-x", "cpp-output", "-", "-o", "-"], text, path)
    _run([tree.tool("as"), "--64", "-o", str(target)], assembly.seal(listing), path)
    compiler.compile_program(tree, [], [], output, [str(target), str(tree.build / ARCHIVE)])


def _warn(path: str, defined: set[str], replaced: set[str]) -> None:
    if "main" in defined:
        print(f"interlock: warning: {path}: main is not run, so the lock's variables start as "
              "they are declared", file=sys.stderr)
    for name in sorted(replaced.intersection(source.RANDOM)):
        print(f"interlock: warning: {path}: {name}() always gives 0 here; that is harmless if it "
              "only sets the length of a delay", file=sys.stderr)


@functools.cache
def _optimization(gcc: str) -> list[str]:
    """Each version of gcc has other passes, so it is asked for them."""
    table = _run([gcc, "-O2", "-Q", "--help=optimizers"], "", "the lock")
    passes = re.findall(r"^ +-f([a-z0-9-]+)\s+\[enabled\]", table, re.MULTILINE)
    return ["-O2", *(f"-fno-{name}" for name in passes if name not in KEPT)]


def _run(command: list[str], text: str, subject: str) -> str:
    result = subprocess.run(command, input=os.fsencode(text), capture_output=True,
                            env={**os.environ, "LANGUAGE": "en"})
    if result.returncode != 0:
        messages = re.sub(r".*note: disable pass .*\n", "", result.stderr.decode(errors="replace"))
        raise Failure(f"could not prepare {subject} for the search:\n{messages.rstrip()}")
    return os.fsdecode(result.stdout)
