"""Builds a program against the runtime of `check`, and tells it from other programs."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import ContextManager, NamedTuple

from ... import compiler, files, overlay
from ...failure import Failure
from ...labs.marker import kernel_files_here
from ...programs import Program
from ...session import Session
from ...session import prepare as prepare_session
from .. import guest
from . import fingerprint, variables
from .plan import Plan, Scope

RUNTIME = "libcheck.a"
SUPPORT = "libcheck-support.a"
TARGETS = (RUNTIME, SUPPORT, *compiler.ARCHIVES)

# For --kernel: the runtime with the kernel's files in it, and what it boots on.
KERNEL_RUNTIME = "libcheck-kernel.a"
SOLO_KERNEL = "solo.elf"
# These would only spend the budget there: see support/no_delay.c and machine/calls.c.
WRAPPED_FOR_KERNEL = ("busy_work", "dawdle", "cpu_count")

# user/explore/check/program/ stands in front of these.
WRAPPED = ("memcpy memmove memset memcmp strlen strchr strdup strcmp strncmp strcpy strncpy strcat "
           "strncat strtok puts sprintf snprintf").split()
# And of these, which gcc either leaves alone or turns into a call of another that is wrapped.
ALSO_WRAPPED = ("printf fprintf fputs qsort nanosleep clock_nanosleep pthread_create __lock "
                "__atomic_load __atomic_store __atomic_exchange __atomic_compare_exchange exit "
                "pthread_key_create lesson_try_again").split()

OPTIONS = (
    "-fsanitize=integer-divide-by-zero",
    # gcc would expand some calls in place, with no hook.
    *(f"-fno-builtin-{name}" for name in WRAPPED),
)

# These change a program's steps, so a version 1 token is replayed without them.
LATER_OPTIONS = (
    "--param=tsan-instrument-func-entry-exit=1", "-fstack-reuse=none",  # For model/stacks.c,
    "-ftrivial-auto-var-init=pattern",  # for model/contents.c, from gcc 12 on,
    "-fsanitize-coverage=trace-pc",  # and to count computing as work.
)

# In the code of fingerprint.own_code, which has no white space.
ASYNCHRONOUS = re.compile(rb"PTHREAD_CANCEL_ASYNCHRONOUS|pthread_setcanceltype\(1,")


def prepare(with_kernel: bool, kernel: str = "kernel.elf") -> ContextManager[Session]:
    """A search of the kernel does not boot on it, as it may be broken."""
    if with_kernel:
        return prepare_session([], kernel=SOLO_KERNEL, fixed_kernel=True,
                               targets=(KERNEL_RUNTIME, SUPPORT, *compiler.ARCHIVES))
    return prepare_session([], kernel=kernel, targets=TARGETS)


def own_kernel(session: Session, replaced: Sequence[tuple[str, str]]) -> Sequence[str]:
    """For `build`: the kernel of this lab folder and of --replace, if that is not the usual one."""
    kernel_files = kernel_files_here(replaced)
    if not kernel_files:
        return ()
    session.tree.update([overlay.target(overlay.SIMULATED)])
    return overlay.Overlay(session.tree, overlay.SIMULATED, kernel_files,
                           session.scratch / "overlay").simulated()


def require_source(program: Program) -> None:
    program.use_source()
    if not program.sources:
        raise Failure(f"{program.executable} is compiled already, and a check has to compile the "
                      "program with hooks; give its .c files")


class Built(NamedTuple):
    executable: Path
    fingerprint: bytes
    handles_deadlock: bool
    is_optimized: bool
    scopes: list[Scope]
    code: bytes

    def for_arguments(self, options: Sequence[str], arguments: Sequence[str]) -> "Built":
        return self._replace(fingerprint=fingerprint.of_code(self.code, options, arguments))

    def complete(self, plan: Plan) -> None:
        """Adds what the guest must know of the program."""
        # A replay claims nothing about other schedules.
        if plan.schedules and b"pthread_cancel" in self.code and ASYNCHRONOUS.search(self.code):
            raise Failure("the program uses PTHREAD_CANCEL_ASYNCHRONOUS, which can end a thread at "
                          "any instruction, and `check` cannot search that; leave cancellation "
                          "deferred, and call pthread_testcancel where the thread may end")
        plan.refuses_deadlock = self.handles_deadlock
        plan.is_optimized = self.is_optimized
        plan.scopes = self.scopes


def build(session: Session, program: Program, options: Sequence[str],
          arguments: Sequence[str] = (), version: int = 2, with_kernel: bool = False,
          kernel: Sequence[str] = ()) -> Built:
    """Adds the program to a session that `prepare` gave. `version` is a token's."""
    tree = session.tree
    hooked = [*options, *guest.HOOK_OPTIONS, *OPTIONS,
              *(tree.known_options(LATER_OPTIONS) if version > 1 else []),
              # A released lesson is unpacked there, and a report names it by its archive.
              f"-fdebug-prefix-map={session.scratch}/="]
    # gcc parts a wrapper's words at commas, and has no way to escape one.
    wrapper = [sys.executable, "-IS", str(Path(__file__).with_name("add_hooks.py"))]
    if not any("," in word for word in wrapper):
        hooked += ["-wrapper", ",".join(wrapper)]
    output = session.executables[program.name] = session.scratch / "programs" / program.name
    # The runtime takes all code before its own for the program's, so SUPPORT comes first.
    wrapped = (*WRAPPED, *ALSO_WRAPPED, *(WRAPPED_FOR_KERNEL if with_kernel else ()))
    compiled = compiler.compile_program(tree, program.sources, hooked, output, [
        *(f"--wrap={name}" for name in wrapped), str(tree.build / SUPPORT), "--whole-archive",
        *(kernel or [str(tree.build / (KERNEL_RUNTIME if with_kernel else RUNTIME))]),
        "--no-whole-archive", *files.link_words(tree, program.given, session.scratch)])

    code = fingerprint.own_code(tree, program.sources, options)
    if b"asm" in code:  # To find it takes a second compilation.
        guest.warn_of_assembly(guest.find_assembly(compiled))
    code += fingerprint.of_files(program.given)
    # An optimizer moves code across the end of a block, and loads what may never be used.
    level = ["-O0", *(word for word in options if word.startswith("-O"))][-1]
    has_scopes = version > 1 and level == "-O0"
    return Built(
        output,
        fingerprint.of_code(code, options, arguments) if version > 1
        else fingerprint.of_version_1(tree, program.sources, options, arguments),
        b"EDEADLK" in (code if version > 1 else b"".join(
            Path(source).read_bytes() for source in program.sources)),
        level != "-O0",
        variables.load(output, tree.tool_prefix).scopes() if has_scopes else [],
        code)
