"""Where Interlock's files are, and how the stale ones get built.

A checkout has a Makefile. A tree without one holds everything ready made, and is only read.
"""

import fcntl
import functools
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Optional

from .failure import Failure, missing_tool

ROOT = Path(__file__).resolve().parents[2]

# In order of preference, as in tools/mk/compilers.mk.
TOOL_PREFIXES = ("x86_64-elf-", "x86_64-linux-gnu-")


def short_path(file: str) -> str:
    """Names a user's file from the present folder, and one of Interlock's from its root."""
    path = Path(os.path.normpath(file))
    for base in (Path.cwd(), Path(os.environ.get("PWD", ROOT)), ROOT):
        if path.is_relative_to(base):
            return str(path.relative_to(base))
    return str(path)


def bundled_sources() -> dict[str, Path]:
    """The source of each bundled program, by name."""
    sources = [*ROOT.glob("user/bin/[!.]*.c"), *ROOT.glob("user/lessons/[!.]*.c")]
    return {path.stem: path for path in sorted(sources, key=lambda path: path.stem)}


def summary(source: Path) -> str:
    """What follows `NAME:` in the comment that opens a bundled program."""
    text = source.read_text(encoding="utf-8", errors="replace")
    match = re.search(rf"^[ /*]+{re.escape(source.stem)}: *(.*?)\s*(\*/)?$", text, re.MULTILINE)
    return match[1] if match else ""


def find_tool(name: str) -> str:
    """The command for gcc or one of the binutils, where no build has chosen one."""
    leader = "gcc" if name == "gcc" else "ld"
    found = next((prefix for prefix in TOOL_PREFIXES if shutil.which(prefix + leader)), "")
    return os.environ.get("TOOLPREFIX", found) + name


@functools.cache
def _ask_compiler(compiler: str, *words: str) -> Optional[str]:
    """Gives None if it refuses."""
    try:
        result = subprocess.run([compiler, *words], stdin=subprocess.DEVNULL, capture_output=True)
    except FileNotFoundError:
        raise missing_tool(compiler) from None
    return None if result.returncode else os.fsdecode(result.stdout).rstrip("\n")


class Tree:
    """The built files. Targets are named from the build folder, such as `programs/shell`."""

    def __init__(self) -> None:
        self.build = ROOT / (os.environ.get("INTERLOCK_BUILD") or "build")
        self.prebuilt = (os.environ.get("INTERLOCK_PREBUILT") == "1"
                         or not (ROOT / "Makefile").exists())

    def settings(self) -> dict[str, str]:
        """The tools and flags that make used. An installed tree uses the compiler that is here."""
        settings = self._recorded()
        if "LIBGCC" not in settings:
            if "TOOLPREFIX" not in settings:
                settings["TOOLPREFIX"] = find_tool("ld").removesuffix("ld")
                settings["CC"] = find_tool("gcc")
            gcc = settings.setdefault("CC", settings["TOOLPREFIX"] + "gcc")
            settings["COMPILER_HEADERS"] = _ask_compiler(gcc, "-print-file-name=include") or ""
            settings["LIBGCC"] = _ask_compiler(gcc, "-print-libgcc-file-name") or ""
        return settings

    def _recorded(self) -> dict[str, str]:
        lines = os.fsdecode((self.build / "settings").read_bytes()).splitlines()
        return {name: value for name, _, value in (line.partition("=") for line in lines)}

    @property
    def tool_prefix(self) -> str:
        """What stands before the name of each of the binutils."""
        return self.settings()["TOOLPREFIX"]

    def tool(self, name: str) -> str:
        """The command for gcc or one of the binutils."""
        return self.settings()["CC"] if name == "gcc" else self.tool_prefix + name

    def known_options(self, options: Sequence[str]) -> list[str]:
        """Those of the options that this gcc has."""
        if _ask_compiler(self.tool("gcc"), "-Werror", *options, "-S", "-x", "c", os.devnull,
                         "-o", "-") is not None:
            return list(options)
        half = len(options) // 2
        parts = (options[:half], options[half:]) if half else ()
        return [option for part in parts for option in self.known_options(part)]

    def update(self, targets: Iterable[str]) -> None:
        """Makes sure that the targets exist and, in a checkout, that they are up to date."""
        wanted = ["settings", *targets]
        if not self.prebuilt:
            self.make(*(str(self._build_for_make() / target) for target in wanted))
        for target in wanted:
            if not (self.build / target).exists():
                raise Failure(f"{self.build / target} is missing; build or install Interlock again")

    def _build_for_make(self) -> Path:
        # A relative name keeps any space in the checkout's own path away from make.
        build = self.build.relative_to(ROOT) if self.build.is_relative_to(ROOT) else self.build
        if re.search(r"[\s:;$%#*'\"]", str(build)):
            raise Failure(f"make cannot build in '{build}': choose a plainer INTERLOCK_BUILD")
        return build

    def make(self, *words: str) -> None:
        """Runs make in the checkout, while no other command does."""
        self.build.mkdir(parents=True, exist_ok=True)
        with open(self.build / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            self._make(words)

    def _make(self, words: Sequence[str]) -> None:
        # What was chosen at the last `make` stays, unless the environment says otherwise.
        previous = self._recorded() if (self.build / "settings").exists() else {}
        environment = {name: previous[name] for name in previous.get("CHOICES", "").split()}
        environment.update(os.environ)
        # The user's own Makefile may be our caller, and its options are not meant for ours.
        for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES"):
            environment.pop(name, None)
        command = ["make", "-s", f"BUILD={self._build_for_make()}", *words]
        try:
            result = subprocess.run(command, cwd=ROOT, env=environment, stdin=subprocess.DEVNULL,
                                    stdout=sys.stderr.fileno())
        except FileNotFoundError:
            raise missing_tool("make") from None
        if result.returncode != 0:
            raise Failure(f"could not build Interlock in {ROOT}; "
                          "if a tool is missing, tools/setup installs it")
