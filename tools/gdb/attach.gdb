# Attaches to the machine that `make qemu-gdb` started, and runs it to the kernel's first C
# function. `make gdb` has loaded the kernel's symbols and set $port.

# The CPU is in real mode now, but QEMU sends 64-bit registers from the start.
set architecture i386:x86-64
set disassembly-flavor intel
eval "target remote 127.0.0.1:%d", $port

# The kernel is not in memory yet, so there is nothing to write a software breakpoint into.
thbreak kernel_main
continue
