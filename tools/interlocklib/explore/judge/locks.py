"""Turns what the user typed for LOCK into a source file."""

import difflib
import os
from typing import NamedTuple

from ...failure import Failure
from ...programs import refuse_other_language, require_file
from ...tree import ROOT


class Lock(NamedTuple):
    name: str  # As the user knows it.
    path: str
    two_threads_only: bool = False


def bundled() -> dict[str, Lock]:
    locks = {}
    for path in sorted(ROOT.glob("user/locks/[!.]*.c")):
        text = path.read_bytes()
        if b"entry_section" in text:
            locks[path.stem] = Lock(path.stem, str(path), b'"two_threads.h"' in text)
    return locks


def find(word: str, threads: int) -> Lock:
    if word.lower().endswith(".c"):
        require_file(word)
        return Lock(word, word)
    refuse_other_language(word)
    known = bundled()
    lock = known.get(word.replace("-", "_"))
    if lock is None:
        similar = [word + ".c"] if os.path.isfile(word + ".c") else difflib.get_close_matches(
            word, known, n=1)
        advice = f"did you mean {similar[0]}?" if similar else f"they are {', '.join(known)}"
        raise Failure(f"'{word}' is neither a .c file nor a bundled lock; {advice}")
    if lock.two_threads_only and threads != 2:
        raise Failure(f"{lock.name} is for two threads; bakery and the spinlocks serve any number")
    return lock
