"""The notice that goes with GRUB's files: their licence, and the source that they came from."""

import shutil
import subprocess
from typing import Optional

from .. import grub

NOTICE = """\
Interlock states no licence for its own files.

The files in build/loader/ of an installed Interlock are made from GNU GRUB,
which is a separate program, and are under its licence.

  Version: {version}
  Copyright (C) 1999 and later, Free Software Foundation, Inc.

GRUB is free software: you may redistribute and modify it under the terms of
the GNU General Public License, version 3 or any later version. It comes with
no warranty. The licence's text is in /usr/share/common-licenses/GPL-3 on
Debian, in the file COPYING of GRUB's source, and at
<https://www.gnu.org/licenses/gpl-3.0.html>.

{source}

GRUB's home is <https://www.gnu.org/software/grub/>. Its modules are copied
unchanged, and tools/interlocklib/grub.py has the command that makes core.img.
Whoever passes these files on must make that source available with them.
"""

DEBIAN_SOURCE = """\
Its source is the source package {name}, version {version}, of the
distribution on which this was built. With a deb-src line in apt's sources,
this fetches it:

  apt-get source {name}={version}

Debian's snapshot archive keeps the versions that have left its mirrors."""

OTHER_SOURCE = """\
Its source is that of this version of GRUB, with any patches of the system on
which this was built. That system's package manager fetches it, as in
`dnf download --source grub2`, `pkgctl repo clone grub` on Arch, or
`brew fetch --build-from-source i686-elf-grub`."""


def text() -> str:
    if package := _source_package():
        name, version = package
        return NOTICE.format(version=version,
                             source=DEBIAN_SOURCE.format(name=name, version=version))
    tool, _ = grub.find_bios_tool("mkimage")
    version = _output_of(tool, "--version").replace(tool, "grub-mkimage")
    return NOTICE.format(version=version, source=OTHER_SOURCE)


def built_using() -> str:
    """The value of the deb's field of that name. It is empty if GRUB came from no package."""
    package = _source_package()
    return "{} (= {})".format(*package) if package else ""


def _source_package() -> Optional[tuple[str, str]]:
    if not shutil.which("dpkg-query"):
        return None
    _, platform = grub.find_bios_tool("mkimage")
    owner = _output_of("dpkg-query", "--search", str(platform / "kernel.img")).partition(": ")[0]
    if not owner:
        return None
    name, version = _output_of("dpkg-query", "--show", "--showformat",
                               "${source:Package} ${source:Version}", owner).split()
    return name, version


def _output_of(*command: str) -> str:
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True,
                          text=True).stdout.strip()
