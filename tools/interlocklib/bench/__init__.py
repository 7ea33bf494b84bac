"""`make bench`: the same cases on Interlock and on Linux, in the same QEMU."""
