/*
 * Files and mapped memory, in place of the library's shared/backing.c. All of it lies in the
 * program's heap, so each schedule begins with the files that were given, and the model sees a race
 * on mapped memory. No step lies within a hold of the world's lock, so that is no real lock here.
 */
#include "program.h"
#include "user/libc/shared/world.h"
#include "user/libc/stdio/stream.h"

/* What the model lacks. The host has a sentence for each. */
enum {
    UNMODELLED_FORK,
    UNMODELLED_PIPE,
    UNMODELLED_SET,
    UNMODELLED_GROWTH
};

static void *allocate_zeros(size_t size)
{
    void *memory = heap_allocate(size, USER_PAGE_SIZE, program_pc());
    if (memory)
        clear_bytes(memory, size);
    return memory;
}

/* One word stands for all files, so every order of two uses is tried. As with the library's other
 * locks, that orders nothing else. */
static void submit_on_files(struct range other)
{
    submit(&(struct operation){.action = ACTION_LIBRARY,
                               .touches = {{(uintptr_t)&__world, 1, true}, other}});
}

bool submit_if_on_file(int *lock)
{
    FILE *stream = (FILE *)((char *)lock - offsetof(FILE, lock));
    bool is_standard = stream == stdin || stream == stdout || stream == stderr;
    struct range word = {(uintptr_t)lock, sizeof *lock, true};

    run.latest_lock = lock;
    if (!__peer || (is_standard ? __console_of(stream->descriptor) >= 0 : is_static(&word)))
        return false;
    submit_on_files(word);
    run.latest_lock = lock;
    if (memory_fault(&word)) /* Another thread has closed it. */
        fail(memory_fault(&word), (uintptr_t)stream, 0, NULL);
    return true;
}

bool __world_enter(void)
{
    /* Through a stream, taking its lock was the step. */
    if (!__peer || !run.latest_lock || (*run.latest_lock & FUTEX_OWNER_MASK) != __own_id)
        submit_on_files((struct range){0});
    current->progress++;
    has_used_files = true;
    if (__world)
        return false;
    __world = allocate_zeros(offsetof(struct world, peers[1]));
    return true;
}

/* The host hears of a failed open at once, as a crash is likely to follow. */
void __world_unlock(void)
{
    static bool has_told;
    if (__world->missing[0] && !has_told) {
        has_told = true;
        record_begin("missing");
        record_text(__world->missing);
        record_end();
    }
}

bool __node_reserve(struct node *node, size_t size)
{
    if (number_of(node) >= PIPES)
        give_up("unmodelled", number_of(node) >= SETS ? UNMODELLED_SET : UNMODELLED_PIPE);
    if (node->attachments > 0)
        give_up("unmodelled", UNMODELLED_GROWTH);
    size_t capacity = align_up(size + node->capacity, USER_PAGE_SIZE);
    char *data = allocate_zeros(capacity);
    if (data) {
        copy_bytes(data, node->data, node->size);
        node->data = data;
        node->capacity = capacity;
    }
    return data;
}

void __node_discard(struct node *node)
{
    (void)node;
}

void *__pages_allocate(size_t size)
{
    return size <= HEAP_SIZE ? allocate_zeros(align_up(size, USER_PAGE_SIZE)) : NULL;
}

void __pages_release(void *start, size_t size)
{
    (void)start, (void)size;
}

WEAK pid_t fork(void)
{
    give_up("unmodelled", UNMODELLED_FORK);
}

/* With no fork, no handler is ever due. */
WEAK int pthread_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void))
{
    (void)prepare, (void)parent, (void)child;
    return 0;
}
