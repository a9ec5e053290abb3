// expect: TRUE
// never says: otherwise it would
// never says: mathematical
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
    int n = __VERIFIER_nondet_int(), sum = 0;
    int *a = malloc(n * sizeof(int));
    for (int i = 0; i < 1000000; i++) a[i] = i;
    for (int i = 0; i < n; i++)
        for (int j = i; j > 0; j--) sum += a[j] / n;
    return sum;
}
