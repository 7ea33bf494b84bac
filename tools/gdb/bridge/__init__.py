"""Stands between gdb and QEMU. QEMU knows only CPUs; gdb is shown the kernel's threads instead.

That is why gdb's own `next`, `finish` and `thread` follow a thread when it sleeps or moves to
another CPU, under any front end.

    packets.py   the remote protocol's framing
    qemu.py      CPUs, memory and breakpoints
    threads.py   threads, their registers and their memory, read from the kernel's structures
    control.py   running and stepping a thread, and which stops gdb hears of
    server.py    the answers to gdb's packets
"""
