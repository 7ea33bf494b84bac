"""`interlock check --outcomes` and `--expect`."""

import pytest

from support.cases import GUEST
from support.checking import check, verdict

pytestmark = pytest.mark.slow

PITFALLS = str(GUEST / "pitfalls/output.c")


def results(report):
    return [(outcome["output"], outcome["status"]) for outcome in report["outcomes"]]


def test_each_outcome_of_a_race_has_a_token_that_gives_it():
    report = verdict("--outcomes", PITFALLS, "--", "sum")
    assert (report["finding"], report["exhaustive"]) == (None, True)
    assert results(report) == [("1\n", 0), ("2\n", 0)]
    for outcome in report["outcomes"]:
        again = verdict("--replay", outcome["replay"], PITFALLS, "--", "sum")
        assert again["output"] == outcome["output"]


def test_the_order_of_output_and_the_moment_of_exit_make_outcomes():
    report = verdict("--outcomes", PITFALLS, "--", "unjoined_letters")
    assert results(report) == [(text, 0) for text in ("", "a", "ab", "b", "ba")]


def test_an_outcome_that_ends_badly_is_listed_and_is_a_finding():
    report = verdict("--outcomes", PITFALLS, "--", "sum_as_status")
    assert (results(report), report["finding"]) == ([("1\n", 1), ("2\n", 0)], "exit")


def test_other_output_is_a_finding_that_replays_without_the_file(tmp_path):
    (tmp_path / "sum").write_text("2\n")
    report = verdict("--no-races", "--expect", str(tmp_path / "sum"), PITFALLS, "--", "sum")
    assert report["finding"] == "output"
    assert report["details"] == ['line 1 should be "2\\n"', 'line 1 is "1\\n"']
    again = verdict("--replay", report["replay"], PITFALLS, "--", "sum")
    assert (again["finding"], again["steps"]) == ("output", report["steps"])


def test_a_program_that_only_ends_its_thread_does_not_pass(tmp_path):
    (tmp_path / "done").write_text("done\n")
    result = check("--expect", str(tmp_path / "done"), PITFALLS, "--", "early_thread_exit")
    assert result.status == 1 and result.stdout.startswith("output: ")
    assert "line 1 is nothing" in result.stdout


@pytest.mark.parametrize("data", [b"heading\ntotal\n", "heading\r\ntotal\r\n".encode("utf-16")])
def test_the_expected_output_passes_however_it_was_saved(tmp_path, data):
    (tmp_path / "lines").write_bytes(data)
    report = verdict("--expect", str(tmp_path / "lines"), "-DFIXED", "tests/corpus/output_order.c")
    assert (report["finding"], report["exhaustive"]) == (None, True)
