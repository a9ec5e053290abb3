// expect: TRUE
// The inner handler puts the outer one back, and passes the error on.
#include <setjmp.h>
static struct handler { jmp_buf place; } current;
static void guarded(void) {
    struct handler saved = current;
    if (setjmp(current.place)) {
        current = saved;
        longjmp(current.place, 2);
    }
    longjmp(current.place, 1);
}
int main(void) {
    if (setjmp(current.place) == 0)
        guarded();
}
