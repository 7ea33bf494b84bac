"""Builds a program against the runtime of `check`, and tells it from other programs."""

import hashlib
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ... import compiler
from ...failure import Failure
from ...programs import Program
from ...session import Session
from ...tree import Tree
from .. import guest

RUNTIME = "libcheck.a"
SUPPORT = "libcheck-support.a"
TARGETS = (RUNTIME, SUPPORT, *compiler.ARCHIVES)

# user/explore/check/program/library.c stands in front of these.
WRAPPED = ("memcpy memmove memset memcmp strlen strchr strdup strcmp strncmp strcpy strncpy strcat "
           "strncat strtok puts sprintf snprintf").split()
WRAPPED_INTERNALS = ("__lock", "__atomic_load", "__atomic_store", "__atomic_exchange",
                     "__atomic_compare_exchange", "exit", "lesson_try_again")

OPTIONS = (
    "-fsanitize=integer-divide-by-zero",
    # gcc would expand some calls in place, with no hook.
    *(f"-fno-builtin-{name}" for name in WRAPPED),
)

# To find assembly takes a second compilation. Our headers use `asm` only to rename functions.
MAY_BE_ASSEMBLY = re.compile(rb'asm(?!__\("__\w+"\))')

# These would make one program look like two.
CHANGING_MACROS = ("__FILE__", "__BASE_FILE__", "__DATE__", "__TIME__", "__TIMESTAMP__")


def require_source(program: Program) -> None:
    program.use_source()
    if not program.sources:
        raise Failure(f"{program.executable} is compiled already, and a check has to compile the "
                      "program with hooks; give its .c files")


class Built(NamedTuple):
    executable: Path
    fingerprint: bytes  # Of the code, its options and its arguments; not of comments or folders.
    handles_deadlock: bool


def build(session: Session, program: Program, options: Sequence[str],
          arguments: Sequence[str] = ()) -> Built:
    """Adds the program to a session that was prepared with TARGETS."""
    tree = session.tree
    hooked = [*options, *guest.HOOK_OPTIONS, *OPTIONS]
    # gcc parts a wrapper's words at commas, and has no way to escape one.
    wrapper = [sys.executable, "-IS", str(Path(__file__).with_name("add_hooks.py"))]
    if not any("," in word for word in wrapper):
        hooked += ["-wrapper", ",".join(wrapper)]
    output = session.executables[program.name] = session.scratch / "programs" / program.name
    # The runtime takes all code before its own for the program's, so SUPPORT comes first.
    compiled = compiler.compile_program(tree, program.sources, hooked, output, [
        *(f"--wrap={name}" for name in (*WRAPPED, *WRAPPED_INTERNALS)), str(tree.build / SUPPORT),
        "--whole-archive", str(tree.build / RUNTIME), "--no-whole-archive"])

    code = _preprocess(tree, program.sources, options)
    if MAY_BE_ASSEMBLY.search(code):
        guest.warn_of_assembly(guest.find_assembly(compiled))
    shaping = [word for word in options if word.startswith(("-O", "-f")) and word != "-O0"]
    digest = hashlib.sha256(code + os.fsencode("\0".join([*shaping, "--", *arguments[1:]])))
    return Built(output, digest.digest(),
                 any(b"EDEADLK" in Path(source).read_bytes() for source in program.sources))


def _preprocess(tree: Tree, sources: Sequence[str], options: Sequence[str]) -> bytes:
    """The code without its white space."""
    command = [*compiler.gcc_command(tree, sources, options), "-w", "-E", "-P", "-D__LINE__=0",
               *(f'-D{name}=""' for name in CHANGING_MACROS), "-dumpbase", "text", "-x", "c"]
    code = b"".join(subprocess.run([*command, os.path.abspath(source)], stdin=subprocess.DEVNULL,
                                   capture_output=True).stdout for source in sources)
    return code.translate(None, b" \t\r\n")
