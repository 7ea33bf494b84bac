/* A bounded buffer with the serial interrupt as its producer. Of a terminal's keys only Ctrl-C
 * means anything here: the C library echoes and edits the rest. */
#include "arch/x86_64/board.h"
#include "arch/x86_64/hooks.h"
#include "arch/x86_64/multiboot.h"
#include "kernel/console/console.h"

#define CTRL_C      3
#define BUFFER_SIZE (2 * (size_t)LINK_INPUT_MAX)

bool is_terminal;

/* Guarded by the scheduler lock. The counts only grow: taken <= received. */
static uint8_t buffer[BUFFER_SIZE];
static size_t taken, received;
static bool asked_host, ended;
static struct module preloaded; /* Input that came with the boot, so that a run can repeat. */
static struct wait_queue readers = {WAIT_QUEUE_FIELDS(readers, "", WAIT_CONSOLE),
                                    .scope = SCOPE_KERNEL, .interruptible = true};

void input_init(void)
{
    is_terminal = boot_option("terminal") || !boot_module_named(".arguments").name;
    preloaded = boot_module_named(".input");
    ended = boot_option_number("input_ends");
    console_interrupt(); /* A byte may have come before its interrupt had anywhere to go. */
}

static void append(uint8_t byte)
{
    if (received - taken < BUFFER_SIZE)
        buffer[received++ % BUFFER_SIZE] = byte;
}

static void receive(uint8_t byte)
{
    static bool escaped;
    bool is_code = has_host && byte >= LINK_FIRST_CODE;
    uint8_t data = escaped ? byte | 0x80 : byte;

    escaped = is_code && byte == LINK_ESCAPE;
    if (is_code) {
        asked_host &= byte != LINK_END_OF_ANSWER;
        ended |= byte == LINK_END_OF_INPUT;
        if (byte == LINK_TIME_LIMIT)
            on_time_limit();
    } else if (is_terminal && data == CTRL_C) {
        taken = received;
        if (!on_ctrl_c())
            append(CTRL_C); /* The shell will prompt again. */
    } else {
        append(data);
    }
}

void console_interrupt(void)
{
    sched_lock();
    for (int byte; (byte = uart_receive()) >= 0;)
        receive(byte);
    if (taken < received || ended || !asked_host)
        wait_queue_wake_all(&readers, 0);
    sched_unlock();
}

static long take(struct address_space *space, user_address to, size_t size)
{
    size_t count = 0;
    for (; count < size && taken < received; count++, taken++)
        if (space_write(space, to + count, &buffer[taken % BUFFER_SIZE], 1) < 0)
            return count > 0 ? (long)count : -EFAULT;
    return (long)count;
}

long input_read(struct address_space *space, user_address to, size_t size)
{
    long result = 0;

    sched_lock();
    while (received < preloaded.size && received - taken < BUFFER_SIZE)
        append(((const uint8_t *)preloaded.data)[received]);
    while (result == 0 && taken == received && !ended) {
        if (!asked_host)
            output_ask_for_input();
        asked_host = true;
        result = wait_queue_wait(&readers, TIMEOUT_NEVER);
    }
    if (result == 0)
        result = take(space, to, size);
    sched_unlock();
    return result;
}
