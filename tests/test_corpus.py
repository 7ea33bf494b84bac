"""`interlock check` finds known bugs and passes their repairs. `make corpus` runs all of them."""

import pytest

from long import corpus

FINDINGS = {"assertion", "crash", "exit", "deadlock", "livelock", "race", "misuse", "output"}

# Each search is a boot, so this is one bug for each finding, then the hardest kinds of bug.
BUGS = [
    ("volatile_flag", "bug"),
    ("null_pointer", "no-races"),
    ("atomic_maximum", "no-races"),
    ("wrong_waiter", "bug"),
    ("both_flags", "bug"),
    ("foreign_unlock", "bug"),
    ("spurious_wakeup", "bug"),
    ("peterson_tso", "no-races"),
    ("deep_clock", "no-races"),
    ("crowd_seats", "no-races"),
    ("endless_buffer", "bug"),
    ("output_order", "bug"),
]
TWINS = ["double_checked", "if_for_while", "peterson_tso"]
TWIN_BUDGET = 1000


def test_every_program_declares_its_findings_and_has_a_twin():
    declared = set()
    for name in corpus.names():
        program = corpus.load(name)
        assert "FIXED" in program.source.read_text(), name
        assert set(program.acceptable["no-races"]) <= FINDINGS - {"race"} | {None}, name
        declared.update(program.acceptable["bug"])
    assert declared == FINDINGS


@pytest.mark.slow
@pytest.mark.parametrize("name, mode", BUGS)
def test_bug_is_found_within_the_default_budget(name, mode):
    assert corpus.search(name, mode)["finding"] in FINDINGS


@pytest.mark.slow
@pytest.mark.parametrize("name", TWINS)
def test_twin_has_no_finding(name):
    assert corpus.search(name, "twin", TWIN_BUDGET)["finding"] is None
