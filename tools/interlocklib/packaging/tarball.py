"""The source tarball. GNU's tar and BSD's have no options in common for a file's owner."""

import posixpath
import stat
import tarfile
from collections.abc import Iterable
from typing import BinaryIO


def write(output: BinaryIO, folder: str, names: Iterable[str]) -> None:
    """Packs the named files under `folder`."""
    with tarfile.open(fileobj=output, mode="w|gz") as archive:
        for name in sorted(posixpath.normpath(name) for name in names):
            archive.add(name, f"{folder}/{name}", recursive=False, filter=_impersonal)


def _impersonal(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    """Neither the packer's name nor their umask goes along."""
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    entry.mode = 0o755 if entry.mode & stat.S_IXUSR else 0o644
    entry.mtime = int(entry.mtime)  # A fraction would cost each file an extended header.
    return entry
