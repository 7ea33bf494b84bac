"""One use of the machine: the programs built in a scratch folder, and a boot of them."""

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Optional

from . import grub, inputs, machine, overlay
from .failure import Failure
from .programs import Program
from .relay import Relay
from .report import Reporter
from .tree import Tree


class Session:
    """Set `boot_words` and `seed`, and add to `executables` before booting."""

    def __init__(self, tree: Tree, scratch: Path, kernel: Path) -> None:
        self.tree = tree
        self.scratch = scratch
        self.kernel = Path(shutil.copyfile(kernel, scratch / "kernel.elf"))
        self.executables: dict[str, Path] = {}
        self.boot_words = os.environ.get("INTERLOCK_BOOT", "").split()
        self.seed: Optional[int] = None
        self.memory_file: Optional[Path] = None
        self.preloaded_input: Optional[bytes] = None

    def reporter(self) -> Reporter:
        return Reporter({**self.executables, "kernel": self.kernel}, self.tree.tool_prefix)

    def keep_memory(self) -> Path:
        """Gives the file in which the machine's memory will outlast it."""
        self.memory_file = self.scratch / "memory"
        return self.memory_file

    def standard_input(self, by_line: bool = False) -> inputs.Input:
        """Ours, for the program. With a seed it is read ahead, or the run would not repeat."""
        return inputs.Input(by_line) if self.seed is None else inputs.Preloaded()

    def preload(self, data: bytes, complete: bool) -> None:
        """Gives the program input with the boot. `complete` says that no more will follow."""
        self.preloaded_input = data
        self.boot_words.append(f"input_ends={complete:d}")

    @contextlib.contextmanager
    def boot(self, arguments: Sequence[str], cpus: int,
             qemu_options: Sequence[str] = ()) -> Iterator[machine.Machine]:
        """Starts the program that arguments[0] names. The machine ends with the block."""
        terminals = sum(os.isatty(stream) << stream for stream in range(3))
        # A search that boots many times has added its words as often.
        words = ["host", f"ttys={terminals}", *dict.fromkeys(self.boot_words)]
        if self.seed is not None:
            words.append(f"seed={self.seed}")
        boot = grub.Boot(self.kernel, self.executables, arguments, words, self.preloaded_input)
        with machine.start(boot, cpus, self.tree.build, self.scratch, qemu_options,
                           self.seed is not None, self.memory_file) as running:
            yield running

    @contextlib.contextmanager
    def boot_with_input(self, arguments: Sequence[str], cpus: int, source: inputs.Input,
                        qemu_options: Sequence[str] = ()) -> Iterator[machine.Machine]:
        """The same, with the kernel and our terminal made ready for input from `source`."""
        with contextlib.ExitStack() as stack:
            if isinstance(source, inputs.Keyboard):
                self.boot_words.append("terminal")
                stack.enter_context(inputs.raw_terminal())
                print("To quit, type poweroff, or press Ctrl-A and then X.", file=sys.stderr)
            if isinstance(source, inputs.Preloaded):
                self.preload(bytes(source.data), source.complete)
            yield stack.enter_context(self.boot(arguments, cpus, qemu_options))

    def run(self, arguments: Sequence[str], cpus: int, source: inputs.Input, limit: float,
            qemu_options: Sequence[str] = ()) -> int:
        """Boots, joins the program to our standard streams, and gives its exit status."""
        with self.boot_with_input(arguments, cpus, source, qemu_options) as running:
            return Relay(running, source, self.reporter(), limit).run()


@contextlib.contextmanager
def prepare(programs: Sequence[Program], gcc_options: Sequence[str] = (),
            kernel: str = "kernel.elf", targets: Sequence[str] = (),
            fixed_kernel: bool = False,
            kernel_files: Optional[overlay.Files] = None) -> Iterator[Session]:
    """Builds the kernel, the programs and any other `targets` of the tree.

    INTERLOCK_KERNEL names another kernel, unless this one is fixed. So do `kernel_files`.
    """
    names = [program.name for program in programs]
    for name in names:
        if names.count(name) > 1:
            raise Failure(f"two programs would both be called '{name}'; rename one")

    tree = Tree()
    other_kernel = None if fixed_kernel else os.environ.get("INTERLOCK_KERNEL")
    flavour = Path(kernel).stem
    wanted = overlay.target(flavour) if kernel_files else kernel
    tree.update([machine.LOADER, *([] if other_kernel else [wanted]), *targets,
                 *(target for program in programs for target in program.targets)])

    with tempfile.TemporaryDirectory(prefix="interlock-") as scratch:
        image = Path(other_kernel or tree.build / kernel)
        if kernel_files and not other_kernel:
            image = overlay.Overlay(tree, flavour, kernel_files, Path(scratch, "overlay")).kernel()
        session = Session(tree, Path(scratch), image)
        folder = session.scratch / "programs"
        folder.mkdir()
        for program in programs:
            session.executables[program.name] = program.build(tree, gcc_options, folder)
        yield session
