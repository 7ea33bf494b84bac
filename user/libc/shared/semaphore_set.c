/*
 * System V's semaphores. A request names several operations on one set, and is carried out whole or
 * not at all. One that has to wait joins a queue, and whoever changes the set then carries it out
 * on the waiter's behalf. So no newcomer takes a unit first, and no moment at zero goes unseen.
 */
#define _GNU_SOURCE
#include "lib/macros.h"
#include "lib/string.h"
#include "user/libc/shared/world.h"
#include <stdarg.h>
#include <sys/sem.h>

#define SEMAPHORES_MAX 1024
#define OPERATIONS_MAX 64
#define REQUESTS_MAX   512
#define VALUE_MAX      32767
#define MUST_WAIT      1

struct request {
    bool is_used;
    int result; /* MUST_WAIT while it is queued. */
    int peer;
    size_t count, obstacle; /* The operation that could not be done. */
    struct sembuf operations[OPERATIONS_MAX];
};

/* What the change in progress has overwritten, so that it can be taken back: by its maker, who has
 * met an obstacle, or by another, if the maker is killed. */
struct journal {
    int length, peer;
    struct request *served; /* NULL unless the change is on a waiter's behalf. */
    struct {
        int index, value, undo;
    } entries[OPERATIONS_MAX];
};

struct set {
    int count, queued;
    time_t last_operation;
    struct journal journal;
    uint16_t queue[REQUESTS_MAX]; /* Of requests, the oldest first. */
    struct request requests[REQUESTS_MAX];
    struct semaphore {
        int value;
        pid_t last_user;
        int undo[PEERS_MAX]; /* What the end of each process adds. */
    } semaphores[];
};

static struct set *set_of(const struct node *node)
{
    return (struct set *)node->data;
}

static void begin_change(struct set *set, int peer, struct request *served)
{
    set->journal.peer = peer;
    set->journal.served = served;
}

static struct semaphore *about_to_change(struct set *set, int index)
{
    struct journal *journal = &set->journal;
    struct semaphore *semaphore = &set->semaphores[index];
    journal->entries[journal->length].index = index;
    journal->entries[journal->length].value = semaphore->value;
    journal->entries[journal->length].undo = semaphore->undo[journal->peer];
    add_and_fetch(&journal->length, 1);
    return semaphore;
}

static void commit(struct set *set)
{
    store(&set->journal.length, 0);
}

static void roll_back(struct set *set)
{
    struct journal *journal = &set->journal;
    for (int i = journal->length - 1; i >= 0; i--) {
        struct semaphore *semaphore = &set->semaphores[journal->entries[i].index];
        semaphore->value = journal->entries[i].value;
        semaphore->undo[journal->peer] = journal->entries[i].undo;
        if (journal->served)
            journal->served->result = MUST_WAIT;
    }
    commit(set);
}

static void apply(struct set *set, int peer, const struct sembuf *operation)
{
    struct semaphore *semaphore = about_to_change(set, operation->sem_num);
    semaphore->value += operation->sem_op;
    if (operation->sem_flg & SEM_UNDO)
        semaphore->undo[peer] -= operation->sem_op;
}

static int obstacle_to(const struct set *set, const struct sembuf *operation)
{
    int value = set->semaphores[operation->sem_num].value;
    if (operation->sem_op == 0 ? value != 0 : value + operation->sem_op < 0)
        return operation->sem_flg & IPC_NOWAIT ? -EAGAIN : MUST_WAIT;
    return value + operation->sem_op > VALUE_MAX ? -ERANGE : 0;
}

/* Returns 0, or else MUST_WAIT or an error with the set as it was. */
static int attempt(struct set *set, struct request *request)
{
    begin_change(set, request->peer, request->is_used ? request : NULL);
    for (size_t done = 0; done < request->count; done++) {
        int result = obstacle_to(set, &request->operations[done]);
        if (result != 0) {
            request->obstacle = done;
            roll_back(set);
            return request->result = result;
        }
        apply(set, request->peer, &request->operations[done]);
    }
    request->result = 0;
    commit(set);
    for (size_t i = 0; i < request->count; i++)
        set->semaphores[request->operations[i].sem_num].last_user =
            __world->peers[request->peer].id;
    set->last_operation = __clock_read(CLOCK_REALTIME) / SECONDS(1);
    return 0;
}

