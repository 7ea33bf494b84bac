/* board MEBIBYTES: uses every CPU, the timer and that much memory, and says what it found. */
#include "census.h"

#define AREA    ((uint64_t *)0x200000000000)
#define ENTRIES 20

static int lock, entries;
static uint32_t cpus_seen;

static void visit(void *unused)
{
    for (int i = 0; i < ENTRIES; i++) {
        MUST(mutex_lock(lock));
        entries++;
        cpus_seen |= 1U << cpu_current();
        MUST(mutex_unlock(lock));
    }
    MUST(thread_sleep(MICROSECONDS(100)));
}

/* Two pages that were really one would not both keep their numbers. */
static void use_memory(size_t size)
{
    const size_t step = USER_PAGE_SIZE / sizeof *AREA;

    MUST(memory_map(AREA, size));
    for (size_t i = 0; i < size / sizeof *AREA; i += step) {
        REQUIRE(AREA[i] == 0, "new page %zu holds %#lx", i / step, AREA[i]);
        AREA[i] = ~i;
    }
    for (size_t i = 0; i < size / sizeof *AREA; i += step)
        REQUIRE(AREA[i] == ~i, "page %zu holds %#lx", i / step, AREA[i]);
}

static void use_cpus(void)
{
    int threads[CPUS_MAX], cpus = cpu_count();

    lock = MUST(mutex_create(NULL, 0));
    for (int cpu = 0; cpu < cpus; cpu++)
        threads[cpu] = MUST(thread_create_at(NULL, visit, NULL, 0, 1U << cpu));
    for (int cpu = 0; cpu < cpus; cpu++)
        MUST(thread_join(threads[cpu]));
    REQUIRE(entries == ENTRIES * cpus, "%d entries were counted", entries);
}

int main(int argc, char **argv)
{
    struct system_info before = census();

    if (argc > 2) {
        use_cpus();
        use_memory((size_t)atoi(argv[1]) << 20);
        return __builtin_popcount(cpus_seen);
    }
    int child = MUST(process_spawn((const char *[]){argv[0], argv[1], "child", NULL}, 0));
    int cpus = process_wait(child);
    require_no_leak(&before);
    printf("%d CPUs, %lu MiB\n", cpus, before.total_pages * USER_PAGE_SIZE >> 20);
    return 0;
}
