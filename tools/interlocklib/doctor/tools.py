"""The tools that Interlock would use on this machine, each with its version."""

import subprocess
import sys
from collections.abc import Iterator
from typing import Callable, NamedTuple

from .. import debugger, grub, machine
from ..failure import Failure, missing_tool
from ..tree import Tree, find_tool

ANSWER_LIMIT = 60  # Seconds.
BINUTILS = ("as", "ld", "nm", "objcopy", "readelf", "addr2line")


class Tool(NamedTuple):
    name: str
    find: Callable[[], list[str]]  # Gives its command, or raises Failure.
    only_for: str = ""  # What is lost without it, if the commands work all the same.

    def version(self) -> str:
        """The first line that it says of itself."""
        command = self.find()
        try:
            result = subprocess.run([*command, "--version"], stdin=subprocess.DEVNULL,
                                    stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                                    errors="replace", timeout=ANSWER_LIMIT)
        except FileNotFoundError:
            raise missing_tool(command[0]) from None
        except (OSError, subprocess.TimeoutExpired) as error:
            raise Failure(f"{command[0]} does not run, so install it again: {error}") from None
        if result.returncode != 0:
            raise Failure(f"{command[0]} does not run, so install it again\n{result.stdout}")
        return result.stdout.strip().partition("\n")[0]


def needed(tree: Tree) -> Iterator[Tool]:
    def plain(name: str, command: str, only_for: str = "") -> Tool:
        return Tool(name, lambda: [command], only_for)

    def of_toolchain(name: str) -> Tool:
        is_chosen = (tree.build / "settings").exists()
        return Tool(name, lambda: [tree.tool(name) if is_chosen else find_tool(name)])

    images = "ISO images and UEFI"
    yield plain("Python", sys.executable)
    yield from map(of_toolchain, ("gcc", *BINUTILS))
    if not tree.prebuilt:
        yield from (of_toolchain("ar"), plain("make", "make"), plain("NASM", "nasm"))
    yield Tool("QEMU", machine.qemu_command)
    yield Tool("GRUB", lambda: [grub.find_bios_tool("mkimage")[0]], images if tree.prebuilt else "")
    yield plain("xorriso", "xorriso", images)
    yield plain("mtools", "mformat", images)
    yield Tool("gdb", debugger.gdb_command)
