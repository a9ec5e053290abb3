// expect: TRUE
// never says: otherwise it would
// Small inputs overrun the buffers, and the way to the exits is long, but they are there.
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    char *text = malloc(__VERIFIER_nondet_int());
    int *cells = malloc(__VERIFIER_nondet_int());
    for (int i = 0; i != 1000; i++) text[i] = 'x';
    for (int *p = cells; p != cells + 5000; p++) *p = 1;
}
