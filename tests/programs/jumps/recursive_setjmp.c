// expect: NOT-TRUE
// The inner call jumps past its own setjmp to that of the outer call.
#include <setjmp.h>
static void nest(jmp_buf *outer) {
    jmp_buf own;
    if (setjmp(own)) {
        while (!outer);
        return;
    }
    if (outer)
        longjmp(*outer, 1);
    nest(&own);
}
int main(void) { nest(0); }