static void dequeue(struct set *set, int place)
{
    set->queued--;
    memmove(&set->queue[place], &set->queue[place + 1], (set->queued - place) * sizeof *set->queue);
}

/* Each request that goes through may have cleared the way for an older one. */
static void serve_queue(struct node *node)
{
    struct set *set = set_of(node);
    for (int place = 0; place < set->queued; place++) {
        struct request *request = &set->requests[set->queue[place]];
        if (attempt(set, request) != MUST_WAIT) {
            dequeue(set, place);
            __world_announce(&node->filled);
            place = -1;
        }
    }
}

static void withdraw(struct set *set, struct request *request)
{
    for (int place = 0; place < set->queued; place++)
        if (&set->requests[set->queue[place]] == request)
            dequeue(set, place);
    request->is_used = false;
}

static int wait_in_queue(struct node *node, const struct request *own, struct deadline deadline)
{
    struct set *set = set_of(node);
    struct request *request = set->requests;
    while (request->is_used)
        if (++request == set->requests + REQUESTS_MAX)
            return -ENOMEM;
    *request = *own;
    store(&request->is_used, true);
    set->queue[set->queued++] = request - set->requests;

    for (uint32_t generation = node->generation; request->result == MUST_WAIT;) {
        bool is_late = __world_wait(&node->filled, deadline) < 0;
        if (node->generation != generation)
            return -EIDRM;
        if (is_late && request->result == MUST_WAIT)
            request->result = -EAGAIN;
    }
    withdraw(set, request);
    return request->result;
}

static int operate(int id, const struct sembuf *operations, size_t count, struct deadline deadline)
{
    struct node *node = __node_with_id(SETS, id);
    if (!node || count == 0)
        return -EINVAL;
    if (count > OPERATIONS_MAX)
        return -E2BIG;
    struct request request = {.peer = __peer - __world->peers, .count = count};
    for (size_t i = 0; i < count; i++) {
        request.operations[i] = operations[i];
        if (operations[i].sem_num >= set_of(node)->count)
            return -EFBIG;
    }

    int result = attempt(set_of(node), &request);
    if (result == 0)
        serve_queue(node);
    return result == MUST_WAIT ? wait_in_queue(node, &request, deadline) : result;
}

WEAK int semop(int id, struct sembuf *operations, size_t count)
{
    return (int)IN_WORLD(operate(id, operations, count, NO_DEADLINE));
}

WEAK int semtimedop(int id, struct sembuf *operations, size_t count, const struct timespec *timeout)
{
    if (!timeout)
        return (int)IN_WORLD(operate(id, operations, count, NO_DEADLINE));
    if (!__timespec_valid(timeout) || timeout->tv_sec < 0)
        return (int)__posix_result(-EINVAL);
    int64_t end =
        __clock_read(CLOCK_MONOTONIC) + MIN(__timespec_to_nanoseconds(timeout), TIMEOUT_NEVER / 2);
    struct timespec time = {end / SECONDS(1), end % SECONDS(1)};
    return (int)IN_WORLD(operate(id, operations, count, (struct deadline){CLOCK_MONOTONIC, &time}));
}

/* No waiter that has ended may be served, so all such go before any value changes. */
void __undo_semaphores(struct peer *peer)
{
    int index = (int)(peer - __world->peers);
    for_each_node (node, SETS) {
        if (!node->is_used)
            continue;
        struct set *set = set_of(node);
        for (struct request *request = set->requests; request < set->requests + REQUESTS_MAX;
             request++)
            if (request->is_used && load(end_word_of(&__world->peers[request->peer])))
                withdraw(set, request);
        begin_change(set, index, NULL);
        for (int i = 0; i < set->count; i++) {
            struct semaphore *one = about_to_change(set, i);
            one->value = MIN(MAX(one->value + one->undo[index], 0), VALUE_MAX);
            one->undo[index] = 0;
            commit(set);
        }
        serve_queue(node);
    }
}

