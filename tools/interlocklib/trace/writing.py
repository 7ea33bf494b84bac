"""Reads the trace from a machine that has stopped, and writes the views that were asked for."""

import argparse
import shlex
import sys
from collections.abc import Sequence

from ..failure import Failure
from ..pages import run as run_page
from ..session import Session
from ..symbols import Symbols
from . import perfetto, stats
from .events import Log
from .history import History, duration
from .names import Names
from .timeline import Timeline

ENDINGS = {123: "The run ended in a deadlock.", 124: "The run ended at the time limit."}
FAILURES = (123, 125, 132, 134, 136, 139)  # After these, the end is what one wants to see.


def write(session: Session, options: argparse.Namespace, arguments: Sequence[str],
          status: int) -> None:
    names = Names(session.executables, session.tree.tool_prefix)
    history = History(_read_log(session), names)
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
    if options.window and options.window[0] >= history.end:
        raise Failure(f"--window starts after the trace's end, at {duration(history.end)}")
    ending, has_failed = ENDINGS.get(status, ""), status in FAILURES
    if options.timeline:
        picture = Timeline(history, options.window, has_failed).render(title, ending)
        options.timeline.write_text(picture, encoding="utf-8")
    if options.html:
        run_page.write(options.html, history, names, title,
                       ending or f"The run ended with status {status}.", options.window,
                       has_failed)


def _read_log(session: Session) -> Log:
    assert session.memory_file
    symbols = Symbols(session.kernel, session.tree.tool_prefix)
    return Log(session.memory_file, symbols.find_object("trace_log"))
