"""Writes one part of a package to standard output.

usage: python3 -m interlocklib.packaging manual | bash | zsh | notice | built-using
       python3 -m interlocklib.packaging tarball FOLDER <NAMES   (each ends in a zero byte)
"""

import os
import sys

from ..failure import Failure
from . import completion, manual, notice, tarball

TEXTS = {"manual": manual.page, "bash": completion.for_bash, "zsh": completion.for_zsh,
         "notice": notice.text, "built-using": notice.built_using}


def main(words: list[str]) -> None:
    if len(words) == 1 and words[0] in TEXTS:
        sys.stdout.buffer.write(TEXTS[words[0]]().encode())
    elif len(words) == 2 and words[0] == "tarball":
        names = map(os.fsdecode, sys.stdin.buffer.read().split(b"\0")[:-1])
        tarball.write(sys.stdout.buffer, words[1], names)
    else:
        sys.exit(__doc__)


try:
    main(sys.argv[1:])
except (Failure, OSError) as failure:
    sys.exit(f"tools/package: {failure}")
