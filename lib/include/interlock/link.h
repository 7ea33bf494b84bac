/*
 * The protocol on the serial line when the `interlock` command is at its other end (the boot
 * option `host`). tools/ has the other half. The kernel's bytes may take a virtio console instead.
 *
 * Bytes below LINK_FIRST_CODE stand for themselves. A data byte from LINK_FIRST_CODE up travels as
 * LINK_ESCAPE and then its low seven bits, so nothing that a program prints can pass for a code.
 * A code means the same wherever it stands, also after a LINK_ESCAPE that a panic cut short.
 */
#ifndef INTERLOCK_LINK_H
#define INTERLOCK_LINK_H

/* The kernel's first bytes. Whatever comes before is the firmware's and GRUB's. */
#define LINK_GREETING "\377\377interlock-link-1\n"

enum link_code {
    LINK_FIRST_CODE = 0xf8,
    LINK_ESCAPE = 0xff,

    /* From the kernel. These say where the data that follows belongs: */
    LINK_STDOUT = 0xf8,
    LINK_STDERR = 0xf9,
    LINK_REPORT = 0xfa, /* The kernel's own text. */
    LINK_STATUS = 0xfb, /* One byte, the exit status. The machine then powers off. */
    /* A reader found no input. The host answers with LINK_END_OF_INPUT, or with 1 to
     * LINK_INPUT_MAX bytes and LINK_END_OF_ANSWER. The kernel asks again only after that. */
    LINK_WANT_INPUT = 0xfd,

    /* From the host, whose data is all standard input: */
    LINK_END_OF_INPUT = 0xf8,
    LINK_TIME_LIMIT = 0xf9, /* Say what every thread is doing, and end with STATUS_TIME_LIMIT. */
    LINK_END_OF_ANSWER = 0xfa,
};

#define LINK_INPUT_MAX 2048

/*
 * In a report, addresses stand between these marks, for the host to replace. PROGRAM is a module's
 * name, or `kernel`. Names in reports never hold control characters.
 *
 *   code PROGRAM PC RETURN...   a place and its callers: becomes the innermost file:line that is
 *                               not in the C library
 *   frame PROGRAM ADDRESS       one line of a backtrace: becomes function and file:line
 *   function PROGRAM ADDRESS    the start of a function: becomes its name
 *   data PROGRAM ADDRESS        an object: becomes its name, such as forks[3]
 *
 * Tabs part the columns of neighbouring lines, for the host to align.
 */
#define LINK_MARK_OPEN  "\036"
#define LINK_MARK_CLOSE "\037"

#endif
