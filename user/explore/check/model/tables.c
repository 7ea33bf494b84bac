/* What the model knows of each location and object, found by address. It lasts for one schedule. */
#include "model.h"

#define POOL_SIZE    (UINT64_C(96) << 20)
#define POOL_RESERVE (UINT64_C(8) << 20) /* Enough to finish the step that runs out. */
#define BUCKETS      (1 << 16)

struct entry {
    struct entry *next;
    uintptr_t key;
    _Alignas(8) char contents[];
};

static _Alignas(8) char pool[POOL_SIZE];
static size_t pool_used;

/* A bucket from an earlier schedule counts as empty, so that none has to be cleared. */
static struct bucket {
    struct entry *first;
    uint32_t serial;
} buckets[BUCKETS];

void tables_reset(void)
{
    pool_used = 0;
}

void tables_add_to_snapshot(void)
{
    snapshot_add(&pool_used, sizeof pool_used);
    snapshot_add(pool, pool_used);
}

void *allocate_cleared(size_t size)
{
    void *memory = pool + pool_used;
    size = align_up(size, 8);
    pool_used += size;
    if (pool_used > POOL_SIZE - POOL_RESERVE)
        cut_short(CUT_TOO_MUCH_MEMORY);
    clear_bytes(memory, size);
    return memory;
}

/* Neighbours get neighbouring buckets, which is kind to the emulator's TLB. */
static inline void *look_up(uintptr_t key, size_t size)
{
    struct bucket *bucket = &buckets[((key >> 7) + (key >> 31) * 61) % BUCKETS];
    if (bucket->serial != run.serial)
        *bucket = (struct bucket){NULL, run.serial};
    struct entry *entry = bucket->first;
    while (entry && entry->key != key)
        entry = entry->next;
    if (!entry) {
        entry = allocate_cleared(sizeof *entry + size);
        entry->key = key;
        entry->next = bucket->first;
        undo_note(&bucket->first);
        bucket->first = entry;
    }
    return entry->contents;
}

struct location *location_at(uintptr_t address)
{
    return look_up((address & -8) << 4, sizeof(struct location));
}

struct object *object_at(uintptr_t address, enum object_kind kind)
{
    /* The shift loses the bits that tell a handle from memory, but no memory lies that low. */
    struct object *object = look_up(address << 4 | kind, sizeof *object);
    object->address = address;
    object->kind = kind;
    return object;
}
