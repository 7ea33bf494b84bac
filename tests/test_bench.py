"""The parts of `make bench` that need no Linux and no stopwatch."""

import os
from types import SimpleNamespace

import pytest

from interlocklib.bench import results, tables
from interlocklib.failure import Failure
from support.harness import ROOT, run


@pytest.mark.slow
def test_the_cases_run_and_report():
    result = run(ROOT / "tools/bench/posix.c", "monitor", "inheriting", "latency", options=["-O2"])
    assert result.status == 0
    assert [line.split()[1] for line in result.stdout.splitlines()[1:-1]] == \
        ["monitor", "inheriting", "latency-median", "latency-99th"]


def test_ratios_are_of_medians():
    def runs(*values):
        return [{name: value for name, _, _ in tables.MAIN_CASES} for value in values]

    rows = tables.comparison(2, runs(500, 100, 90000), runs(2000, 1000, 3000)).splitlines()
    cells = [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows]
    assert ["`sched_yield`, alone", "500 ns (100–90000)", "2 µs (1–3)", "4.0", "5"] in cells
    assert cells[-1] == ["**geometric mean**", "", "", "**4.0**", "4"]


def test_one_great_gain_moves_the_mean_but_not_the_least_or_the_median():
    ours = {name: 100 for name, _, _ in tables.MAIN_CASES}
    theirs = {**dict.fromkeys(ours, 200), "printf": 102400, "mutex": 100}
    rows = tables.comparison(1, [ours], [theirs]).splitlines()
    assert [row.split("|")[4].strip(" *") for row in rows[-3:]] == ["1.0", "2.0", "4.0"]


def test_a_clock_mark_counts_once_however_much_text_follows(tmp_path):
    line = tmp_path / "line"
    noise = b"thread 3 has item 7\n" * 5000
    line.write_bytes(b"clock 0\n" + noise + b"result printf 5\n" + noise + b"failed here\n")
    with open(line) as file, pytest.raises(Failure, match="did not finish(.|\n)*failed here"):
        results.read(SimpleNamespace(from_guest=file.fileno()))


@pytest.mark.parametrize("text, complaint", [
    (b"clock 0\nresult yield 5\nclock 1000000000000000\n", "clock ran at"),
    (b"clock 0\nfailed posix.c:1: counter == count\n", "did not finish(.|\n)*counter == count"),
])
def test_a_doubtful_run_gives_no_figures(text, complaint):
    reader, writer = os.pipe()
    os.write(writer, text)
    os.close(writer)
    with open(reader), pytest.raises(Failure, match=complaint):
        results.read(SimpleNamespace(from_guest=reader))
