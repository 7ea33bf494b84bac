"""`interlock doctor`."""

import platform
from typing import Callable

from .. import VERSION
from ..doctor import tools, trials
from ..failure import Failure
from ..options import Parser
from ..tree import ROOT, Tree

SYNOPSIS = "doctor", "try each tool, and say how to mend what fails"

DESCRIPTION = """\
Names each tool that Interlock uses, with its version. Then tries a boot, a check, a judgement and
gdb, and says what to do about each failure."""

STATUSES = """\
exit status:
  0  all is well    1  something failed"""


def make_parser() -> Parser:
    return Parser("doctor", "", DESCRIPTION, STATUSES)


def main(words: list[str]) -> int:
    make_parser().parse_args(words)
    tree = Tree()
    print(f"Interlock {VERSION} in {ROOT}, on {platform.system()} {platform.machine()}\n")
    results = [_try(tool.name, tool.version, tool.only_for) for tool in tools.needed(tree)]
    print(flush=True)
    boots = _try("build", lambda: trials.build(tree)) and _try("boot", trials.BOOT.attempt)
    if boots:
        results += [_try(trial.name, trial.attempt) for trial in trials.OTHERS]
    else:
        _show("skipped", "the rest", "check, judge and debug all need a boot")

    if boots and all(results):
        print("\nAll is well.")
        return 0
    print(f"\nMend the first failure, and try again. {ROOT / 'docs/hosts.md'} has more on each "
          "kind of machine.")
    return 1


def _try(name: str, action: Callable[[], str], only_for: str = "") -> bool:
    try:
        _show("ok", name, action())
    except (Failure, OSError) as failure:
        if not only_for:
            _show("FAILED", name, str(failure))
            return False
        _show("absent", name, f"needed only for {only_for}")
    return True


def _show(verdict: str, name: str, text: str) -> None:
    start = f"  {verdict:7} {name:10} "
    print(start + text.rstrip().replace("\n", "\n" + " " * len(start)), flush=True)
