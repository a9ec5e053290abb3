// expect: TRUE -DTARGET=outer
// expect: FALSE -DTARGET=inner
#include <setjmp.h>
static jmp_buf outer, inner;
static int descend(int n) {
    if (n <= 0)
        longjmp(TARGET, 7);
    descend(n - 1);
    return 0;
}
static void middle(void) {
    if (setjmp(inner) == 7)
        for (;;);
    descend(2);
}
int main(void) {
    if (!setjmp(outer))
        middle();
}
