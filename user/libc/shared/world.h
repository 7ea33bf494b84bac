/*
 * What a program and the children that it forks have in common: files, pipes, shared memory and
 * System V semaphores. On Linux the kernel keeps these. Here they lie in the pages that fork does
 * not copy, under one lock:
 *
 *   SHARED_START              struct world
 *   SHARED_START + (n+1) GiB  the bytes of node n
 *
 * No process tidies up for itself, as it may be killed at any instruction. The kernel marks its end
 * word and wakes whoever waits here, and the next to take the lock closes what it had open.
 * If it held the lock itself, repair.c comes first.
 *
 * On the host, tools/interlocklib/world.py knows this layout.
 */
#ifndef LIBC_SHARED_WORLD_H
#define LIBC_SHARED_WORLD_H

#include "user/libc/process.h"
#include "user/libc/thread/futex.h"
#include <sys/types.h>

#define PEERS_MAX       128
#define DESCRIPTORS_MAX 256
#define OPEN_FILES_MAX  1024
#define PATH_SIZE       128
#define NODE_SPACING    (UINT64_C(1) << 30)
#define ANYONE_MAY      0666 /* Read and write: there are no users to keep apart. */
#define NODE_SIZE_MAX   (UINT64_C(256) << 20)

/* Each kind is the number of its first node. */
enum node_kind {
    FILES = 0,      /* Also the objects of shm_open. */
    SEGMENTS = 256, /* Shared memory that is no file. */
    PIPES = 352,
    SETS = 448, /* Of System V semaphores. */
    NODES_MAX = 496,
};

/* A condition variable for the world's lock. */
struct change {
    uint32_t count; /* The futex. */
    bool is_awaited;
};

struct node {
    bool is_used;
    bool is_linked;  /* It lasts without users, as it has a name or an id. */
    bool is_written; /* Of a file. */
    bool is_given;   /* By --file. */
    uint32_t generation;
    int opens, attachments;
    key_t key;
    char *data;
    size_t size, capacity; /* What lies between the two is zeros. */
    struct change filled, drained;
};

enum device {
    DEVICE_NULL = -1,
    DEVICE_ZERO = -2,
    DEVICE_RANDOM = -3,
};

/* What open makes, and what dup and fork share. */
struct open_file {
    uint16_t references; /* 0 if free. */
    int16_t node;        /* Or an enum device. */
    int flags;
    off_t position;
};

/* A descriptor is one of these, or FIRST_OPEN_FILE plus an index. */
enum {
    CLOSED,
    CONSOLE, /* Plus the number of the stream. */
    FIRST_OPEN_FILE = CONSOLE + 3,
};

#define NEVER_BORN (-2) /* The id of a child that fork did not finish. */

/* A process, in POSIX's sense. */
struct peer {
    enum {
        PEER_FREE,
        PEER_ALIVE,
        PEER_ENDED /* Only its status is left, for its parent. */
    } state;
    uint32_t end_word;
    pid_t id, parent; /* The id is 0 during its fork. */
    uint16_t descriptors[DESCRIPTORS_MAX];
    uint16_t attachments[PIPES]; /* How often it has mapped each node. */
};

struct world {
    uint32_t first_end_word; /* The kernel's choice for peers[0]. */
    uint32_t lock;

    /* Guarded by `lock`. */
    struct change child_ended;
    int peers_used; /* Those from here on have always been free. */
    _Alignas(64) struct node nodes[NODES_MAX];
    char names[SEGMENTS][PATH_SIZE];
    char missing[PATH_SIZE]; /* The last name that open did not find. */
    struct open_file open_files[OPEN_FILES_MAX];
    struct peer peers[PEERS_MAX];
};

_Static_assert(sizeof(struct node) == 64 && offsetof(struct world, nodes) == 64, "see world.py");

extern struct world *__world; /* NULL until the first __world_lock. */
extern struct peer *__peer;   /* The caller's. */

/* backing.c, which `interlock check` has its own version of. */

/* Takes the lock. The first time it makes the world, which is all zeros, and is then true. */
bool __world_enter(void);
void __world_unlock(void);
/* Gives a node at least that capacity, or returns false. */
bool __node_reserve(struct node *node, size_t size);
void __node_discard(struct node *node);
/* Zeroed pages of the caller's own, or NULL. */
void *__pages_allocate(size_t size);
void __pages_release(void *start, size_t size);

/* world.c */

void __world_lock(void);

/* Gives the result of `call` under the lock, with a negated error number turned into POSIX's way.
 */
#define IN_WORLD(call) (__world_lock(), __world_leave(call))
long __world_leave(long result);

/* The caller of the rest holds the lock. */

/* Unlocks, sleeps and locks again. Returns 0 for "look again", or -ETIMEDOUT. */
int __world_wait(struct change *change, struct deadline deadline);
/* The same as a cancellation point. */
void __world_wait_cancellably(struct change *change);
void __world_announce(struct change *change);
/* Counts a process among the users of all that it has open or mapped. */
void __peer_retain(const struct peer *peer);

static inline uint32_t *end_word_of(struct peer *peer)
{
    return peer == __world->peers ? &__world->first_end_word : &peer->end_word;
}

#define for_each_peer(each)                                                                        \
    for (struct peer *each = __world->peers; each < __world->peers + __world->peers_used; each++)

/* node.c */

#define for_each_node(each, kind)                                                                  \
    for (struct node *each = __world->nodes + (kind); each < __node_end(kind); each++)

static inline int number_of(const struct node *node)
{
    return (int)(node - __world->nodes);
}

struct node *__node_end(enum node_kind kind);
/* A cleared one with that many zeros, or NULL. It has no users and is not linked. */
struct node *__node_create(enum node_kind kind, size_t size);
bool __node_resize(struct node *node, size_t size);
/* Frees it, if nothing keeps it. */
void __node_review(struct node *node);
/* Takes its name or its key away. It lasts while it is open or mapped. */
void __node_unlink(struct node *node);
void __node_attach(struct peer *peer, struct node *node, int change);
/* The node whose bytes the caller has mapped at that address, or NULL. */
struct node *__node_attached_at(const void *address);

/* For System V. Finds the node with that key, or makes one with `size` if `flags` say so. Returns
 * its number, or a negated error number. */
int __node_with_key(enum node_kind kind, key_t key, int flags, size_t size, bool *is_new);
int __node_id(const struct node *node);
struct node *__node_with_id(enum node_kind kind, int id);

/* What a process that has ended leaves to each part. */
void __close_descriptors(struct peer *peer);
void __undo_semaphores(struct peer *peer);

/* And one that has ended with the lock held. */
void __world_repair(void);
void __repair_semaphores(void);

void __install_given_files(void);

#endif
