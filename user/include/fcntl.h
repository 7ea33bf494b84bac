/* The flags that sem_open takes. Interlock has no files. */
#ifndef _FCNTL_H
#define _FCNTL_H

#include <bits/attributes.h>
#include <bits/modes.h>
#include <sys/types.h>

#define O_RDONLY   0
#define O_WRONLY   01
#define O_RDWR     02
#define O_CREAT    0100
#define O_EXCL     0200
#define O_TRUNC    01000
#define O_APPEND   02000
#define O_NONBLOCK 04000

#define F_GETFL 3
#define F_SETFL 4

__MISSING(int, open, "files");
__MISSING(int, creat, "files");
__MISSING(int, fcntl, "files");

#endif
