/* A node is a run of shared bytes, which lasts while it is linked, open or mapped. */
#include "lib/string.h"
#include "user/libc/shared/world.h"
#include <sys/ipc.h>

#define ID_STRIDE 512 /* More than NODES_MAX. */

struct node *__node_end(enum node_kind kind)
{
    enum node_kind next = kind == FILES      ? SEGMENTS
                          : kind == SEGMENTS ? PIPES
                          : kind == PIPES    ? SETS
                                             : NODES_MAX;
    return __world->nodes + next;
}

struct node *__node_create(enum node_kind kind, size_t size)
{
    for_each_node (node, kind) {
        if (node->is_used)
            continue;
        /* A thread may still be about to sleep on one of its changes, so their counts go on. */
        *node = (struct node){
            .generation = node->generation + 1, .filled = node->filled, .drained = node->drained};
        store(&node->is_used, __node_resize(node, size));
        return node->is_used ? node : NULL;
    }
    return NULL;
}

bool __node_resize(struct node *node, size_t size)
{
    if (size > NODE_SIZE_MAX || (size > node->capacity && !__node_reserve(node, size)))
        return false;
    if (size < node->size)
        memset(node->data + size, 0, node->size - size);
    node->size = size;
    return true;
}

void __node_review(struct node *node)
{
    if (!node->is_used || node->is_linked || node->opens > 0 || node->attachments > 0)
        return;
    add_and_fetch(&node->generation, 1); /* First: it is how a waiter learns that this is gone. */
    store(&node->is_used, false);
    if (node->capacity > 0)
        __node_discard(node);
    __world_announce(&node->filled);
    __world_announce(&node->drained);
}

void __node_unlink(struct node *node)
{
    node->is_linked = false;
    __node_review(node);
}

void __node_attach(struct peer *peer, struct node *node, int change)
{
    peer->attachments[number_of(node)] += change;
    node->attachments += change;
    if (change < 0)
        __node_review(node);
}

struct node *__node_attached_at(const void *address)
{
    for (struct node *node = __world->nodes; node < __world->nodes + PIPES; node++)
        if (__peer->attachments[number_of(node)] > 0 &&
            (size_t)((const char *)address - node->data) < node->capacity)
            return node;
    return NULL;
}

int __node_with_key(enum node_kind kind, key_t key, int flags, size_t size, bool *is_new)
{
    *is_new = false;
    for_each_node (node, kind)
        if (node->is_used && node->is_linked && key != IPC_PRIVATE && node->key == key)
            return flags & IPC_CREAT && flags & IPC_EXCL ? -EEXIST : number_of(node);
    if (key != IPC_PRIVATE && !(flags & IPC_CREAT))
        return -ENOENT;
    if (size == 0)
        return -EINVAL;

    struct node *node = __node_create(kind, size);
    if (!node)
        return -ENOSPC;
    node->key = key;
    node->is_linked = *is_new = true;
    return number_of(node);
}

int __node_id(const struct node *node)
{
    return (int)(node->generation % (INT32_MAX / ID_STRIDE)) * ID_STRIDE + number_of(node);
}

struct node *__node_with_id(enum node_kind kind, int id)
{
    for_each_node (node, kind)
        if (node->is_used && __node_id(node) == id)
            return node;
    return NULL;
}

/* The file need not exist: programs name their own source, or a folder, and neither is here. */
WEAK key_t ftok(const char *path, int project)
{
    uint32_t hash = 0;
    for (; *path; path++)
        hash = hash * 131 + (unsigned char)*path;
    return (key_t)((uint32_t)project << 24 | (hash % 0xfffffd + 1));
}
