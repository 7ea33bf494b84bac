"""Builds a program against the runtime of `check`, and tells it from other programs."""

import hashlib
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from ... import compiler
from ...failure import Failure
from ...programs import Program
from ...tree import Tree
from .. import guest

RUNTIME = "libcheck.a"
SUPPORT = "libcheck-support.a"
TARGETS = (RUNTIME, SUPPORT, *compiler.ARCHIVES)

# user/explore/check/program/library.c stands in front of these.
WRAPPED = ("memcpy memmove memset memcmp strlen strchr strdup strcmp strncmp strcpy strncpy strcat "
           "strncat strtok puts sprintf snprintf").split()
WRAPPED_INTERNALS = ("__lock", "__atomic_load", "__atomic_store", "__atomic_exchange",
                     "__atomic_compare_exchange", "lesson_try_again")

OPTIONS = (
    "-fsanitize=integer-divide-by-zero",
    # gcc would expand some calls in place, with no hook.
    *(f"-fno-builtin-{name}" for name in WRAPPED),
)

# These would make one program look like two.
CHANGING_MACROS = ("__FILE__", "__BASE_FILE__", "__DATE__", "__TIME__", "__TIMESTAMP__")


def require_source(program: Program) -> None:
    program.use_source()
    if not program.sources:
        raise Failure(f"{program.executable} is compiled already, and a check has to compile the "
                      "program with hooks; give its .c files")


def build(tree: Tree, program: Program, options: Sequence[str], folder: Path) -> Path:
    output = folder / program.name
    wraps = [f"--wrap={name}" for name in (*WRAPPED, *WRAPPED_INTERNALS)]
    options = [*options, *OPTIONS]
    # gcc parts a wrapper's words at commas, and has no way to escape one.
    wrapper = [sys.executable, "-IS", str(Path(__file__).with_name("add_hooks.py"))]
    if not any("," in word for word in wrapper):
        options += ["-wrapper", ",".join(wrapper)]
    # The runtime takes all code before its own for the program's, so SUPPORT comes first.
    guest.compile_with_hooks(tree, program.sources, options, RUNTIME, output,
                             [*wraps, str(tree.build / SUPPORT)])
    return output


def fingerprint(tree: Tree, program: Program, options: Sequence[str],
                arguments: Sequence[str]) -> bytes:
    """A hash of the code, its options and its arguments, but not of comments or folders."""
    digest = hashlib.sha256()
    for source in program.sources:
        digest.update(subprocess.run(
            [*compiler.gcc_command(tree, program.sources, options), "-w", "-E", "-P",
             *(f'-D{name}=""' for name in CHANGING_MACROS), "-D__LINE__=0", "-dumpbase", "text",
             "-x", "c", os.path.abspath(source)],
            stdin=subprocess.DEVNULL, capture_output=True).stdout.translate(None, b" \t\r\n"))
    shaping = [word for word in options if word.startswith(("-O", "-f")) and word != "-O0"]
    digest.update(os.fsencode("\0".join([*shaping, "--", *arguments[1:]])))
    return digest.digest()
