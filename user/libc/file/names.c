/* Files by name. There are no folders: a slash is a letter like any other. */
#include "lib/string.h"
#include "user/libc/file/file.h"
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHARED_MEMORY "/dev/shm/"

/* The files of --file, which tools/interlocklib/files.py links in. An empty name ends the list. */
WEAK extern const struct given_file {
    char name[PATH_SIZE];
    const char *data;
    size_t size;
} __given_files[];

static char *name_of(const struct node *node)
{
    return __world->names[number_of(node)];
}

static const char *base_of(const char *path)
{
    for (const char *at = path; *at; at++)
        if (*at == '/')
            path = at + 1;
    return path;
}

/* Leaves out each ./ and each second slash, so that one file has one name. */
static int tidy(char name[PATH_SIZE], const char *path)
{
    size_t length = 0;
    if (!path || !*path)
        return path ? -ENOENT : -EFAULT;
    for (; *path; path++) {
        bool is_at_start = length == 0 || name[length - 1] == '/';
        if (is_at_start && path[0] == '.' && path[1] == '/') {
            while (path[1] == '/')
                path++;
        } else if (*path != '/' || length == 0 || !is_at_start) {
            if (length == PATH_SIZE - 1)
                return -ENAMETOOLONG;
            name[length++] = *path;
        }
    }
    name[length] = '\0';
    const char *base = base_of(name);
    return !*base || strcmp(base, ".") == 0 || strcmp(base, "..") == 0 ? -EISDIR : 0;
}

/* A file that was given is also found behind any folder's name. */
static struct node *find(const char *name, bool is_to_be_made)
{
    struct node *given = NULL;
    for_each_node (node, FILES) {
        if (node->is_used && node->is_linked && strcmp(name_of(node), name) == 0)
            return node;
        if (node->is_linked && node->is_given && strcmp(name_of(node), base_of(name)) == 0)
            given = node;
    }
    return is_to_be_made ? NULL : given;
}

/* Returns the node's number. */
static int look_up(const char *path)
{
    char name[PATH_SIZE];
    int error = tidy(name, path);
    const struct node *node = error ? NULL : find(name, false);
    return node ? number_of(node) : error ?: -ENOENT;
}

static struct node *create(const char *name, size_t size)
{
    struct node *node = __node_create(FILES, size);
    if (node) {
        string_copy(name_of(node), name, PATH_SIZE);
        node->is_linked = true;
    }
    return node;
}

void __install_given_files(void)
{
    for (const struct given_file *file = __given_files; file && file->name[0]; file++) {
        struct node *node = create(file->name, file->size);
        if (!node)
            __fatal("error: there is not enough memory for the files of --file\n");
        memcpy(node->data, file->data, file->size);
        node->is_given = true;
    }
}

