// expect: TRUE --engine heap -DRISE=3
// expect: FALSE -DRISE=-3
#include <stdlib.h>
int main() {
    int n = __VERIFIER_nondet_int(), level = __VERIFIER_nondet_int();
    if (n < 1 || n > 1000000)
        return 0;
    int *cells = malloc(n * sizeof *cells);
    for (int i = 0; i < n; i++, level += RISE)
        cells[i] = level;
    for (int at = 0; at + 1 < n;)
        at += cells[at] < cells[at + 1];
}
