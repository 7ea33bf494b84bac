/* Interlock has no select. This header lets a program that only includes it build. */
#ifndef _SYS_SELECT_H
#define _SYS_SELECT_H

#include <sys/time.h>

#endif
