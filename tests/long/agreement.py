"""Checks that whatever `run` does with a program is among the results that `check` allows.

Seeded programs use the whole pthread interface, misuse and re-initialization included. They are
scripts for tests/user/pthread_script.c. As a script, it is `make agreement`.
"""

import contextlib
import random
import re
import sys
from pathlib import Path

from interlocklib import session
from interlocklib.explore.check import compile, plan, search
from interlocklib.programs import Program
from support import harness

INTERPRETER = Path(__file__).resolve().parents[1] / "user/pthread_script.c"
RUNS = 24
BUDGET = 3000
DEADLOCK = ("", 123)
EOWNERDEAD = "130"

# For each kind of object: what is usually done with it, and what is a misuse as often as not.
# A ? is any digit, and a ! is 0 or 1.
PIECES = {
    "m": (["ml0 mu0", "mt0 mu0", "mT0 mu0", "ml0 ml0 mu0 mu0", "ml0 mc0 mu0", "ml0 nl0 nu0 mu0",
           "nl0 ml0 mu0 nu0", "ml0"], ["mu0", "mt0", "mT9", "md0", "mi?", "md0 mi?", "mc0"]),
    "c": (["ml0 cw0 mu0", "ml0 cT0 mu0", "cs0", "cb0", "ml0 cs0 mu0"],
          ["cT0", "nl0 cT1 nu0", "ml0 cT9 mu0", "cd0", "ci?", "md0"]),
    "r": (["rl! ru0", "rl! ru0", "rt! ru0", "rT! ru0", "rl0 rl0 ru0 ru0", "rl0 rt0 ru0 ru0"],
          ["rl!", "ru0", "rt!", "rT9", "rd0", "ri?", "rl1 rl! ru0"]),
    "s": (["sl0 su0", "st0", "sT0", "su0", "sv0", "sl0"], ["sT9", "sd0", "si?"]),
    "p": (["pt0 pu0"], ["pt0", "pu0", "pd0", "pi0"]),
    "b": (["bw0", "bw0 bw0"], ["bd0", "bi?"]),
    "x": (["xo0", "xc0", "xz0", "xs1 xz0 xs0"], ["tJ0"]),
}
ONLY_MAIN = ["tj!", "tt!", "tT!", "td!", "tc!", "tc! tj!"]
ONLY_WORKERS = ["xe0"]


def random_scripts(seed):
    """The set-up, and the calls of main and of two workers."""
    chance = random.Random(seed)
    kinds = chance.sample([*PIECES, "m", "c", "r"], chance.choice([1, 1, 2]))

    def spell(text):
        digits = {"?": "0123456789", "!": "01"}
        return "".join(chance.choice(digits.get(letter, letter))
                       for letter in text.replace(" ", ""))

    def piece(own, odds):
        usual, doubtful = PIECES[chance.choice(kinds)]
        return chance.choice(own if chance.random() < odds
                             else doubtful if chance.random() < 0.2 else usual)

    def script(pieces, own, odds):
        return spell(" ".join(piece(own, odds) for _ in range(chance.choice(pieces))))

    return [spell("mi? ni? ci? ri? si? pi0 bi2"), script([1, 2], ONLY_MAIN, 0.4),
            script([1, 2], ONLY_WORKERS, 0.05), script([1], ONLY_WORKERS, 0.05)]


@contextlib.contextmanager
def interpreter():
    with session.prepare([], targets=compile.TARGETS) as prepared:
        built = compile.build(prepared, Program([str(INTERPRETER)]), [])
        yield prepared, built


def meets_dead_owner(scripts, output):
    """Of an inheriting mutex that is not robust. The kernel hands that to a thread that is waiting
    already, but one that comes later blocks, and `check` must find that deadlock."""
    return re.search("[mn]i[678]", "".join(scripts)) and EOWNERDEAD in output.split()


def compare(checker, seed):
    """Gives whether there was anything to compare: `check` may stop at a misuse that it cannot go
    past, which is no pass, or may not get through every schedule."""
    prepared, built = checker
    scripts = random_scripts(seed)
    question = plan.Plan(False, False, BUDGET, 10 ** 7, tolerates_misuse=True, outcomes=True)
    built.complete(question)
    answer = search.Search(prepared, [INTERPRETER.stem, "0", *scripts]).run(question)
    if not answer.exhaustive:
        return False
    allowed = {(result.output.decode(), result.status) for result in answer.results}

    runs = harness.run(INTERPRETER, "repeat", RUNS, *scripts)
    seen = [(output, int(status))
            for output, status in re.findall(r"(.*)status (.*)\n", runs.stdout)]
    assert len(seen) == RUNS, (seed, scripts, runs.stderr)
    others = {DEADLOCK if meets_dead_owner(scripts, output) else (output, status)
              for output, status in set(seen) - allowed}
    assert others <= allowed, (seed, scripts, others - allowed, sorted(allowed))
    return True


def main(seeds):
    compared = failed = 0
    with interpreter() as checker:
        for seed in seeds:
            try:
                compared += compare(checker, seed)
            except AssertionError as error:
                failed += 1
                print(error, flush=True)
    print(f"{len(seeds) - compared - failed} programs could not be compared.")
    print(f"{compared} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(range(int(sys.argv[1]), int(sys.argv[2]) + 1)))