int __file_open(const char *path, int flags)
{
    static const char *const streams[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    char name[PATH_SIZE];
    int error = tidy(name, path);
    if (error)
        return error;
    if (strcmp(name, "/dev/null") == 0)
        return __descriptor_open_device(DEVICE_NULL, flags);
    if (strcmp(name, "/dev/zero") == 0)
        return __descriptor_open_device(DEVICE_ZERO, flags);
    if (strcmp(name, "/dev/random") == 0 || strcmp(name, "/dev/urandom") == 0)
        return __descriptor_open_device(DEVICE_RANDOM, flags);
    for (int stream = 0; stream < 3; stream++)
        if (strcmp(name, streams[stream]) == 0)
            return __descriptor_duplicate(stream, 0);

    struct node *node = find(name, flags & O_CREAT && flags & (O_TRUNC | O_EXCL));
    if (node && flags & O_CREAT && flags & O_EXCL)
        return -EEXIST;
    if (!node && !(flags & O_CREAT)) {
        string_copy(__world->missing, name, PATH_SIZE);
        return -ENOENT;
    }
    bool is_changed = !node || flags & O_TRUNC;
    if (!node && !(node = create(name, 0)))
        return -ENOSPC;
    if (strcmp(__world->missing, name) == 0)
        __world->missing[0] = '\0';
    int number = __descriptor_open(node, flags);
    if (number >= 0 && is_changed)
        node->is_written = __node_resize(node, 0);
    return number;
}

WEAK int open(const char *path, int flags, ...)
{
    return (int)IN_WORLD(__file_open(path, flags));
}

WEAK int creat(const char *path, mode_t mode)
{
    (void)mode;
    return (int)IN_WORLD(__file_open(path, O_WRONLY | O_CREAT | O_TRUNC));
}

static int open_unique(char *pattern)
{
    static const char blank[] = "XXXXXX";
    size_t length = strlen(pattern), digits = strlen(blank);
    if (length < digits || strcmp(pattern + length - digits, blank) != 0)
        return -EINVAL;
    int result = -EEXIST;
    for (int number = 0; result == -EEXIST; number++) {
        snprintf(pattern + length - digits, sizeof blank, "%06d", number % 1000000);
        result = __file_open(pattern, O_RDWR | O_CREAT | O_EXCL);
    }
    return result;
}

WEAK int mkstemp(char *pattern)
{
    return (int)IN_WORLD(open_unique(pattern));
}

/* Programs clear it before they make something to share. With no users, it bars nobody. */
WEAK mode_t umask(mode_t mask)
{
    static mode_t present = S_IWGRP | S_IWOTH;
    return exchange(&present, mask & (S_IRWXU | S_IRWXG | S_IRWXO));
}

int __file_unlink(const char *path)
{
    int number = look_up(path);
    if (number >= 0)
        __node_unlink(&__world->nodes[number]);
    return number < 0 ? number : 0;
}

WEAK int unlink(const char *path)
{
    return (int)IN_WORLD(__file_unlink(path));
}

ALIAS(remove, unlink);

static int move(const char *path, const char *new_path)
{
    char name[PATH_SIZE];
    int number = look_up(path);
    int error = number < 0 ? number : tidy(name, new_path);
    if (error)
        return error;
    struct node *node = &__world->nodes[number], *replaced = find(name, true);
    if (replaced && replaced != node)
        __node_unlink(replaced);
    string_copy(name_of(node), name, PATH_SIZE);
    node->is_written = true;
    return 0;
}

WEAK int rename(const char *path, const char *new_path)
{
    return (int)IN_WORLD(move(path, new_path));
}

static int describe(int number, struct stat *facts)
{
    if (number < 0)
        return number;
    const struct node *node = &__world->nodes[number];
    *facts = (struct stat){.st_ino = number + 1,
                           .st_nlink = node->is_linked,
                           .st_mode = (number < PIPES ? S_IFREG : S_IFIFO) | ANYONE_MAY,
                           .st_size = number < PIPES ? (off_t)node->size : 0,
                           .st_blksize = USER_PAGE_SIZE};
    return 0;
}

WEAK int stat(const char *path, struct stat *facts)
{
    return (int)IN_WORLD(describe(look_up(path), facts));
}

ALIAS(lstat, stat);

static int describe_open(int descriptor, struct stat *facts)
{
    const struct open_file *file = __open_file_of(descriptor);
    if (file && file->node >= 0)
        return describe(file->node, facts);
    *facts = (struct stat){.st_nlink = 1, .st_mode = S_IFCHR | ANYONE_MAY};
    return __descriptor(descriptor) == CLOSED ? -EBADF : 0;
}

WEAK int fstat(int descriptor, struct stat *facts)
{
    return (int)IN_WORLD(describe_open(descriptor, facts));
}

WEAK int access(const char *path, int rights)
{
    struct stat facts;
    return (int)IN_WORLD(describe(look_up(path), &facts) ?: rights & X_OK ? -EACCES : 0);
}

/* An object of shm_open is a file, as on Linux. */
static int shared_path(char path[PATH_SIZE], const char *name)
{
    while (*name == '/')
        name++;
    if (!*name || base_of(name) != name)
        return -EINVAL;
    return snprintf(path, PATH_SIZE, SHARED_MEMORY "%s", name) < PATH_SIZE ? 0 : -ENAMETOOLONG;
}

WEAK int shm_open(const char *name, int flags, mode_t mode)
{
    char path[PATH_SIZE];
    (void)mode;
    return (int)IN_WORLD(shared_path(path, name) ?: __file_open(path, flags));
}

WEAK int shm_unlink(const char *name)
{
    char path[PATH_SIZE];
    return (int)IN_WORLD(shared_path(path, name) ?: __file_unlink(path));
}
