// expect: TRUE --engine heap
#include <stdlib.h>
static int *drained(int *from) {
    int *to = malloc(sizeof *to);
    *to = *from > 0 ? *from - 1 : 0;
    return *from > 0 ? drained(drained(to)) : to;
}
int main() {
    int *start = malloc(sizeof *start);
    *start = __VERIFIER_nondet_int();
    drained(start);
}
