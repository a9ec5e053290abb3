// expect: UNKNOWN --engine trees --delay 3 --guarantee done
// expect: NOT-TRUE --guarantee done
#include <stdlib.h>

void check(int n) {
    if (n == 7)
        abort();
    if (n > 0)
        check(n - 1);
}

int main(void) {
    check(__VERIFIER_nondet_int());
done:
    return 0;
}
