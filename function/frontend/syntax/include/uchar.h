#ifndef _UCHAR_H
#define _UCHAR_H 1
#include <stddef.h>
#ifndef __mbstate_t_defined
#define __mbstate_t_defined 1
typedef struct { int __opaque[2]; } mbstate_t;
#endif
typedef __CHAR16_TYPE__ char16_t;
typedef __CHAR32_TYPE__ char32_t;
size_t mbrtoc16(char16_t *, const char *, size_t, mbstate_t *);
size_t c16rtomb(char *, char16_t, mbstate_t *);
size_t mbrtoc32(char32_t *, const char *, size_t, mbstate_t *);
size_t c32rtomb(char *, char32_t, mbstate_t *);
#endif
