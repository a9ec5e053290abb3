// expect: UNKNOWN -DSIZE=4 --timeout 30
// says: staying in the loop at line 12 in main: it would write past the object at `a` at line 13
// expect: UNKNOWN -DSIZE=100000000 --timeout 30
// says: staying in the loop at line 12 in main: it would write past the object at `a` at line 13
// expect: UNKNOWN -DSIZE=__VERIFIER_nondet_uint() --timeout 30
// says: staying in the loop at line 12 in main: it would write past the object at `a` at line 13
#include <stdlib.h>
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
    int *a = malloc(SIZE * sizeof(int));
    if (__VERIFIER_nondet_uint()) return 0;
    for (int i = 0;; i++)
        a[i] = 0;
}
