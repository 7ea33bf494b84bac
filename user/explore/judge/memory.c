/*
 * A content of memory is kept as its difference (exclusive or) from the first content, less any
 * zeros at the end. So it keeps its number when the lock touches a byte for the first time.
 */
#include "memory.h"
#include "areas.h"
#include "set.h"

#define STORE_WORDS (sizeof(struct store) / sizeof(uint32_t))

struct shared_byte shared_bytes[BYTES_MAX];

static struct set addresses; /* Numbered as `shared_bytes` is. */
static struct set contents;
static struct set stores;
static struct set buffers; /* Each a list of numbers from `stores`, oldest first. */

bool cell_prepare(struct cell *cell, unsigned thread, uintptr_t address, uint32_t size)
{
    *cell = (struct cell){.address = address, .size = size};
    for (uint32_t i = 0; i < size; i++) {
        uint32_t known = addresses.count;
        uint32_t index = set_add(&addresses, &(uint32_t){address + i}, 1);
        if (index >= BYTES_MAX)
            return false;
        if (index == known && !areas_in_stack(address))
            shared_bytes[index].first_value = ((const uint8_t *)address)[i];
        shared_bytes[index].users |= 1U << thread;
        cell->bytes[i] = index;
    }
    return true;
}

static void read_store(uint32_t number, struct store *store)
{
    __builtin_memcpy(store, set_member(&stores, number), sizeof *store);
}

uint64_t memory_load(uint32_t memory, uint32_t buffer, const struct cell *cell)
{
    const uint8_t *difference = (const uint8_t *)set_member(&contents, memory);
    uint32_t length = set_length(&contents, memory) * sizeof(uint32_t);
    union {
        uint64_t value;
        uint8_t bytes[CELL_SIZE_MAX];
    } loaded = {0};
    for (uint32_t i = 0; i < cell->size; i++) {
        uint32_t index = cell->bytes[i];
        loaded.bytes[i] =
            shared_bytes[index].first_value ^ (index < length ? difference[index] : 0);
    }
    for (uint32_t entry = 0; buffer && entry < buffer_length(buffer); entry++) {
        struct store store;
        read_store(set_member(&buffers, buffer)[entry], &store);
        for (uint32_t i = 0; i < store.cell.size; i++) {
            uintptr_t offset = store.cell.address + i - cell->address;
            if (offset < cell->size && !shared_bytes[store.cell.bytes[i]].frozen)
                loaded.bytes[offset] = store.value >> (8 * i);
        }
    }
    return loaded.value;
}

uint32_t memory_store(uint32_t memory, const struct cell *cell, uint64_t value)
{
    static uint32_t words[BYTES_MAX / sizeof(uint32_t)];
    uint32_t length = set_length(&contents, memory);
    for (uint32_t i = 0; i < length; i++)
        words[i] = set_member(&contents, memory)[i];

    for (uint32_t i = 0; i < cell->size; i++, value >>= 8) {
        uint32_t index = cell->bytes[i];
        while (length <= index / sizeof(uint32_t))
            words[length++] = 0;
        if (!shared_bytes[index].frozen)
            ((uint8_t *)words)[index] = shared_bytes[index].first_value ^ value;
    }
    while (length > 0 && words[length - 1] == 0)
        length--;
    return set_add(&contents, words, length);
}

void memory_reset(void)
{
    set_clear(&contents);
    set_clear(&buffers);
    set_add(&contents, NULL, 0);
    set_add(&buffers, NULL, 0);
}

uint32_t buffer_length(uint32_t buffer)
{
    return set_length(&buffers, buffer);
}

uint32_t buffer_push(uint32_t buffer, const struct cell *cell, uint64_t value)
{
    union {
        struct store store;
        uint32_t words[STORE_WORDS];
    } newest = {.store = {*cell, value}};
    uint32_t entries[BUFFER_SIZE];
    uint32_t length = buffer_length(buffer);
    for (uint32_t i = 0; i < length; i++)
        entries[i] = set_member(&buffers, buffer)[i];
    entries[length] = set_add(&stores, newest.words, STORE_WORDS);
    return set_add(&buffers, entries, length + 1);
}

uint32_t buffer_pop(uint32_t buffer, struct store *oldest)
{
    uint32_t entries[BUFFER_SIZE];
    uint32_t length = buffer_length(buffer) - 1;
    for (uint32_t i = 0; i < length; i++)
        entries[i] = set_member(&buffers, buffer)[i + 1];
    read_store(set_member(&buffers, buffer)[0], oldest);
    return set_add(&buffers, entries, length);
}
