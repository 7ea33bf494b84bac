/* The program's variables: putting them back for a new schedule, and which addresses are valid. */
#include "model.h"
#include "user/libc/stdio/stream.h"

#define PROGRAM_START UINT64_C(0x400000)
#define COPIES_START  UINT64_C(0x80000000000)
#define NULL_REACH    65536

/* The linker puts the runtime's sections after .data and after .bss, and marks their ends. */
extern char __start_check_data[], __stop_check_data[], __start_check_bss[];

/* The library's table of keys and its stream buffers come first in .bss, and end here. What lies
 * past the live part of a buffer does no harm, so they are cleared only for a program that makes a
 * key. */
extern char __bulky_end[];
bool has_made_key, has_used_files;

static size_t data_size;

void memory_save(void)
{
    data_size = (size_t)(__start_check_data - __tls_template.image);
    if (kernel_call(SYS_memory_map, COPIES_START, (long)align_up(data_size, USER_PAGE_SIZE), 0))
        give_up("no-memory", data_size);
    copy_bytes((void *)COPIES_START, __tls_template.image, data_size);
}

RARE void memory_restore(void)
{
    copy_bytes(__tls_template.image, (void *)COPIES_START, data_size);
    char *bss = has_made_key ? __stop_check_data : __bulky_end;
    size_t bss_size = (size_t)(__start_check_bss - bss);
    clear_bytes(bss, bss_size);
    work_done += (data_size + bss_size) / 512;
}

bool memory_has_bulk(void)
{
    return has_made_key || plan.has_input || (!WITH_KERNEL && (has_used_files || orders_output()));
}

void memory_add_to_snapshot(void)
{
    char *bss = memory_has_bulk() ? __stop_check_data : __bulky_end;
    snapshot_add(__tls_template.image, data_size);
    snapshot_add(bss, (size_t)(__start_check_bss - bss));
    const FILE *streams[] = {stdin, stdout, stderr};
    for (int i = 0; i < 3 && bss == __bulky_end; i++)
        if (streams[i]->end > 0)
            snapshot_add(streams[i]->buffer, streams[i]->end);
}

bool is_constant(uintptr_t address)
{
    return address >= PROGRAM_START && address < (uintptr_t)__tls_template.image;
}

static bool lies_in(const struct range *range, uintptr_t start, uintptr_t end)
{
    return (range->address - start < end - start) & (range->size <= end - range->address);
}

bool is_static(const struct range *range)
{
    return lies_in(range, (uintptr_t)__stop_check_data, (uintptr_t)__start_check_bss) |
           lies_in(range, (uintptr_t)__tls_template.image, (uintptr_t)__start_check_data);
}

RARE static const char *other_fault(const struct range *range)
{
    uintptr_t address = range->address;
    if (is_constant(address))
        return range->writes ? "constant" : NULL;
    const struct task *owner = task_with_stack_at(address - STALE_ADDRESSES);
    if (owner)
        return owner->state == TASK_ENDED ? "ended-stack" : "dead-frame";
    return address < NULL_REACH ? "null" : "wild";
}

const char *memory_fault(const struct range *range)
{
    uintptr_t address = range->address;
    if (is_static(range))
        return NULL;
    const struct task *owner = task_with_stack_at(address);
    if (owner && lies_in(range, owner->stack_start, owner->stack_end))
        return stack_fault(owner, address);
    const struct block *block = heap_block_at(address);
    if (!block)
        return other_fault(range);
    if (!lies_in(range, block->start, block->start + block->size))
        return "past-block";
    return block->freed_at ? "freed" : NULL;
}

RARE static uint64_t digest_bytes(const struct range *range)
{
    const char *bytes = (const char *)range->address;
    uint64_t digest = 0;
    if (range->size <= 8) {
        copy_bytes(&digest, bytes, range->size);
        return digest;
    }
    size_t done = 0;
    for (; done + 8 <= range->size; done += 8)
        digest = mix(digest + 1, *(const any_word *)(bytes + done));
    for (; done < range->size; done++)
        digest = mix(digest + 1, (uint8_t)bytes[done]);
    return digest;
}

uint64_t memory_digest(const struct range *range)
{
    if (range->size == 4)
        return *(const uint32_t *)range->address;
    if (range->size == 8)
        return *(const any_word *)range->address;
    return range->size == 1 ? *(const uint8_t *)range->address : digest_bytes(range);
}
