/* The printf and scanf conversions for the types of <stdint.h>. */
#ifndef _INTTYPES_H
#define _INTTYPES_H

#include <stdint.h>

#define PRId8 "d"
#define PRIi8 "i"
#define PRIo8 "o"
#define PRIu8 "u"
#define PRIx8 "x"
#define PRIX8 "X"
#define SCNd8 "hhd"
#define SCNi8 "hhi"
#define SCNo8 "hho"
#define SCNu8 "hhu"
#define SCNx8 "hhx"

#define PRId16 "d"
#define PRIi16 "i"
#define PRIo16 "o"
#define PRIu16 "u"
#define PRIx16 "x"
#define PRIX16 "X"
#define SCNd16 "hd"
#define SCNi16 "hi"
#define SCNo16 "ho"
#define SCNu16 "hu"
#define SCNx16 "hx"

#define PRId32 "d"
#define PRIi32 "i"
#define PRIo32 "o"
#define PRIu32 "u"
#define PRIx32 "x"
#define PRIX32 "X"
#define SCNd32 "d"
#define SCNi32 "i"
#define SCNo32 "o"
#define SCNu32 "u"
#define SCNx32 "x"

#define PRId64 "ld"
#define PRIi64 "li"
#define PRIo64 "lo"
#define PRIu64 "lu"
#define PRIx64 "lx"
#define PRIX64 "lX"
#define SCNd64 "ld"
#define SCNi64 "li"
#define SCNo64 "lo"
#define SCNu64 "lu"
#define SCNx64 "lx"

#define PRIdMAX "ld"
#define PRIiMAX "li"
#define PRIoMAX "lo"
#define PRIuMAX "lu"
#define PRIxMAX "lx"
#define PRIXMAX "lX"
#define SCNdMAX "ld"
#define SCNiMAX "li"
#define SCNoMAX "lo"
#define SCNuMAX "lu"
#define SCNxMAX "lx"

#define PRIdPTR "ld"
#define PRIiPTR "li"
#define PRIoPTR "lo"
#define PRIuPTR "lu"
#define PRIxPTR "lx"
#define PRIXPTR "lX"
#define SCNdPTR "ld"
#define SCNiPTR "li"
#define SCNoPTR "lo"
#define SCNuPTR "lu"
#define SCNxPTR "lx"

#define PRIdLEAST8  PRId8
#define PRIdFAST8   PRId8
#define PRIuLEAST8  PRIu8
#define PRIuFAST8   PRIu8
#define PRIxLEAST8  PRIx8
#define PRIxFAST8   PRIx8
#define PRIdLEAST16 PRId16
#define PRIdFAST16  PRId64
#define PRIuLEAST16 PRIu16
#define PRIuFAST16  PRIu64
#define PRIxLEAST16 PRIx16
#define PRIxFAST16  PRIx64
#define PRIdLEAST32 PRId32
#define PRIdFAST32  PRId64
#define PRIuLEAST32 PRIu32
#define PRIuFAST32  PRIu64
#define PRIxLEAST32 PRIx32
#define PRIxFAST32  PRIx64
#define PRIdLEAST64 PRId64
#define PRIdFAST64  PRId64
#define PRIuLEAST64 PRIu64
#define PRIuFAST64  PRIu64
#define PRIxLEAST64 PRIx64
#define PRIxFAST64  PRIx64

intmax_t imaxabs(intmax_t);
intmax_t strtoimax(const char *, char **, int);
uintmax_t strtoumax(const char *, char **, int);

#endif
