/* Programs include this for glibc's feature macros. Interlock's headers need none of them. */
#ifndef _FEATURES_H
#define _FEATURES_H
#endif
