/* Sends text out: in link.h's protocol to the host command, or else as it is. No text stays here
 * between calls, so none is lost however the machine ends. */
#include "arch/x86_64/board.h"
#include "arch/x86_64/multiboot.h"
#include "kernel/console/console.h"
#include "lib/format.h"

/* How much of a program's text goes in one hold of the spinlock. A real serial port is slow. */
#define BULK_PART   512
#define SERIAL_PART 16

bool has_host;
static bool has_virtio;
static volatile bool seized;

static struct mutex writer = MUTEX_INIT(writer, "console writer");
static struct spinlock port_lock = {.name = "serial port"};

/* Guarded by port_lock. */
static enum link_code present_channel;
static uint8_t batch[2 * BULK_PART];
static uint32_t batched;

static void flush(void)
{
    uint32_t count = batched;
    batched = 0; /* First, or a panic on another CPU could send these bytes again. */
    if (count > 0)
        (has_virtio ? virtio_send : uart_send)(batch, count);
}

static void put(uint8_t byte)
{
    if (batched == sizeof batch)
        flush();
    batch[batched++] = byte;
}

static void put_for_host(enum link_code channel, uint8_t byte)
{
    if (channel != present_channel)
        put(present_channel = channel);
    if (byte >= LINK_FIRST_CODE)
        put(LINK_ESCAPE);
    put(byte >= LINK_FIRST_CODE ? byte & 0x7f : byte);
}

static void put_text(void *context, const char *text, size_t length)
{
    enum link_code channel = *(enum link_code *)context;
    for (const char *end = text + length; text < end; text++) {
        bool is_mark = *text == *LINK_MARK_OPEN || *text == *LINK_MARK_CLOSE;
        if (!has_host && *text == '\n')
            put('\r');
        if (has_host)
            put_for_host(channel, *text);
        else if (channel != LINK_REPORT || !is_mark)
            put(*text);
    }
}

static void lock_port(void)
{
    if (!seized)
        spin_lock(&port_lock);
}

static void flush_and_unlock(void)
{
    flush();
    if (!seized)
        spin_unlock(&port_lock);
}

void output_init(void)
{
    uart_init();
    has_host = boot_option("host");
    has_virtio = has_host && virtio_init();
    for (const char *byte = LINK_GREETING; has_host && *byte; byte++)
        put(*byte);
    flush();
}

void output_seize(void)
{
    seized = true;
    present_channel = 0;
}

void print_list(const char *format, va_list arguments)
{
    lock_port();
    __format(put_text, &(enum link_code){LINK_REPORT}, format, arguments);
    flush_and_unlock();
}

void print(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_list(format, arguments);
    va_end(arguments);
}

void output_ask_for_input(void)
{
    lock_port();
    if (has_host)
        put(LINK_WANT_INPUT);
    flush_and_unlock();
}

long output_write(enum link_code channel, struct address_space *space, user_address from,
                  size_t size, bool may_sleep)
{
    int result = may_sleep ? mutex_lock(&writer, TIMEOUT_NEVER) : 0;
    if (result < 0)
        return result;

    size_t done = 0;
    while (done < size && !this_thread()->killed) {
        char part[BULK_PART];
        size_t length = MIN(size - done, has_virtio ? BULK_PART : SERIAL_PART);
        if ((result = space_read(space, part, from + done, length)) < 0)
            break;
        lock_port();
        put_text(&channel, part, length);
        flush_and_unlock();
        done += length;
    }
    if (may_sleep)
        mutex_unlock(&writer);
    return done > 0 ? (long)done : result;
}

void power_off(int status)
{
    on_power_off();
    lock_port(); /* For good: the status must be the last thing on the line. */
    if (has_host)
        put_for_host(LINK_STATUS, status);
    flush();
    acpi_power_off();
}
