"""`make bench`: the same cases on Interlock and on Linux, in the same QEMU."""

from ..tree import ROOT

SOURCES = ROOT / "tools/bench"
