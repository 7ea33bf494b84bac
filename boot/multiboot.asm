; The header by which GRUB knows a Multiboot2 kernel (Multiboot2 specification, 3.1).

MAGIC             equ 0xe85250d6
ARCHITECTURE_I386 equ 0
TAG_END           equ 0

section .multiboot progbits alloc noexec nowrite align=8
header:
    dd MAGIC
    dd ARCHITECTURE_I386
    dd .end - header
    dd 0x100000000 - (MAGIC + ARCHITECTURE_I386 + .end - header)
    dw TAG_END, 0
    dd 8
.end:
