/* System calls for the synchronization primitives. Each finds its object, calls the primitive, and
 * lets go of the object. The reference keeps it alive even if another thread destroys it. */
#include "kernel/mm/heap.h"
#include "kernel/proc/handle.h"
#include "kernel/sync/user_irq.h"
#include "kernel/syscall/syscall.h"

static long finish(struct object *object, int result)
{
    object_release(object);
    return result;
}

static long finish_acquire(struct object *object, int result)
{
    this_thread()->objects_held += lock_was_taken(result);
    return finish(object, result);
}

static long finish_release(struct object *object, int result)
{
    this_thread()->objects_held -= result == 0;
    return finish(object, result);
}

static long finish_destroy(struct object *object, int handle, int result)
{
    return finish(object, result == 0 ? handle_close(handle) : result);
}

/* Returns 0 and an object that has yet to be initialized, or an error. */
static int create(struct object **object, enum wait_kind kind, user_address user_name)
{
    char name[NAME_SIZE];
    if (syscall_read_name(name, user_name) < 0)
        return -EFAULT;
    *object = object_create(kind, name);
    return *object ? 0 : -ENOMEM;
}

long sys_interrupts_disable(void)
{
    return user_irq_disable();
}

long sys_interrupts_enable(void)
{
    return user_irq_enable();
}

long sys_spinlock_create(user_address name)
{
    struct object *object;
    int result = create(&object, WAIT_SPINLOCK, name);
    if (result < 0)
        return result;
    object->spinlock.name = object->name;
    return handle_open(object);
}

long sys_spinlock_lock(int handle, int64_t timeout)
{
    if (timeout < 0)
        return -EINVAL;
    struct object *object = handle_lookup(handle, WAIT_SPINLOCK);
    return object ? finish_acquire(object, user_spin_lock(&object->spinlock, timeout)) : -EBADF;
}

long sys_spinlock_unlock(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_SPINLOCK);
    return object ? finish_release(object, user_spin_unlock(&object->spinlock)) : -EBADF;
}

long sys_spinlock_destroy(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_SPINLOCK);
    return object ? finish_destroy(object, handle, user_spin_close(&object->spinlock)) : -EBADF;
}

long sys_mutex_create(user_address name, unsigned flags)
{
    struct object *object;
    int result = flags & ~MUTEX_NO_INHERIT ? -EINVAL : create(&object, WAIT_MUTEX, name);
    if (result < 0)
        return result;
    mutex_init_for_user(&object->mutex, object->name, !(flags & MUTEX_NO_INHERIT));
    return handle_open(object);
}

long sys_mutex_lock(int handle, int64_t timeout)
{
    if (timeout < 0)
        return -EINVAL;
    struct object *object = handle_lookup(handle, WAIT_MUTEX);
    return object ? finish_acquire(object, mutex_lock(&object->mutex, timeout)) : -EBADF;
}

long sys_mutex_unlock(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_MUTEX);
    return object ? finish_release(object, mutex_unlock(&object->mutex)) : -EBADF;
}

long sys_mutex_destroy(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_MUTEX);
    return object ? finish_destroy(object, handle, mutex_close(&object->mutex)) : -EBADF;
}

long sys_semaphore_create(user_address name, int count, unsigned flags)
{
    bool binary = flags & SEMAPHORE_BINARY, inherits = flags & SEMAPHORE_INHERIT;
    if (flags & ~(SEMAPHORE_BINARY | SEMAPHORE_INHERIT) || count < 0 || (binary && count > 1) ||
        (inherits && (count == 0 || count > SEMAPHORE_INHERIT_MAX)))
        return -EINVAL;

    struct object *object;
    int result = create(&object, WAIT_SEMAPHORE, name);
    if (result < 0)
        return result;
    struct hold *units = inherits ? heap_allocate(count * sizeof *units) : NULL;
    semaphore_init(&object->semaphore, object->name, count, binary, units);
    return inherits && !units ? finish(object, -ENOMEM) : handle_open(object);
}

long sys_semaphore_wait(int handle, int64_t timeout)
{
    if (timeout < 0)
        return -EINVAL;
    struct object *object = handle_lookup(handle, WAIT_SEMAPHORE);
    if (!object)
        return -EBADF;
    int result = semaphore_wait(&object->semaphore, timeout);
    return object->semaphore.units ? finish_acquire(object, result) : finish(object, result);
}

long sys_semaphore_signal(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_SEMAPHORE);
    if (!object)
        return -EBADF;
    int result = semaphore_signal(&object->semaphore);
    return object->semaphore.units ? finish_release(object, result) : finish(object, result);
}

long sys_semaphore_value(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_SEMAPHORE);
    return object ? finish(object, object->semaphore.count) : -EBADF;
}

long sys_semaphore_destroy(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_SEMAPHORE);
    if (!object)
        return -EBADF;
    bool is_shared = object->semaphore.queue.waker == WAKER_ANY_PROCESS;
    return finish_destroy(object, handle, is_shared ? 0 : semaphore_close(&object->semaphore));
}

long sys_condition_create(user_address name)
{
    struct object *object;
    int result = create(&object, WAIT_CONDITION, name);
    if (result < 0)
        return result;
    condition_init(&object->condition, object->name);
    return handle_open(object);
}

long sys_condition_wait(int handle, int mutex_handle, int64_t timeout)
{
    struct object *object = handle_lookup(handle, WAIT_CONDITION);
    struct object *lock = handle_lookup(mutex_handle, WAIT_MUTEX);
    int result =
        object && lock ? condition_wait(&object->condition, &lock->mutex, timeout) : -EBADF;
    object_release(lock);
    return finish(object, result);
}

long sys_condition_signal(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_CONDITION);
    if (!object)
        return -EBADF;
    condition_signal(&object->condition);
    return finish(object, 0);
}

long sys_condition_broadcast(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_CONDITION);
    if (!object)
        return -EBADF;
    condition_broadcast(&object->condition);
    return finish(object, 0);
}

long sys_condition_destroy(int handle)
{
    struct object *object = handle_lookup(handle, WAIT_CONDITION);
    return object ? finish_destroy(object, handle, condition_close(&object->condition)) : -EBADF;
}
