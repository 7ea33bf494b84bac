"""Runs `interlock check` for the tests."""

import json

from interlocklib.explore.check import compile
from interlocklib.tree import ROOT
from support import harness


def environment():
    harness.build(*compile.TARGETS, compile.KERNEL_RUNTIME, compile.SOLO_KERNEL)
    return harness.environment()


def check(*words, stdin=b"", cwd=ROOT):
    """With one job, as the tests themselves run side by side."""
    return harness.interlock("check", "--jobs=1", *words, stdin=stdin, cwd=cwd, env=environment(),
                             timeout=200)


def verdict(*words, stdin=b"", cwd=ROOT):
    result = check("--json", *words, stdin=stdin, cwd=cwd)
    assert result.status in (0, 1), result.stderr
    report = json.loads(result.stdout)
    assert result.status == (1 if report["finding"] else 0), result.stderr
    return report


def story(report):
    return [(step["thread"], step["action"], step["variable"], step["value"])
            for step in report["steps"]]
