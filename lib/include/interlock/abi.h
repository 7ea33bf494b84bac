/*
 * The constants and structures that cross the system call boundary. All of them are stable: a
 * value keeps its meaning, and a structure grows only into its `reserved` words.
 */
#ifndef INTERLOCK_ABI_H
#define INTERLOCK_ABI_H

#include <interlock/scheduling.h>

enum {
#define SYSCALL(number, name, parameters) SYS_##name = (number),
#include <interlock/syscalls.def>
#undef SYSCALL
};

#define PROCESS_THREADS_MAX   2048
#define PROCESS_OBJECTS_MAX   4096
#define SEMAPHORE_INHERIT_MAX 64 /* Units of an inheriting semaphore. */
#define SPAWN_ARGUMENTS_MAX   4096

/* A program may map pages in [USER_START, USER_END). Its first stack ends at USER_END. */
#define USER_PAGE_SIZE       4096
#define USER_START           UINT64_C(0x10000)
#define USER_END             UINT64_C(0x7fffffff0000)
#define USER_MAIN_STACK_SIZE (UINT64_C(8) << 20)

/* process_fork copies every page but those in this range, which all images of a process share. */
#define SHARED_START UINT64_C(0x200000000000)
#define SHARED_END   UINT64_C(0x208000000000)

#define IS_SHARED_ADDRESS(address) ((uint64_t)(address)-SHARED_START < SHARED_END - SHARED_START)

/* When an image has ended, its end word has this and its status. The first image's end word is at
 * SHARED_START. */
#define IMAGE_ENDED UINT32_C(0x80000000)

#define INTERRUPTS_OFF_BUDGET SECONDS(2)

enum {
    SPAWN_BACKGROUND = 1, /* Out of reach of Ctrl-C; its standard input is empty. */
};

enum {
    MUTEX_NO_INHERIT = 1,
};

enum {
    SEMAPHORE_BINARY = 1,    /* The count stops at 1. */
    SEMAPHORE_INHERIT = 2,   /* Units have holders, who inherit the waiters' priority. */
    SEMAPHORE_CREATE = 4,    /* semaphore_open: make it if the name is new. */
    SEMAPHORE_EXCLUSIVE = 8, /* semaphore_open: with SEMAPHORE_CREATE, the name must be new. */
};

/* The word of a futex that is a mutex: 0 when free, else its owner's thread id and these flags. */
#define FUTEX_OWNER_MASK UINT32_C(0x3fffffff)
#define FUTEX_WAITERS    UINT32_C(0x80000000)

/* For reports alone: what the library keeps with the futex of a read-write lock or a semaphore. */
struct futex_notes {
    uint32_t word;
    uint32_t readers : 19;
    uint32_t writers_turn : 1; /* Those readers are still outside. */
    uint64_t unused;
    uint64_t holders; /* A bit for the id of each reader, or of a semaphore's taker. */
};

enum {
    FUTEX_REFUSE_DEADLOCK = 1, /* futex_lock: fail with EDEADLK rather than close a cycle. */
    FUTEX_INHERITING = 2,      /* futex_unlock_and_wait: the lock is one for futex_lock. */
    FUTEX_ROBUST = 4,          /* futex_lock: take it from a dead owner, with EOWNERDEAD. */
};

/* What a trace records. A program may report the first five, of locks in its own memory. */
enum trace_type {
    TRACE_CONTEND, /* It found the lock taken, and will wait. */
    TRACE_ACQUIRE,
    TRACE_ACQUIRE_SHARED,
    TRACE_GIVE_UP,
    TRACE_RELEASE,
    TRACE_START,
    TRACE_NAME,
    TRACE_SWITCH,
    TRACE_BLOCK,
    TRACE_WAKE,
    TRACE_PRIORITY,
    TRACE_EXIT, /* Also when it is killed. */
    TRACE_POWER_OFF,
};

/* How a process that did not exit by itself ended. */
enum exit_status {
    STATUS_DEADLOCK = 123,
    STATUS_TIME_LIMIT = 124,
    STATUS_FAILED_TO_RUN = 125,
    STATUS_INTERRUPTED = 130,
    STATUS_ILLEGAL_INSTRUCTION = 132,
    STATUS_ABORTED = 134,
    STATUS_ARITHMETIC = 136,
    STATUS_KILLED = 137,
    STATUS_BAD_ACCESS = 139,
};

struct thread_start {
    uint64_t entry;    /* rip */
    uint64_t stack;    /* rsp */
    uint64_t argument; /* rdi */
    uint64_t tls;      /* The base of fs. */
    uint64_t id_word;  /* 0, or a futex: the id before the thread runs, 0 once it has ended. */
    int32_t priority;  /* This and `policy`: -1 for the creator's own. */
    int32_t policy;
    uint32_t affinity; /* 0 for the creator's own. */
    char name[NAME_SIZE];
    uint32_t
        function; /* 0, or the address of the one to call the thread by while it has no name. */
};

struct thread_info {
    int32_t process; /* 0 for a kernel thread. */
    int32_t id;
    int32_t state;
    int32_t cpu; /* Where it runs, or last ran. */
    int32_t base_priority;
    int32_t priority; /* With what it has inherited. */
    int32_t policy;
    uint32_t affinity;
    int64_t cpu_time;
    uint64_t system_calls;
    uint64_t switches;     /* How often it was given a CPU. */
    uint64_t wait_address; /* The futex that it waits on, or 0. */
    int32_t wait_kind;
    char wait_name[NAME_SIZE];
    char name[NAME_SIZE];
    char program[NAME_SIZE];
    uint32_t reserved[7];
};

struct object_info {
    int32_t process;
    int32_t handle;
    int32_t kind;    /* WAIT_SPINLOCK, WAIT_MUTEX, WAIT_SEMAPHORE or WAIT_CONDITION. */
    int32_t holder;  /* The id of a thread that holds it, or 0. */
    int32_t count;   /* A semaphore's free units. */
    int32_t waiters; /* Threads asleep on it. */
    char name[NAME_SIZE];
    uint32_t reserved[6];
};

struct system_info {
    int32_t cpus;
    uint32_t terminals;       /* Bit n: standard stream n is a terminal. */
    int64_t boot_time;        /* Since 1970, at the moment when clock_now() was 0. */
    int64_t process_cpu_time; /* Of all the caller's threads, past and present. */
    uint64_t total_pages;
    uint64_t free_pages; /* Neither in use nor promised to a mapping. */
    uint32_t heap_blocks;
    uint32_t processes;
    uint32_t threads;
    uint32_t objects;
    uint32_t tracing;  /* 1 if the kernel records trace_lock calls. */
    uint32_t keyboard; /* 1 if console_read gives keys, which nothing has echoed or edited. */
    uint32_t reserved[6];
};

#endif
