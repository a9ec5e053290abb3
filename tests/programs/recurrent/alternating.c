// expect: FALSE --engine recurrent
// The sign changes in every round, and the size grows.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int x = __VERIFIER_nondet_int(), bound = 9;
    while (x > bound || x < -bound) {
        x = x > 0 ? -x - 2 : -x + 2;
        bound++;
    }
    return 0;
}
