// expect: FALSE --engine recurrent
// The set is a cone around an irrational eigenvector.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
    while (3 * x > 4 * y && 5 * y > 2 * x) {
        int old = x;
        x = x + y;
        y = old;
    }
    return 0;
}
