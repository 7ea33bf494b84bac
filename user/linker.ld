/* A user program: static, with one page-aligned segment for each set of permissions. */

ENTRY(_start)
EXTERN(_start)

PHDRS
{
    text      PT_LOAD FLAGS(5); /* read and execute */
    constants PT_LOAD FLAGS(4); /* read */
    data      PT_LOAD FLAGS(6); /* read and write */
    tls       PT_TLS  FLAGS(4);
}

SECTIONS
{
    . = 0x400000;
    .text : { *(.text .text.*) } :text

    . = ALIGN(4096);
    .rodata : {
        /* struct tls_template, in user/libc/thread/stack.c */
        __tls_template = .;
        QUAD(ADDR(.tdata))
        QUAD(SIZEOF(.tdata))
        QUAD(MAX(ADDR(.tdata) + SIZEOF(.tdata), ADDR(.tbss) + SIZEOF(.tbss)) - ADDR(.tdata))
        QUAD(MAX(ALIGNOF(.tdata), ALIGNOF(.tbss)))

        *(.rodata .rodata.*)
    } :constants

    .init_array : ALIGN(8) {
        __init_array_start = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) SORT_BY_INIT_PRIORITY(.ctors.*)))
        KEEP(*(.init_array .ctors))
        __init_array_end = .;
    } :constants

    .fini_array : ALIGN(8) {
        __fini_array_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*) SORT_BY_INIT_PRIORITY(.dtors.*)))
        KEEP(*(.fini_array .dtors))
        __fini_array_end = .;
    } :constants

    /* The first values of the _Thread_local variables. Every thread gets a copy. */
    . = ALIGN(4096);
    .tdata : { *(.tdata .tdata.*) } :data :tls
    .tbss : { *(.tbss .tbss.* .tcommon) } :data :tls

    .data : { *(.data .data.* .got .got.plt) } :data
    .bss : {
        *(.bss.bulky)
        __bulky_end = .;
        *(.bss .bss.* COMMON)
    } :data

    /DISCARD/ : { *(.note .note.* .comment .eh_frame) }
}
