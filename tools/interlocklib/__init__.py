"""The host's side of Interlock. A run passes through these modules in turn:

command    the command line
tree       where the files are; builds those that are stale
programs   from the user's words to named executables, by way of `compiler`
grub       a disk that holds the kernel, the programs and their arguments
machine    QEMU
relay      the standard streams and the time limit, over the serial protocol in `link`
report     the kernel's reports, with lines and names from `symbols` and `dwarf`
hang       the report on a kernel that does not answer, from what QEMU's `monitor` shows
"""

VERSION = "0.2.0"
