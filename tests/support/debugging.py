"""Drives `interlock debug` with a real gdb, for the tests."""

import os
import re
import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path

from interlocklib import compiler, debugger
from interlocklib.tree import ROOT
from support import cases, harness

SUBJECT = ROOT / "tests/user/gdb_subject.c"
MARK = "@@@"
# Drops the two commands that run to main.
FROM_RESET = """for word; do
    shift
    case $word in 'tbreak main') word=echo skip=1 ;; continue) word=${skip:+echo} skip= ;; esac
    set -- "$@" "${word:-continue}"
done
"""


@dataclass
class Transcript:
    start: str
    replies: list  # One (command, what gdb printed) for each command.
    result: harness.Result  # What the program and the kernel printed.

    def __getitem__(self, command):
        """The reply to the only command that has these words."""
        replies = self.all(command)
        assert len(replies) == 1
        return replies[0]

    def all(self, command):
        return [reply for asked, reply in self.replies if asked == command]


def gdb():
    return [*debugger.gdb_command(), "-nx"]


def environment():
    harness.build(debugger.KERNEL, *compiler.ARCHIVES)
    return {**harness.environment(), "GDB": shlex.join(gdb()), "TERM": "dumb"}


def debug(words, commands, stdin=b"", cwd=ROOT, from_reset=False, **variables):
    """Runs the commands in batch mode. gdb writes to a file, apart from the program."""
    with tempfile.TemporaryDirectory(prefix="gdb's é, ") as folder:
        log = Path(folder, "log")
        wrapper = ["sh", "-c", (FROM_RESET if from_reset else "") + 'exec "$@" >"$0" 2>&1',
                   str(log), *gdb()]
        options = [f"--ex={one}" for command in commands for one in (f"echo {MARK}", command)]
        result = harness.interlock("debug", "--batch", *options, *map(os.fspath, words), cwd=cwd,
                                   stdin=stdin, timeout=120,
                                   env={**environment(), "GDB": shlex.join(wrapper),
                                        "TMPDIR": folder, **variables})
        assert log.exists(), result.stderr
        text = log.read_text()
    assert "Python Exception" not in text and "Traceback" not in text, text
    start, *replies = text.split(MARK)
    assert len(replies) == len(commands), text
    return Transcript(start, list(zip(commands, replies)), result)


def line_of(comment):
    return cases.line_number(SUBJECT, comment)


def expect_lines(reply, *patterns):
    """Each pattern must match a whole line, in order. `...` is anything, and spaces are loose."""
    lines = iter(" ".join(line.split()) for line in reply.splitlines())
    for pattern in patterns:
        parts = " ".join(pattern.split()).split("...")
        expression = re.compile(".*".join(re.escape(part.strip()) for part in parts))
        assert any(map(expression.fullmatch, lines)), f"no line `{pattern}` in:\n{reply}"
