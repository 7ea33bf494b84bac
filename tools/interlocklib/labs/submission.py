"""Takes the lab's files from a submission, and nothing else, into a folder of our own."""

import os
import stat
from pathlib import Path

from .. import encoding
from ..failure import Failure
from . import folder, manifest
from .manifest import Lab
from .marker import MARKER, read_marker

FILE_BYTES_MAX = 256 << 10


def lab_of(submission: Path) -> Lab:
    """The one that the folder says it is for. A submission cannot bring tests of its own."""
    marker = read_marker(_top(submission, [MARKER]))
    if not marker:
        raise Failure(f"{submission} has no {MARKER}, which `interlock lab start` writes; "
                      "name its lab with --lab")
    place = Path(marker.lab)
    if marker.lab not in manifest.bundled_names() and (
            not place.is_absolute() or place.resolve().is_relative_to(submission.resolve())
            or not (place / manifest.MANIFEST).is_file()):
        raise Failure(f"{submission} is for the lab {marker.lab!r}, which is neither bundled nor "
                      "an instructor's folder on this machine; name its lab with --lab")
    return manifest.find(marker.lab)


def stage(lab: Lab, submission: Path, staging: Path) -> list[str]:
    """A file that cannot be taken is graded as its skeleton. Gives a sentence on each of those."""
    top = _top(submission, [file.name for file in lab.files])
    contents, notes = folder.surroundings(lab, with_hidden=True), []
    for file in lab.files:
        try:
            contents[file.name] = _read(top / file.name)
        except (Failure, OSError) as error:
            reason = f"cannot be read ({error.strerror})" if isinstance(error, OSError) else error
            notes.append(f"{file.name} {reason}, so the skeleton was graded in its place.")
            contents[file.name] = folder.skeleton_of(lab, file)
    folder.write(staging, contents)
    return notes


def _top(submission: Path, names: list[str]) -> Path:
    """A zip file often holds the folder, and not only what is in it."""
    def has_any(place: Path) -> bool:
        return any(os.path.lexists(place / name) for name in names)

    inner = [place for place in submission.glob("*")
             if not place.is_symlink() and place.is_dir() and has_any(place)]
    return inner[0] if len(inner) == 1 and not has_any(submission) else submission


def _read(path: Path) -> bytes:
    if not os.path.lexists(path):
        raise Failure("is missing")
    if not stat.S_ISREG(path.lstat().st_mode):
        raise Failure("is a link, or some other thing than a plain file")
    with open(path, "rb") as file:
        data = file.read(FILE_BYTES_MAX + 1)
    if len(data) > FILE_BYTES_MAX:
        raise Failure(f"is longer than {FILE_BYTES_MAX >> 10} KiB")
    return encoding.as_utf8(data)
