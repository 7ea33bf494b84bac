"""`interlock grade`."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

from ..failure import Failure
from ..labs import grading, manifest, results, submission
from ..options import Parser, usable_cores, whole_number

SYNOPSIS = "grade [DIR ...]", "score a lab, and show the schedule behind each failure"

STATUSES = """\
exit status:
  0  full marks, for every folder    1  less    125  Interlock itself failed"""


def make_parser() -> Parser:
    parser = Parser("grade", "[OPTIONS] [DIR ...]",
                    "Searches each submission's schedules, and gives its score.", STATUSES)
    parser.add_argument("folders", nargs="*", metavar="DIR",
                        help="one that `lab start` wrote (the present one)")
    parser.add_argument("--lab", metavar="LAB",
                        help="grade by this lab, or lab folder, whatever the submission says")
    parser.add_argument("--only", metavar="TEXT",
                        help="run only the tests that have this in their stage or name")
    parser.add_argument("--json", action="store_true", help="print Gradescope's results.json")
    parser.add_argument("--csv", type=Path, metavar="FILE.csv", help="write a row for each folder")
    parser.add_argument("--html", type=Path, metavar="FOLDER",
                        help="write a page there for each failing schedule, to step through")
    parser.add_argument("--jobs", type=whole_number(1, 1024), metavar="N",
                        help="how many folders to grade at once (one for each core)")
    parser.add_argument("--timeout", type=whole_number(1, 10 ** 6), default=grading.SECONDS_MAX,
                        metavar="SECONDS",
                        help=f"the last guard on one folder's wall time ({grading.SECONDS_MAX})")
    return parser


def main(words: list[str]) -> int:
    options = make_parser().parse_intermixed_args(words)
    names = list(dict.fromkeys(options.folders or ["."]))
    for name in names:
        if not os.path.isdir(name):
            raise Failure(f"{name}: {'not a folder' if os.path.exists(name) else 'no such folder'}")
    if options.csv:
        _require_writable(options.csv)
    if options.html:
        _make_page_folder(options.html)
    folders = list(map(Path, names))
    lab = manifest.find(options.lab) if options.lab else _common_lab(folders)
    numbers = [number for number, test in enumerate(lab.tests)
               if (options.only or "").lower() in test.name.lower()]
    if not numbers:
        raise Failure(f"no test of {lab.name} has '{options.only}' in its stage or name")

    grades = dict(zip(names, _grade(lab, numbers, folders, options)))
    if len(options.folders) > 1:
        text = (json.dumps({name: grade.as_json() for name, grade in grades.items()}, indent=2)
                if options.json else results.summary(grades))
    else:
        [grade] = grades.values()
        text = json.dumps(grade.as_json(), indent=2) if options.json else grade.text()
    if options.csv:
        options.csv.write_bytes(results.as_csv(grades))
    sys.stdout.buffer.write(text.encode(sys.stdout.encoding, "replace") + b"\n")
    return 0 if all(grade.is_full for grade in grades.values()) else 1


def _require_writable(path: Path) -> None:
    """Before the work, and not after it."""
    if path.suffix.lower() != ".csv":
        raise Failure(f"--csv would overwrite {path}, which does not end in .csv")
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise Failure(f"cannot write {path}")


def _make_page_folder(path: Path) -> None:
    if path.suffix.lower() in (".html", ".htm") or (path.exists() and not path.is_dir()):
        raise Failure(f"--html takes a folder here, as each failure gets a page, and not {path}")
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Failure(f"cannot make {path}: {error.strerror}") from None
    if not os.access(path, os.W_OK):
        raise Failure(f"cannot write in {path}")


def _page_folders(top: Optional[Path], folders: Sequence[Path]) -> Sequence[Optional[Path]]:
    """Each of several submissions gets one, by its path from where they all lie."""
    if not top or len(folders) == 1:
        return [top] * len(folders)
    paths = [Path(os.path.abspath(folder)) for folder in folders]
    return [top / path.relative_to(os.path.commonpath(paths)) for path in paths]


def _common_lab(folders: Sequence[Path]) -> manifest.Lab:
    first, *others = map(submission.lab_of, folders)
    for folder, other in zip(folders[1:], others):
        if other.folder != first.folder:
            raise Failure(f"{folders[0]} is for {first.word}, but {folder} is for {other.word}; "
                          "name the lab with --lab")
    return first


def _grade(lab: manifest.Lab, numbers: Sequence[int], folders: Sequence[Path],
           options: argparse.Namespace) -> list[results.Grade]:
    on_terminal = sys.stderr.isatty()
    shown = ""

    def show_progress(folders_done: int, tests_done: int) -> None:
        """In a log, only a class's progress is worth its lines."""
        nonlocal shown
        line = f"grading {lab.name}: " + ", ".join([
            *([f"{folders_done} of {len(folders)} folders"] if folders[1:] else []),
            *([f"{tests_done} of {len(folders) * len(numbers)} tests"] if on_terminal else [])])
        if line != shown and (on_terminal or folders[1:]):
            print(f"\r{line}\033[K" if on_terminal else f"{line}\n", end="", file=sys.stderr,
                  flush=True)
        shown = line

    try:
        return grading.grade_all(lab, numbers, folders, options.jobs or usable_cores(),
                                 options.timeout, _page_folders(options.html, folders),
                                 show_progress)
    finally:
        if on_terminal:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
