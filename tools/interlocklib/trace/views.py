"""The options that ask to see a run, and the writing of what they ask for."""

import argparse
import os
import re
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

from ..failure import Failure
from ..options import Parser
from ..session import Session
from ..symbols import Symbols
from . import perfetto, stats
from .events import Log
from .history import History, duration
from .timeline import Timeline

ENDINGS = {123: "The run ended in a deadlock.", 124: "The run ended at the time limit."}


def add_options(parser: Parser) -> None:
    parser.add_argument("--trace", type=Path, metavar="FILE.json",
                        help="write the run's events, for Perfetto")
    parser.add_argument("--timeline", type=Path, metavar="FILE.svg",
                        help="draw the run, with a lane for each thread")
    parser.add_argument("--window", type=_window, metavar="FROM:TO",
                        help="the part that --timeline draws, in milliseconds")
    parser.add_argument("--stats", action="store_true",
                        help="print each lock's contention on standard error")


class Views:
    def __init__(self, options: argparse.Namespace) -> None:
        """Refuses what could not be written, before a run is spent on it."""
        self._options = options
        paths = [path for path in (options.trace, options.timeline) if path]
        self._wanted = bool(paths or options.stats)
        if options.window and not options.timeline:
            raise Failure("--window chooses a part of the timeline, so it needs --timeline")
        if len(set(map(os.path.realpath, paths))) < len(paths):
            raise Failure("--trace and --timeline name the same file")
        for path in paths:
            _check_writable(path)

    def prepare(self, session: Session) -> None:
        if self._wanted:
            session.memory_file = session.scratch / "memory"
            # A seed implies it, and one more word to parse would change the run.
            session.boot_words += ["trace"] if session.seed is None else []

    def write(self, session: Session, arguments: Sequence[str], status: int) -> None:
        """After the machine has stopped."""
        if not session.memory_file:
            return
        options, history = self._options, _read_history(session)
        title = shlex.join(arguments)
        if options.stats:
            sys.stderr.write(stats.render(history))
        if history.dropped:
            print(f"interlock: the trace filled up after {duration(history.end)}: "
                  f"{history.recorded} events were recorded and {history.dropped} dropped",
                  file=sys.stderr)
        if options.trace:
            with open(options.trace, "w", encoding="utf-8") as file:
                perfetto.write(file, history, title)
        if options.timeline:
            if options.window and options.window[0] >= history.end:
                raise Failure(f"--window starts after the trace's end, at {duration(history.end)}")
            picture = Timeline(history, options.window).render(title, ENDINGS.get(status, ""))
            options.timeline.write_text(picture, encoding="utf-8")


def _read_history(session: Session) -> History:
    prefix = session.tree.settings()["TOOLPREFIX"]
    programs = {name: Symbols(path, prefix) for name, path in session.executables.items()}

    def name_object(program: str, address: int) -> Optional[str]:
        # An event has room for only the start of a long name.
        symbols = programs.get(program) or next(
            (symbols for name, symbols in programs.items() if name.startswith(program)), None)
        return symbols.name_object(address) if symbols else None

    assert session.memory_file
    log = Log(session.memory_file, Symbols(session.kernel, prefix).find_object("trace_log"))
    return History(log, name_object)


def _check_writable(path: Path) -> None:
    """Leaves a file that is already there as it is."""
    if path.suffix in (".c", ".h"):
        raise Failure(f"will not write over {path}, which is named like source; "
                      "--trace and --timeline take the name of a file to write")
    if path.is_fifo():
        return
    try:
        existed = os.path.lexists(path)
        open(path, "ab").close()
        if not existed:
            path.unlink()
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None


def _window(text: str) -> tuple[int, int]:
    number = r"([0-9]{1,12}(?:\.[0-9]*)?|\.[0-9]+)"
    match = re.fullmatch(f"{number}:{number}", text)
    start, end = (round(float(part) * 1e6) for part in match.groups()) if match else (0, 0)
    if start >= end:
        raise argparse.ArgumentTypeError(f"'{text}' is not a stretch of milliseconds, as in 2:3.5")
    return start, end
