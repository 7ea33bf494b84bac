/* Interlock's processes share no memory. For private pages, see memory_map in <interlock.h>. */
#ifndef _SYS_MMAN_H
#define _SYS_MMAN_H

#include <bits/attributes.h>
#include <sys/types.h>

#define PROT_NONE  0
#define PROT_READ  1
#define PROT_WRITE 2
#define PROT_EXEC  4

#define MAP_SHARED    1
#define MAP_PRIVATE   2
#define MAP_FIXED     0x10
#define MAP_ANONYMOUS 0x20
#define MAP_ANON      MAP_ANONYMOUS
#define MAP_FAILED    ((void *)-1)

#define MCL_CURRENT 1
#define MCL_FUTURE  2

__MISSING(void *, mmap, "files or shared memory");
__MISSING(int, munmap, "files or shared memory");
__MISSING(int, mprotect, "way to change a page's rights");
__MISSING(int, mlockall, "swapping");
__MISSING(int, shm_open, "shared memory");
__MISSING(int, shm_unlink, "shared memory");

#endif
