"""Compiles a user's C files, as they were written for Linux, into an Interlock executable."""

import os
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from . import encoding, linker, toolchain
from .failure import Failure
from .symbols import Symbols
from .tree import ROOT, Tree

ARCHIVES = ("libsupport.a", "libc.a")

DIALECT = (
    "-std=gnu11", "-Wall",
    # Textbooks hide their semaphore code behind these, and x86_64-elf-gcc defines none of them.
    "-D__linux__=1", "-D__linux=1", "-Dlinux=1", "-D__unix__=1", "-D__unix=1", "-Dunix=1",
    "-D_REENTRANT=",  # Empty, so that a program's own #define agrees with it.
    # Old books do all of these, so not even the user's -Werror makes them errors.
    "-Wno-error=implicit-function-declaration", "-Wno-error=implicit-int",
    "-Wno-error=int-conversion", "-Wno-error=incompatible-pointer-types",
)
# What gcc 14 and later refuse, and earlier ones only warned of, stays a warning.
LENIENT = ("-fpermissive",)

NO_INLINE_MUTEX = "-D__NO_INLINE_MUTEX"

# Every gcc that has C23 knows it as 2x.
C23 = re.compile(r"(?<=^-std=)(c|gnu)2[3x]$")
C23_KEYWORDS = ("-include", str(Path(__file__).with_name("c23_keywords.h")))


def gcc_command(tree: Tree, sources: Sequence[str], options: Sequence[str],
                root: Path = ROOT) -> list[str]:
    """gcc and the options with which each of `sources` is compiled. `root` has the headers."""
    settings = tree.settings()
    return [
        tree.tool("gcc"), *settings["USER_FLAGS"].split(), *DIALECT, "-pipe",
        *tree.known_options(LENIENT),
        # Until gcc 10, files could share a variable through `int count;` in a header.
        *(["-fcommon"] if len(sources) > 1 else []),
        *(C23.sub(r"\g<1>2x", option) for option in options),
        "-isystem", str(root / "user/include"), "-isystem", str(root / "lib/include"),
        "-isystem", settings["COMPILER_HEADERS"], "-idirafter", str(root / "user"),
        *(["-fdiagnostics-color"] if sys.stderr.isatty() else []),
    ]


def compile_program(tree: Tree, sources: Sequence[str], options: Sequence[str],
                    output: Path, link_words: Sequence[str] = ()) -> dict[str, list[str]]:
    """Builds `output`. Warnings go to standard error, and nothing is written beside the sources.

    `options` are gcc's. `link_words` are ld's, and stand before the tree's ARCHIVES, which must be
    up to date. Gives what compile_file gave for each source.
    """
    settings = tree.settings()
    compiler = gcc_command(tree, sources, _with_openmp_calls(options))
    with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
        inputs, compiled, objects = [], {}, {}
        for index, source in enumerate(sources):
            target = Path(scratch, f"{index}.o")
            compiled[source] = compile_file(compiler, source, target)
            main = Symbols(target, tree.tool_prefix).functions().get("main")
            if main and not main.returns_value:
                wrapper = Path(scratch, "void_main.o")
                compile_file(compiler, str(Path(__file__).with_name("void_main.c")), wrapper)
                inputs += ["--wrap=main", str(wrapper)]
            inputs.append(str(target))
            objects[str(target)] = source

        def split() -> None:
            for target, source in objects.items():
                command = [*compiled[source], *linker.SEPARATE_SECTIONS]
                if not _compile(command, source, Path(target))[0]:
                    raise Failure(f"could not compile {source} a second time")

        linker.link([
            tree.tool("ld"), *settings["LINK_FLAGS"].split(), "-T", str(ROOT / "user/linker.ld"),
            "-u", "_start", *inputs, "--start-group", *link_words,
            *(str(tree.build / archive) for archive in ARCHIVES), settings["LIBGCC"],
            "--end-group", "-o", str(output)], objects, split)
    return compiled


def _with_openmp_calls(options: Sequence[str]) -> list[str]:
    """gcc would ignore OpenMP's pragmas, and the program would pass on one thread. As calls, they
    fail to link. -Wp hides the option from the driver, which would add a -pthread that
    x86_64-elf-gcc rejects."""
    others = [option for option in options if option != "-fopenmp"]
    return ["-Wp,-fopenmp", *([] if "-fopenmp" in options else ["-U_OPENMP"]), *others]


def dialects(compiler: list[str]) -> list[list[str]]:
    """The commands to try in turn. No one dialect serves all: older code defines its own `bool`,
    and newer code uses it with no header."""
    _, *chosen = (word for word in compiler if word.startswith(("-std=", "-ansi")))
    if not chosen:
        return [compiler, [*compiler, "-std=gnu2x", *C23_KEYWORDS]]
    return [compiler, [*compiler, *C23_KEYWORDS]] if C23.search(chosen[-1]) else [compiler]


def _compile(command: Sequence[str], source: str, target: Path) -> tuple[bool, str]:
    # To gcc, a leading - starts an option and a leading @ names a file of options. It also hands
    # the file's bare name to its compiler proper, unless -dumpbase gives another.
    path = "./" + source if source.startswith(("-", "@")) else source
    with encoding.for_gcc(command, path) as words:
        return toolchain.run([*command, "-dumpbase", target.stem, "-c", "-x", "c", *words,
                              "-o", str(target)])


def compile_file(compiler: list[str], source: str, target: Path) -> list[str]:
    """`compiler` is from gcc_command. Gives it back with the options of the file's dialect."""
    failures = []
    for command in dialects(compiler):
        succeeded, messages = _compile(command, source, target)
        # The file has its own form of what that defines, or a warning should point to pthread.h.
        if "bits/inline_mutex.h" in messages:
            command = [*command, NO_INLINE_MUTEX]
            succeeded, messages = _compile(command, source, target)
        if succeeded:
            break
        _, errors = _compile([*command, "-fsyntax-only"], source, target)
        failures.append((errors.count("error: "), messages))
    else:
        # The dialect in which the file parses best is the one that the author had in mind.
        _, messages = min(failures, key=lambda failure: failure[0])

    plain = re.sub(r"\x1b\[[0-9;]*[mK]", "", messages)
    for mentioned in {source, *re.findall(r"^(.+?):\d+:\d+: ", plain, re.MULTILINE)}:
        if os.path.isfile(mentioned):
            encoding.require_readable(mentioned)
    toolchain.show(messages)
    if succeeded:
        return command
    if header := re.search(r":\d+: fatal error: (.+): No such file", plain):
        raise Failure(f"{header[1]} is neither one of your headers nor one of Interlock's; "
                      f"see {ROOT / toolchain.MANUAL_PAGE}")
    if not _compile([compiler[0], "-pipe"], os.devnull, target)[0]:
        raise Failure(f"{compiler[0]} cannot compile even an empty file, so the fault is not in "
                      f"{source}; tools/setup installs gcc and its assembler, `as`")
    raise Failure(f"could not compile {source}")


def compile_kernel_file(compiler: list[str], source: str, target: Path) -> None:
    """`source` is an absolute path."""
    succeeded, messages = _compile(compiler, source, target)
    encoding.require_readable(source)
    toolchain.show(messages.replace(f"{os.getcwd()}/", ""))
    if not succeeded:
        raise Failure(f"could not compile {os.path.relpath(source)}")


def link_kernel(command: list[str]) -> None:
    succeeded, messages = toolchain.run(command)
    linker.show_messages(messages)
    if not succeeded:
        raise Failure("could not link the kernel")
