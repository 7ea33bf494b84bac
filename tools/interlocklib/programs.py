"""Turns what the user typed for PROGRAM into a named executable."""

import os
import re
import shutil
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from . import compiler, files
from .failure import Failure
from .tree import Tree, bundled_sources

NAME_LENGTH_MAX = 31  # NAME_SIZE in abi.h, less the NUL.

OTHER_LANGUAGES = {
    **dict.fromkeys(".cpp .cc .cxx .c++ .cp .hpp .hh .hxx".split(), "C++"),
    **dict.fromkeys(".s .asm".split(), "assembly language"),
    **dict.fromkeys(".o .a .so".split(), "compiled for another system"),
}


def module_name(path: str) -> str:
    """A name for the file that is one plain word to GRUB, to the shell and in a report."""
    letters = unicodedata.normalize("NFKD", Path(path).stem)
    name = "".join(letter for letter in letters if not unicodedata.combining(letter))
    name = re.sub(r"[^A-Za-z0-9_.-]", "_", name).lstrip(".-")[:NAME_LENGTH_MAX]
    # In a report, `kernel` means the kernel.
    return "program" if name in ("", "kernel") else name


class Program:
    """A bundled program, some C files, or an executable that `compiler` made earlier."""

    def __init__(self, words: Sequence[str]) -> None:
        # A header among the files is harmless to gcc, and `*.[ch]` is a common way to name them.
        self.sources = [word for word in words if word.lower().endswith(".c")]
        others = [word for word in words if not word.lower().endswith((".c", ".h"))]
        self.executable = None
        self.given: dict[bytes, bytes] = {}
        for word in others:
            refuse_other_language(word)
        if others and len(words) > 1:
            stray = others[0] if self.sources or len(others) == 1 else others[1]
            raise Failure(f"'{stray}' is not a .c file; the program's arguments go after --")
        if self.sources:
            for source in self.sources:
                require_file(source)
            self.name = module_name(self.sources[0])
            self.targets = list(compiler.ARCHIVES)
        elif words[0] in bundled_sources():
            self.name = words[0]
            self.targets = [f"programs/{self.name}"]
        elif words[0].endswith(".elf"):
            require_file(words[0])
            self.name = module_name(words[0])
            self.targets = []
            self.executable = Path(words[0])
        else:
            raise Failure(_explain_unknown(words[0]))

    def build(self, tree: Tree, options: Sequence[str], folder: Path) -> Path:
        """Puts the executable in `folder`, where no later build can change it under a report."""
        output = folder / self.name
        if self.sources:
            compiler.compile_program(tree, self.sources, options, output,
                                     files.link_words(tree, self.given, folder))
        elif self.executable:
            shutil.copyfile(self.executable, output)
        else:
            shutil.copyfile(tree.build / self.targets[0], output)
        return output

    def give_files(self, paths: Sequence[str]) -> None:
        """Those of --file. They become a part of the executable."""
        self.given = files.read_given(paths)
        if self.given and self.executable:
            raise Failure(f"{self.executable} is compiled already, and --file needs its .c files")
        if self.given:
            self.use_source()

    def use_source(self) -> None:
        """Has a bundled program compiled afresh, so that the user's gcc options apply to it."""
        if not self.sources and not self.executable:
            self.sources = [str(bundled_sources()[self.name])]
            self.targets = list(compiler.ARCHIVES)


def with_bundled(programs: list[Program]) -> list[Program]:
    """Adds every bundled program whose name is not taken."""
    taken = {program.name for program in programs}
    return [Program([name]) for name in bundled_sources() if name not in taken] + programs


def refuse_other_language(word: str) -> None:
    if language := OTHER_LANGUAGES.get(os.path.splitext(word)[1].lower()):
        raise Failure(f"{word} is {language}, and Interlock builds programs only from C source")


def require_file(path: str) -> None:
    if not os.path.isfile(path):
        raise Failure(f"{path}: {'not a file' if os.path.exists(path) else 'no such file'}")


def _explain_unknown(word: str) -> str:
    import difflib  # Only a mistake pays for this import.

    if os.path.isfile(word + ".c"):
        return f"there is no bundled program '{word}'; did you mean {word}.c?"
    if os.path.exists(word):
        return f"{word} is not a .c file; Interlock builds programs from C source"
    similar = difflib.get_close_matches(word, bundled_sources(), n=1)
    advice = f"did you mean {similar[0]}?" if similar else "`interlock list` names them all"
    return f"there is no bundled program '{word}'; {advice}"
