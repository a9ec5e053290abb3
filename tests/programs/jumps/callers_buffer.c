// expect: TRUE --entry leave
// says: leaves the function
// expect: NOT-FALSE --entry forge
#include <setjmp.h>
void leave(jmp_buf out) { for (;;) longjmp(out, 1); }
void forge(jmp_buf out) {
    jmp_buf own;
    setjmp(own);
    longjmp(out, 1);
}
