/* Small helpers that C lacks. Their arguments may be evaluated twice. */
#pragma once

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(array)[0])
#define MIN(a, b)         ((a) < (b) ? (a) : (b))
#define MAX(a, b)         ((a) > (b) ? (a) : (b))
