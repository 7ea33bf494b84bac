/* Memory that a program maps: mmap, and System V's segments. A shared object has one address, in
 * every process and however often it is mapped. All of it may be read and written. */
#include "lib/macros.h"
#include "lib/string.h"
#include "user/libc/file/file.h"
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/shm.h>

static long attach(struct node *node, off_t offset)
{
    if (__peer->attachments[number_of(node)] == UINT16_MAX)
        return -ENOMEM;
    __node_attach(__peer, node, +1);
    return (long)node->data + offset;
}

static long map_private(size_t size, const struct node *file, off_t offset)
{
    char *pages = __pages_allocate(size);
    if (pages && file && (size_t)offset < file->size)
        memcpy(pages, file->data + offset, MIN(size, file->size - offset));
    return pages ? (long)pages : -ENOMEM;
}

static long map_anonymous(size_t size)
{
    struct node *node = __node_create(SEGMENTS, size);
    return node ? attach(node, 0) : -ENOMEM;
}

static long map_file(size_t size, int protection, bool is_shared, int descriptor, off_t offset)
{
    const struct open_file *file = __open_file_of(descriptor);
    if (file && file->node == DEVICE_ZERO) /* The older way to ask for anonymous memory. */
        return is_shared ? map_anonymous(size) : map_private(size, NULL, 0);
    struct node *node = file ? regular_node(file) : NULL;
    if (!node)
        return __descriptor(descriptor) == CLOSED ? -EBADF : -ENODEV;
    bool writes = is_shared && protection & PROT_WRITE;
    if (!is_readable(file) || (writes && !is_writable(file)))
        return -EACCES;
    if (!is_shared)
        return map_private(size, node, offset);
    /* An empty file has no address yet. */
    if (offset + size > NODE_SIZE_MAX || (node->capacity == 0 && !__node_reserve(node, 1)))
        return -ENOMEM;
    node->is_written |= writes;
    return attach(node, offset);
}

WEAK void *mmap(void *hint, size_t size, int protection, int flags, int descriptor, off_t offset)
{
    (void)hint;
    bool is_shared = flags & MAP_SHARED;
    if (size == 0 || offset < 0 || offset % USER_PAGE_SIZE != 0 || flags & MAP_FIXED ||
        !(flags & (MAP_SHARED | MAP_PRIVATE)))
        return (void *)__posix_result(-EINVAL);
    if (!(flags & MAP_ANONYMOUS))
        return (void *)IN_WORLD(map_file(size, protection, is_shared, descriptor, offset));
    return (void *)(is_shared ? IN_WORLD(map_anonymous(size))
                              : __posix_result(map_private(size, NULL, 0)));
}

/* A shared mapping goes as a whole, so one that is only trimmed stays. */
static int unmap(char *start, size_t size)
{
    struct node *node = __node_attached_at(start);
    bool is_trimmed = node && number_of(node) >= SEGMENTS &&
                      (start != node->data || size + USER_PAGE_SIZE <= node->size);
    if (node && !is_trimmed)
        __node_attach(__peer, node, -1);
    else if (!node && !IS_SHARED_ADDRESS(start))
        __pages_release(start, size);
    return 0;
}

WEAK int munmap(void *start, size_t size)
{
    if (size == 0 || (uintptr_t)start % USER_PAGE_SIZE != 0)
        return (int)__posix_result(-EINVAL);
    return (int)IN_WORLD(unmap(start, size));
}

/* A shared mapping is the file's own bytes. */
WEAK int msync(void *start, size_t size, int flags)
{
    (void)size, (void)flags;
    return (int)__posix_result((uintptr_t)start % USER_PAGE_SIZE != 0 ? -EINVAL : 0);
}

static int get_segment(key_t key, size_t size, int flags)
{
    bool is_new;
    int number = __node_with_key(SEGMENTS, key, flags, size, &is_new);
    if (number < 0)
        return number;
    const struct node *node = &__world->nodes[number];
    return size > node->size ? -EINVAL : __node_id(node);
}

WEAK int shmget(key_t key, size_t size, int flags)
{
    return (int)IN_WORLD(get_segment(key, size, flags));
}

static long attach_segment(int id, const void *address)
{
    struct node *node = __node_with_id(SEGMENTS, id);
    return node && !address ? attach(node, 0) : -EINVAL;
}

WEAK void *shmat(int id, const void *address, int flags)
{
    (void)flags;
    return (void *)IN_WORLD(attach_segment(id, address));
}

static int detach_segment(const void *address)
{
    struct node *node = __node_attached_at(address);
    if (!node || node->data != address)
        return -EINVAL;
    __node_attach(__peer, node, -1);
    return 0;
}

WEAK int shmdt(const void *address)
{
    return (int)IN_WORLD(detach_segment(address));
}

static int control_segment(int id, int command, struct shmid_ds *facts)
{
    struct node *node = __node_with_id(SEGMENTS, id);
    if (!node || (command != IPC_RMID && command != IPC_STAT && command != IPC_SET))
        return -EINVAL;
    if (command != IPC_RMID && !facts)
        return -EFAULT;
    if (command == IPC_STAT)
        *facts = (struct shmid_ds){.shm_perm = {.__key = node->key, .mode = ANYONE_MAY},
                                   .shm_segsz = node->size,
                                   .shm_nattch = node->attachments};
    if (command == IPC_RMID)
        __node_unlink(node);
    return 0;
}

WEAK int shmctl(int id, int command, struct shmid_ds *facts)
{
    return (int)IN_WORLD(control_segment(id, command, facts));
}
