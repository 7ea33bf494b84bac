/* The modes that sem_open takes. Interlock has no files. */
#ifndef _SYS_STAT_H
#define _SYS_STAT_H

#include <bits/attributes.h>
#include <bits/modes.h>
#include <sys/types.h>

#define S_IFMT        0170000
#define S_IFDIR       0040000
#define S_IFREG       0100000
#define S_ISDIR(mode) (((mode)&S_IFMT) == S_IFDIR)
#define S_ISREG(mode) (((mode)&S_IFMT) == S_IFREG)

struct stat {
    dev_t st_dev;
    ino_t st_ino;
    nlink_t st_nlink;
    mode_t st_mode;
    uid_t st_uid;
    gid_t st_gid;
    off_t st_size;
    time_t st_atime, st_mtime, st_ctime;
};

__MISSING(int, stat, "files");
__MISSING(int, fstat, "files");
__MISSING(int, lstat, "files");
__MISSING(int, chmod, "files");
__MISSING(int, mkdir, "files");
__MISSING(int, mkfifo, "pipes");

#endif
