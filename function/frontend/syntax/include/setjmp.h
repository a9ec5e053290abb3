#ifndef _SETJMP_H
#define _SETJMP_H 1
#ifdef __LP64__
typedef long jmp_buf[25];
#else
typedef long jmp_buf[39];
#endif
typedef jmp_buf sigjmp_buf;
int setjmp(jmp_buf);
int sigsetjmp(sigjmp_buf, int);
_Noreturn void longjmp(jmp_buf, int);
_Noreturn void siglongjmp(sigjmp_buf, int);
#endif