/* The queue loses its order. It is served next when the process that left it so is buried. */
void __repair_semaphores(void)
{
    for_each_node (node, SETS) {
        if (!node->is_used)
            continue;
        struct set *set = set_of(node);
        set->count = (int)((node->size - sizeof *set) / sizeof *set->semaphores);
        roll_back(set);
        set->queued = 0;
        for (int i = 0; i < REQUESTS_MAX; i++)
            if (set->requests[i].is_used && set->requests[i].result == MUST_WAIT)
                set->queue[set->queued++] = i;
    }
}

static int get_set(key_t key, int count, int flags)
{
    if (count < 0 || count > SEMAPHORES_MAX)
        return -EINVAL;
    bool is_new;
    size_t size = count ? sizeof(struct set) + count * sizeof(struct semaphore) : 0;
    int number = __node_with_key(SETS, key, flags, size, &is_new);
    if (number < 0)
        return number;
    const struct node *node = &__world->nodes[number];
    if (is_new)
        set_of(node)->count = count;
    return count > set_of(node)->count ? -EINVAL : __node_id(node);
}

WEAK int semget(key_t key, int count, int flags)
{
    return (int)IN_WORLD(get_set(key, count, flags));
}

/* The program declares this itself, as union semun. */
union argument {
    int value;
    struct semid_ds *facts;
    unsigned short *values;
};

static int count_waiters(const struct set *set, int index, bool for_zero)
{
    int count = 0;
    for (int place = 0; place < set->queued; place++) {
        const struct request *request = &set->requests[set->queue[place]];
        const struct sembuf *operation = &request->operations[request->obstacle];
        count += operation->sem_num == index && (operation->sem_op == 0) == for_zero;
    }
    return count;
}

/* What processes had to undo is forgotten. */
static int set_values(struct node *node, int first, int count, const unsigned short *values)
{
    for (int i = 0; i < count; i++)
        if (values[i] > VALUE_MAX)
            return -ERANGE;
    for (int i = 0; i < count; i++)
        set_of(node)->semaphores[first + i] = (struct semaphore){values[i], __peer->id, {0}};
    serve_queue(node);
    return 0;
}

static int control_one(struct node *node, int index, int command, int value)
{
    const struct set *set = set_of(node);
    if (index < 0 || index >= set->count)
        return -EINVAL;
    switch (command) {
    case GETVAL:
        return set->semaphores[index].value;
    case GETPID:
        return set->semaphores[index].last_user;
    case GETNCNT:
    case GETZCNT:
        return count_waiters(set, index, command == GETZCNT);
    case SETVAL:
        return value < 0 || value > VALUE_MAX
                   ? -ERANGE
                   : set_values(node, index, 1, &(unsigned short){value});
    default:
        return -EINVAL;
    }
}

static int control(int id, int index, int command, union argument argument)
{
    struct node *node = __node_with_id(SETS, id);
    if (!node)
        return -EINVAL;
    const struct set *set = set_of(node);
    switch (command) {
    case IPC_RMID:
        __node_unlink(node);
        return 0;
    case IPC_STAT:
        *argument.facts = (struct semid_ds){.sem_perm = {.__key = node->key, .mode = ANYONE_MAY},
                                            .sem_otime = set->last_operation,
                                            .sem_nsems = set->count};
        return 0;
    case IPC_SET: /* It sets the owner and the rights, and there are no users. */
        return 0;
    case GETALL:
        for (int i = 0; i < set->count; i++)
            argument.values[i] = set->semaphores[i].value;
        return 0;
    case SETALL:
        return set_values(node, 0, set->count, argument.values);
    default:
        return control_one(node, index, command, argument.value);
    }
}

WEAK int semctl(int id, int index, int command, ...)
{
    union argument argument = {0};
    va_list arguments;
    va_start(arguments, command);
    if (command == SETVAL || command == SETALL || command == GETALL || command == IPC_STAT)
        argument = va_arg(arguments, union argument);
    va_end(arguments);
    return (int)IN_WORLD(control(id, index, command, argument));
}
