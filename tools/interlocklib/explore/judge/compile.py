"""Compiles a lock, and links it with the search."""

import os
import re
import subprocess
import sys
from collections.abc import Collection, Sequence
from pathlib import Path

from ... import compiler, encoding
from ...failure import Failure
from ...symbols import Symbols
from ...tree import ROOT, Tree
from .. import guest
from . import assembly, source

RUNTIME = "libjudge.a"
BATCH = "judge-batch"
TARGETS = (*compiler.ARCHIVES, RUNTIME, f"{BATCH}.elf")

PRELUDE = ROOT / "user/explore/judge/prelude.h"
SECTIONS = ("entry_section", "exit_section")

# With these, even a function that is inline or never called has debug information.
EVERY_FUNCTION = ("-O0", "-fgnu89-inline", "-fkeep-inline-functions")

CODE_OPTIONS = (
    "-w", "-fno-builtin", "-fgnu89-inline", "-fno-common",
    *guest.HOOK_OPTIONS, "-fsanitize-coverage=trace-pc",
    "-fsanitize=bounds,integer-divide-by-zero", "-fno-sanitize-recover=all",
    # These keep all that a thread remembers in its stack, in a form that stack.py can read.
    *(f"-ffixed-{register}" for register in ("rbx", "r12", "r13", "r14", "r15")),
    "-fno-omit-frame-pointer", "-mno-red-zone", "-fno-stack-clash-protection", "-fverbose-asm",
    "-mno-tls-direct-seg-refs", "-ftls-model=local-exec",
)


def build(tree: Tree, path: str, options: Sequence[str], optimization: Sequence[str],
          atomic: Collection[str], output: Path) -> Collection[str]:
    """Gives the functions that the lock defines. TARGETS must be up to date."""
    target = output.with_suffix(".o")
    gcc = compiler.compile_file(compiler.gcc_command(tree, [path], [*options, *EVERY_FUNCTION]),
                                path, target)
    gcc = [word for word in gcc if word not in EVERY_FUNCTION]
    defined = Symbols(target, tree.tool_prefix).functions()
    for name in SECTIONS:
        if name not in defined:
            raise Failure(f"{path} does not define {name}; a lock needs "
                          "`void entry_section(int self)` and `void exit_section(int self)`")
        if defined[name].parameters not in (["base_type"], ["enumeration_type"]):
            raise Failure(f"{path}: {name} must take one argument, the thread's number: "
                          f"`void {name}(int self)`")

    named = ["-dumpbase", target.stem]
    with encoding.for_gcc(gcc, os.path.abspath(path)) as words:
        text = _run([*gcc, *named, "-w", "-E", "-include", str(PRELUDE), "-x", "c", *words],
                    "", path)
    rewriter = source.Rewriter(text, defined, [name for name in atomic if name in defined])
    text = rewriter.rewrite()
    _warn(path, defined, rewriter.replaced)
    listing = _run([*gcc, *named, *optimization, *CODE_OPTIONS, "-S",
                    "-x", "cpp-output", "-", "-o", "-"], text, path)
    _run([tree.tool("as"), "--64", "-o", str(target)], assembly.seal(listing), path)
    compiler.compile_program(tree, [], [], output, [str(target), str(tree.build / RUNTIME)])
    return defined


def _warn(path: str, defined: Collection[str], replaced: set[str]) -> None:
    if "main" in defined:
        print(f"interlock: warning: {path}: main is not run, so the lock's variables start as "
              "they are declared", file=sys.stderr)
    for name in sorted(replaced.intersection(source.RANDOM)):
        print(f"interlock: warning: {path}: {name}() always gives 0 here; that is harmless if it "
              "only sets the length of a delay", file=sys.stderr)


def _run(command: list[str], text: str, subject: str) -> str:
    result = subprocess.run(command, input=os.fsencode(text), capture_output=True,
                            env={**os.environ, "LANGUAGE": "en"})
    if result.returncode != 0:
        messages = re.sub(r".*note: disable pass .*\n", "", result.stderr.decode(errors="replace"))
        raise Failure(f"could not prepare {subject} for the search:\n{messages.rstrip()}")
    return os.fsdecode(result.stdout)
