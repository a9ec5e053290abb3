/* Read before the user's file. It fails unless gcc targets x86 Linux and has a C library's
   headers for the data model, and it defines nothing, so that the user's feature macros count. */
#if !defined __linux__ || !(defined __x86_64__ || defined __i386__)
#error another target
#elif !__has_include(<stdio.h>)
#error no C library
#elif __has_include(<gnu/libc-version.h>) || __has_include(<features-time64.h>)
#if defined __i386__ ? !__has_include(<gnu/stubs-32.h>) : !__has_include(<gnu/stubs-64.h>)
#error glibc lacks this data model
#endif
#elif defined __i386__
#error another C library, which is taken to serve LP64 alone
#endif
