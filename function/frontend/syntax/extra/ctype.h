/* The system's header, with each table look-up turned into a call of the function that it stands
   for (C17 7.1.4). The names stay macros, for the sake of #ifdef. */
#include_next <ctype.h>
#ifdef isalnum
#undef isalnum
#define isalnum(c) isalnum(c)
#endif
#ifdef isalpha
#undef isalpha
#define isalpha(c) isalpha(c)
#endif
#ifdef isblank
#undef isblank
#define isblank(c) isblank(c)
#endif
#ifdef iscntrl
#undef iscntrl
#define iscntrl(c) iscntrl(c)
#endif
#ifdef isdigit
#undef isdigit
#define isdigit(c) isdigit(c)
#endif
#ifdef isgraph
#undef isgraph
#define isgraph(c) isgraph(c)
#endif
#ifdef islower
#undef islower
#define islower(c) islower(c)
#endif
#ifdef isprint
#undef isprint
#define isprint(c) isprint(c)
#endif
#ifdef ispunct
#undef ispunct
#define ispunct(c) ispunct(c)
#endif
#ifdef isspace
#undef isspace
#define isspace(c) isspace(c)
#endif
#ifdef isupper
#undef isupper
#define isupper(c) isupper(c)
#endif
#ifdef isxdigit
#undef isxdigit
#define isxdigit(c) isxdigit(c)
#endif
