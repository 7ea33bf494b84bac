"""Makes a page from the files of web/ and its data. All that is a user's lies in the data."""

import base64
import hashlib
import html
import json
import string
from pathlib import Path
from typing import Optional

from .. import encoding
from ..printing import one_line
from ..tree import ROOT, short_path

VERSION = 1
WEB = Path(__file__).with_name("web")
SCRIPTS = {"check": ("common", "stage", "check"), "judge": ("common", "stage", "referee", "judge"),
           "run": ("common", "chart", "run")}
SOURCE_BYTES_MAX = 1 << 20

Data = dict[str, object]
Place = Optional[tuple[int, int]]  # A file's number among the page's sources, and a line.


class Sources:
    """The files that a page shows lines of."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def place(self, file: Optional[str], line: Optional[int]) -> Place:
        if not (file and line):
            return None
        return self._numbers.setdefault(file, len(self._numbers)), line

    def as_data(self) -> list[Data]:
        return [{"name": short_path(file), "text": self._read(file)} for file in self._numbers]

    @staticmethod
    def _read(file: str) -> str:
        """A short path is from the present folder, or else from Interlock's root."""
        path = next((path for path in (Path(file), ROOT / file) if path.is_file()), None)
        if not path:
            return ""
        try:
            with open(path, "rb") as source:
                data = encoding.as_utf8(source.read(SOURCE_BYTES_MAX))
        except OSError:
            return ""
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError:
            return data.decode("cp1252", "replace")


def render(kind: str, title: str, data: Data, sources: Sources) -> str:
    def read(name: str) -> str:
        return (WEB / name).read_text(encoding="utf-8")

    style, script = read("page.css"), "\n".join(read(f"{name}.js") for name in SCRIPTS[kind])
    # With no <, nothing in the data can end its element or begin a comment.
    text = json.dumps({**data, "title": title, "sources": sources.as_data()},
                      separators=(",", ":")).replace("<", "\\u003c")
    return string.Template(read("page.html")).substitute(
        version=VERSION, style=style, script=script, data=text,
        title=html.escape(one_line(title)),
        body=string.Template(read(f"{kind}.html")).substitute(stage=read("stage.html")),
        policy=f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}")


def write(path: Path, page: str) -> None:
    path.write_bytes(page.encode())


def _digest(text: str) -> str:
    """How a content security policy names the one script or style sheet that may apply."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
