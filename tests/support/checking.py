"""Runs `interlock check` for the tests."""

import json

from interlocklib.explore.check import compile
from interlocklib.tree import ROOT
from support import harness


def environment():
    harness.build(*compile.TARGETS, compile.KERNEL_RUNTIME, compile.SOLO_KERNEL)
    return harness.environment()


def check(*words, stdin=b"", cwd=ROOT, may_go_astray=False):
    """With one job, as the tests themselves run side by side."""
    result = harness.interlock("check", "--jobs=1", *words, stdin=stdin, cwd=cwd, env=environment(),
                               timeout=200)
    # A new search would hide a replay that has failed.
    assert may_go_astray or "searching again" not in result.stderr
    return result


def verdict(*words, **keywords):
    result = check("--json", *words, **keywords)
    assert result.status in (0, 1), result.stderr
    report = json.loads(result.stdout)
    assert result.status == (1 if report["finding"] else 0), result.stderr
    return report


def story(report):
    return [(step["thread"], step["action"], step["variable"], step["value"])
            for step in report["steps"]]
