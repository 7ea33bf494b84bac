"""The options that ask to see a run."""

import argparse
import itertools
import os
import re
from collections.abc import Sequence
from pathlib import Path

from .. import outputs
from ..failure import Failure
from ..options import Parser
from ..session import Session

KINDS = {"trace": "JSON", "timeline": "SVG", "html": "HTML"}


def add_options(parser: Parser) -> None:
    parser.add_argument("--trace", type=Path, metavar="FILE.json",
                        help="write the run's events, for Perfetto")
    parser.add_argument("--timeline", type=Path, metavar="FILE.svg",
                        help="draw the run, with a lane for each thread")
    parser.add_html_option("the run's timeline, to zoom into")
    parser.add_argument("--window", type=_window, metavar="FROM:TO",
                        help="the part that --timeline draws and --html opens on, in milliseconds")
    parser.add_argument("--stats", action="store_true",
                        help="print each lock's contention on standard error")


class Views:
    def __init__(self, options: argparse.Namespace) -> None:
        """Refuses what could not be written, before a run is spent on it."""
        self._options = options
        files = [(f"--{name}", path, kind) for name, kind in KINDS.items()
                 if (path := getattr(options, name))]
        self._wanted = bool(files or options.stats)
        if options.window and not (options.timeline or options.html):
            raise Failure("--window chooses a part of the timeline, so it needs --timeline or "
                          "--html")
        for (one, first, _), (other, second, _) in itertools.combinations(files, 2):
            if os.path.realpath(first) == os.path.realpath(second):
                raise Failure(f"{one} and {other} name the same file")
        for file in files:
            outputs.require_writable(*file)

    def prepare(self, session: Session) -> None:
        if self._wanted:
            session.keep_memory()
            # A seed implies it, and one more word to parse would change the run.
            session.boot_words += ["trace"] if session.seed is None else []

    def write(self, session: Session, arguments: Sequence[str], status: int) -> None:
        """After the machine has stopped."""
        if self._wanted:
            from . import writing  # A third of the time that a plain run would spend on imports.

            writing.write(session, self._options, arguments, status)


def _window(text: str) -> tuple[int, int]:
    number = r"([0-9]{1,12}(?:\.[0-9]*)?|\.[0-9]+)"
    match = re.fullmatch(f"{number}:{number}", text)
    start, end = (round(float(part) * 1e6) for part in match.groups()) if match else (0, 0)
    if start >= end:
        raise argparse.ArgumentTypeError(f"'{text}' is not a stretch of milliseconds, as in 2:3.5")
    return start, end
