// expect: FALSE --engine recurrent
// Only the solver finds the inputs with 17 * y == 6 * x + 1001.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
    while (x > 700 && y > 0)
        x = 17 * y - 5 * x - 1001;
    return 0;
}
