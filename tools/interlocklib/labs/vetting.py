"""Compiles a student's file within limits, and refuses what would get round the search.

That is: another source than their own, code that has no hooks, a call that the lab does not allow,
and a function in place of one that the tests rely on.
"""

import fnmatch
import functools
import os
import re
import resource
import subprocess
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from .. import compiler, overlay
from ..explore import guest
from ..explore.check.fingerprint import MARKER, STRING_OR_FILLER
from ..failure import Failure, missing_tool
from ..tree import ROOT, Tree
from .manifest import File, Lab

COMPILER_SECONDS = 20  # Of CPU time, which a busy host does not use up.
COMPILER_BYTES = 1 << 30
OUTPUT_BYTES = 16 << 20
OVER_A_LIMIT = re.compile(r"^(\S*gcc|cc1): .*(limit exceeded|Killed|out of memory)"
                          r"|^virtual memory exhausted", re.MULTILINE)

DISPATCHER = str(ROOT / overlay.DISPATCHER)
# A directive that names a file, once lines are spliced. The group is empty if a macro has the name.
SPLICE = re.compile(rb"\\[ \t\f\v]*(?:\r\n?|\n)")
GAP = rb"(?:[ \t\f\v\0]|/\*(?:[^*]|\*(?!/))*\*/)*"
NAMES_A_FILE = re.compile(
    rb"(?:^|(?<=[\r\n])|(?<=\*/))(?=[ \t\f\v\0]*(?:#|%:)" + GAP
    + rb"(?:(?:include|include_next|import)\b|line\b" + GAP + rb"\w+|\d+(?=" + GAP + rb'"))' + GAP
    + rb'("[^"\r\n]*"|<[^>\r\n]*>|(?=\w)))')

ATOMIC_UPDATE = "atomic-read-modify-write"
HOOK_OF_UPDATE = re.compile(r"__tsan_atomic\d+_(fetch_|exchange|compare_).*")
COMPILERS_OWN = ("__tsan_*", "__fentry__", "_GLOBAL_OFFSET_TABLE_")
ANY_PROGRAM_MAY_CALL = (
    "printf fprintf snprintf puts fputs putchar fputc fwrite fflush perror stdout stderr strerror "
    "__assert_fail abort exit __errno_location errno malloc calloc realloc free memset memcpy "
    "memmove memcmp strlen strcpy strcmp abs rand thread_self thread_yield thread_sleep "
    "pthread_self sched_yield usleep sleep nanosleep").split()

HARMLESS_ASSEMBLY = re.compile(
    rb'\b_*asm_*\s*(_*volatile_*\s*)?\(\s*"((pause|rep|nop|[lsm]fence|[; ]|\\[nt])*'
    rb'|__gnu_strerror_r)"\s*(:[:\s]*("memory")?\s*)?\)')
FORBIDDEN_WORDS = {
    rb"\b(asm|__asm|__asm__)\b": "has inline assembly, which the search cannot see. Use the atomic "
                                 "operations that the handout names",
    rb"\b_*no_sanitize\w*|\b__tsan_\w+": "hides its accesses from the search",
    rb"\bredefine_extname\b": "renames a function for the linker",
}


class Refusal(Failure):
    """The submission is at fault."""


class Symbols(NamedTuple):
    defined: set[str]
    used: set[str]


