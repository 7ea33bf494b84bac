"""Lets gcc and gdb read sources that Windows has saved as UTF-16.

gcc gets copies in UTF-8. Each opens with a #line that names the original, so messages, debug
information and __FILE__ are the user's own, and its includes lead to the other copies.
"""

import codecs
import contextlib
import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Optional, Union

from .failure import Failure

# UTF-32's first mark begins with UTF-16's.
MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
         codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
INCLUDE = re.compile(rb'(?<![^\r\n])([ \t]*#[ \t]*include[ \t]*)("[^"\r\n]+"|<[^>\r\n]+>)')
# gcc would quote a line from the original, and count its columns there.
UNQUOTED = ("-fno-diagnostics-show-caret", "-ftabstop=1")

_wide_files: set[str] = set()  # All that this process has converted for gcc.


def wide_codec(data: bytes) -> Optional[str]:
    """The encoding that the byte-order mark of `data` names, unless gcc can read it."""
    return next((codec for mark, codec in MARKS.items() if data.startswith(mark)), None)


def as_utf8(data: bytes) -> bytes:
    """Without its mark. Text that has none stays as it is."""
    codec = wide_codec(data)
    return data.decode(codec, "replace").encode() if codec else data.removeprefix(codecs.BOM_UTF8)


def require_readable(path: str) -> None:
    """For a file that gcc has read, before its messages are shown."""
    with open(path, "rb") as file:
        start = file.read(64)
    if wide_codec(start):
        if os.path.abspath(path) not in _wide_files:
            raise Failure(f"{path} is saved as UTF-16, and a macro hides its name in the #include; "
                          "save it as UTF-8")
    elif len(start) > 3 and not (any(start[0::2]) and any(start[1::2])):
        raise Failure(f"{path} is saved as UTF-16 with no byte-order mark, which gcc cannot read; "
                      "save it as UTF-8")


@contextlib.contextmanager
def for_gcc(command: Sequence[str], source: str) -> Iterator[list[str]]:
    """Gives the words that stand for `source` on the command line: as a rule, only itself."""
    files = _Includes(command)
    files.add(source)
    wide = [name for name, data in files.contents.items() if wide_codec(data)]
    if not wide:
        yield [source]
        return
    _wide_files.update(map(os.path.abspath, wide))
    with tempfile.TemporaryDirectory(prefix="interlock-") as folder:
        copy = files.write_copies(folder)[source]
        # The first serves an #include that names its file through a macro.
        yield ["-iquote", os.path.dirname(source) or ".",
               *([] if "=" in source else [f"-fdebug-prefix-map={copy}={source}"]), *UNQUOTED, copy]


def gdb_script(folder: Path) -> str:
    """Has gdb list a copy, made in `folder`, of each file that for_gcc had to convert."""
    script = ""
    for number, name in enumerate(sorted(_wide_files)):
        copy = folder / f"source-{number}" / os.path.basename(name)
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(as_utf8(Path(name).read_bytes()))
        script += gdb_line("set substitute-path", name, copy)
    return script


def gdb_line(command: str, *paths: Union[str, Path]) -> str:
    """A line of a script that gives gdb's command those paths, whatever letters they have."""
    words = [command, *(re.sub(r"([^\w/.-])", r"\\\1", str(path)) for path in paths)]
    return f"python gdb.execute({' '.join(words)!a}, to_string=True)\n"


class _Includes:
    """The user's files that a source may include, whatever #if says, under gcc's names for them."""

    def __init__(self, command: Sequence[str]) -> None:
        self._folders = [word[2:] or following
                         for word, following in zip(command, [*command[1:], ""])
                         if word.startswith("-I")]
        self._names: dict[str, str] = {}  # By real path, so that #pragma once sees one file.
        self.contents: dict[str, bytes] = {}

    def add(self, name: str) -> None:
        if self._names.setdefault(os.path.realpath(name), name) in self.contents:
            return
        try:
            self.contents[name] = Path(name).read_bytes()
        except OSError:
            return  # If that matters, gcc will say so.
        for _, operand in INCLUDE.findall(as_utf8(self.contents[name])):
            if found := self._find(name, operand):
                self.add(found)

    def _find(self, includer: str, operand: bytes) -> Optional[str]:
        beside = [os.path.dirname(includer)] if operand.startswith(b'"') else []
        paths = (os.path.join(folder, os.fsdecode(operand[1:-1]))
                 for folder in (*beside, *self._folders))
        return next((path for path in paths if os.path.isfile(path)), None)

    def write_copies(self, folder: str) -> dict[str, str]:
        """Gives the copy of each file."""
        # No #include that was left alone can name one of these by chance.
        copies = {name: os.path.join(folder, f"converted-{number}")
                  for number, name in enumerate(self.contents)}
        for name, data in self.contents.items():
            def redirect(match: "re.Match[bytes]") -> bytes:
                found = self._find(name, match[2])
                copy = found and copies.get(self._names[os.path.realpath(found)])
                return match[1] + b'"%s"' % os.fsencode(copy) if copy else match[0]

            literal = re.sub(rb"[^\w/.-]", lambda byte: b"\\%03o" % byte[0][0], os.fsencode(name))
            Path(copies[name]).write_bytes(
                b'#line 1 "%s"\n' % literal + INCLUDE.sub(redirect, as_utf8(data)))
        return copies
