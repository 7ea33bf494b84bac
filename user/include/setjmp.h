/* Jumps out of functions. With no signals there is no mask to save, so all forms are one. */
#ifndef _SETJMP_H
#define _SETJMP_H

#include <bits/attributes.h>

typedef long jmp_buf[8];
typedef jmp_buf sigjmp_buf;

__attribute__((__returns_twice__)) int setjmp(jmp_buf);
__NORETURN void longjmp(jmp_buf, int);

#define _setjmp                     setjmp
#define _longjmp                    longjmp
#define sigsetjmp(place, save_mask) setjmp(place)
#define siglongjmp                  longjmp

#endif