class Vetter:
    """Works in the present folder, which submission.stage has filled."""

    def __init__(self, tree: Tree, lab: Lab, scratch: Path) -> None:
        self._tree = tree
        self._lab = lab
        self._scratch = scratch
        self._kernel = overlay.Overlay(tree, overlay.SIMULATED, lab.kernel_files(), scratch)

    def vet(self, file: File, options: Sequence[str] = ()) -> None:
        """`options` are gcc's, for a program's file."""
        if file.kernel:
            commands = [self._kernel.gcc_command()]
        else:
            commands = compiler.dialects(compiler.gcc_command(
                self._tree, [file.name], [*options, *guest.HOOK_OPTIONS]))
        text = SPLICE.sub(b"", Path(file.name).read_bytes())
        if re.search(rb"(#|%:)\W*embed\b", text):
            raise Refusal(f"{file.name} embeds another file.")
        self._require_own_includes(file, text, commands[0])
        # A header is vetted with the files that include it.
        source = DISPATCHER if file.kernel == overlay.SYSTEM_CALLS else file.name
        if not source.endswith(".c"):
            return
        for command in commands:
            self._read_through(file, [*command, source])
        own = self._compile(file, [[*command, source] for command in commands])
        self._require_allowed_calls(file, own.used)
        self._require_own_names(file, own.defined)

    def _require_own_includes(self, file: File, text: bytes, command: Sequence[str]) -> None:
        """Whatever #if says: a search compiles with other options, and so may take other turns."""
        folders = ["", os.path.join(self._kernel.headers, os.path.dirname(file.kernel)),
                   *(word[2:] for word in command if word.startswith("-I")),
                   *(following for word, following in zip(command, command[1:])
                     if word in ("-I", "-isystem", "-idirafter"))]
        for operand in NAMES_A_FILE.findall(text):
            if not operand:
                raise Refusal(f"{file.name} names a file through a macro. Write the name out.")
            for path in (os.path.join(folder, os.fsdecode(operand[1:-1])) for folder in folders):
                if os.path.isfile(path):
                    self._require_includable(file, path)

    def _require_includable(self, file: File, path: str) -> None:
        if not self._may_include(path):
            raise Refusal(f"{file.name} includes {path}, which is not part of this lab.")

    def _read_through(self, file: File, command: list[str]) -> None:
        """Until its includes are known to be in order, no message may quote a line."""
        messages = self._gcc([*command, "-w", "-fno-diagnostics-show-caret", "-E"])
        code = (self._scratch / "output").read_bytes()
        for name in dict.fromkeys(match[1] for match in MARKER.finditer(code)):
            path = os.fsdecode(name.decode("unicode_escape").encode("latin-1", "replace"))
            self._require_includable(file, path)
        if messages:
            raise Refusal(f"{file.name} does not compile:\n{messages}")

        code = HARMLESS_ASSEMBLY.sub(b"", MARKER.sub(b"", code))
        code = STRING_OR_FILLER.sub(b" ", code)
        for pattern, reason in FORBIDDEN_WORDS.items():
            if re.search(pattern, code):
                raise Refusal(f"{file.name} {reason}.")

    def _may_include(self, name: str) -> bool:
        if name.startswith("<") or name.endswith("//"):  # gcc's own macros, and its folder.
            return not os.path.isfile(name)
        path = Path(os.path.realpath(name))
        if path.is_relative_to(Path.cwd()):
            own = str(path.relative_to(Path.cwd()))
            return own in (file.name for file in self._lab.files) or (
                own.endswith((".h", ".def")) and not own.startswith("hidden/"))
        return any(path.is_relative_to(folder.resolve()) for folder in (
            self._kernel.headers, ROOT / "user/include", ROOT / "lib/include", Path(DISPATCHER),
            Path(compiler.C23_KEYWORDS[1]), Path(self._tree.settings()["COMPILER_HEADERS"])))

    def _compile(self, file: File, commands: Sequence[list[str]]) -> Symbols:
        output = self._scratch / "vetted.o"
        failures = []
        for command in commands:
            failures.append(self._gcc([*command, "-fmax-errors=10", "-c", "-o", str(output)]))
            if not failures[-1]:
                return self._symbols(output)
        raise Refusal(f"{file.name} does not compile:\n{failures[0]}")

    def _gcc(self, command: list[str]) -> str:
        """Gives its messages if it fails, and else nothing. What it prints is left in `output`."""
        log = self._scratch / "messages"
        try:
            with open(log, "wb") as messages, open(self._scratch / "output", "wb") as output:
                status = subprocess.run(
                    command, stdin=subprocess.DEVNULL, stdout=output, stderr=messages,
                    env={**os.environ, "LC_ALL": "C"}, preexec_fn=_limit_compiler).returncode
        except FileNotFoundError:
            raise missing_tool(command[0]) from None
        text = log.read_text("utf-8", errors="replace") if status else ""
        if status and (not text or OVER_A_LIMIT.search(text)):
            return (f"The compiler needed more than {COMPILER_SECONDS} s, {COMPILER_BYTES >> 20} "
                    f"MiB of memory or {OUTPUT_BYTES >> 20} MiB of output.")
        return text.replace(f"{self._kernel.headers}/", "")

    def _symbols(self, path: Path) -> Symbols:
        listing = subprocess.run([self._tree.tool("nm"), "--portability", "--extern-only", path],
                                 capture_output=True, text=True, errors="replace").stdout
        rows = re.findall(r"^(\S+) (\w)\b", listing, re.MULTILINE)
        return Symbols({name for name, kind in rows if kind not in "Uwv"},
                       {name for name, kind in rows if kind in "Uwv"})

    def _require_allowed_calls(self, file: File, used: Collection[str]) -> None:
        """What nothing of ours defines is left to the linker, as another file may."""
        names = {ATOMIC_UPDATE if HOOK_OF_UPDATE.fullmatch(name) else name for name in used}
        ours = self._library | {ATOMIC_UPDATE}
        if file.kernel:
            kernels = self._symbols(self._tree.build / "kernel.elf").defined
            names -= kernels | {ATOMIC_UPDATE}
        allowed = [*COMPILERS_OWN, *([] if file.kernel else ANY_PROGRAM_MAY_CALL), *file.may_call]
        refused = sorted(name for name in names if (name in ours or name.startswith("__"))
                         and not any(fnmatch.fnmatchcase(name, pattern) for pattern in allowed))
        if refused:
            means = ", ".join(file.may_call) or "loads, stores and fences"
            rule = ("which is not part of the kernel" if file.kernel
                    else f"and this lab allows only {means}")
            raise Refusal(f"{file.name} uses {', '.join(refused)}, {rule}.")

    def _require_own_names(self, file: File, defined: Collection[str]) -> None:
        relied_on = {word for path in self._lab.supplies(with_hidden=True).values()
                     for word in re.findall(r"\w+(?=\()", os.fsdecode(path.read_bytes()))}
        taken = sorted(name for name in defined if name.startswith("__") or (
            not file.kernel and name in relied_on & (self._library | {"main"})))
        if taken:
            raise Refusal(f"{file.name} defines {', '.join(taken)}, which the tests need for "
                          "themselves. Remove it, or give it another name.")

    @functools.cached_property
    def _library(self) -> set[str]:
        return {name for archive in compiler.ARCHIVES
                for name in self._symbols(self._tree.build / archive).defined}


def _limit_compiler() -> None:
    limits = {resource.RLIMIT_CPU: COMPILER_SECONDS, resource.RLIMIT_AS: COMPILER_BYTES,
              resource.RLIMIT_FSIZE: OUTPUT_BYTES, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        try:
            resource.setrlimit(kind, (limit, limit))
        except (ValueError, OSError):
            pass  # A lower limit stands already, or macOS has none of that kind.
