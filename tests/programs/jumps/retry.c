// expect: FALSE -DMORE=1
// says: loop at line 14
// says: not volatile
// expect: TRUE -DMORE=tries++<3
#include <setjmp.h>
static jmp_buf again;
static void fail(void) { longjmp(again, 0); }
static int (*indirect)(void);
static int work(void) { fail(); for (;;); }
int main(void) {
    volatile int tries = 0;
    indirect = work;

    setjmp(again);
    if (MORE)
        indirect();
}
