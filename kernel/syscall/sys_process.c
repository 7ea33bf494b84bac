/* System calls for processes, their memory and their console. */
#include "kernel/console/console.h"
#include "kernel/observe/observe.h"
#include "kernel/syscall/syscall.h"

long sys_process_exit(int status)
{
    struct image *image = this_task()->image;

    sched_lock();
    if (!image->is_ending && image->thread_count == this_process()->thread_count)
        report_cycle_at_exit(this_process());
    image_end(image, status & 0xffff);
    sched_unlock();
    return 0; /* As far as user_return. */
}

long sys_image_end(int id, int status)
{
    int result = -ESRCH;

    sched_lock();
    for_each_task (task, this_process()) {
        if (task->image->id == id) {
            image_end(task->image, status & 0xff);
            result = 0;
        }
    }
    sched_unlock();
    return result;
}

long sys_process_spawn(user_address arguments, size_t size, unsigned flags)
{
    char strings[SPAWN_ARGUMENTS_MAX];

    if (size > sizeof strings)
        return -E2BIG;
    if (space_read(this_space(), strings, arguments, size) < 0)
        return -EFAULT;
    if (size == 0 || strings[size - 1] != '\0' || flags & ~SPAWN_BACKGROUND)
        return -EINVAL;
    bool background = flags & SPAWN_BACKGROUND || this_process()->background;
    return process_spawn(strings, size, background, PRIORITY_MIN);
}

long sys_process_wait(int id, int64_t timeout)
{
    return timeout < 0 ? -EINVAL : process_wait(id, timeout);
}

long sys_process_kill(int id)
{
    sched_lock();
    struct process *process = process_find(id);
    int result = !process ? -ESRCH : process->is_shell ? -EPERM : 0;
    if (result == 0)
        process_kill(process, STATUS_KILLED);
    sched_unlock();
    return result;
}

long sys_process_self(void)
{
    return this_process()->id;
}

long sys_memory_map(user_address start, size_t size)
{
    return space_map(this_space(), start, size, PAGE_WRITABLE | PAGE_NO_EXECUTE);
}

long sys_memory_unmap(user_address start, size_t size)
{
    return space_unmap(this_space(), start, size);
}

long sys_console_read(user_address buffer, size_t size)
{
    return size == 0 || this_process()->background ? 0 : input_read(this_space(), buffer, size);
}

long sys_console_write(int stream, user_address buffer, size_t size)
{
    if (stream != 1 && stream != 2)
        return -EBADF;
    /* Programs may print inside an interrupt-off section, where they cannot sleep for a turn. */
    return output_write(stream == 1 ? LINK_STDOUT : LINK_STDERR, this_space(), buffer, size,
                        this_task()->irq_depth == 0);
}

long sys_power_off(void)
{
    power_off(0);
}
