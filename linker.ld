/* The kernel is loaded at 1 MiB, and runs at that offset into the top 2 GiB of the address space. */
ENTRY(boot_entry) /* GRUB turns it into a physical address. */

KERNEL_BASE = 0xffffffff80000000;

PHDRS
{
    text PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS
{
    . = KERNEL_BASE + 1M;

    /* GRUB looks for the Multiboot2 header in the file's first 32 KiB. */
    .text : AT(ADDR(.text) - KERNEL_BASE) { KEEP(*(.multiboot)) *(.text .text.*) } :text
    .rodata : { *(.rodata .rodata.*) } :text

    /* QEMU slows down badly on writes to a page that also holds code. */
    .data : ALIGN(4K) { *(.data .data.*) } :data
    .bss : { *(.bss .bss.* COMMON) } :data
    kernel_end = .;

    /DISCARD/ : { *(.note .note.* .comment .eh_frame) }
}
