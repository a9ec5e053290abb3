// expect: FALSE --engine recurrent
// The set needs the differences of the guard, to the third order.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int p = __VERIFIER_nondet_int(), v = __VERIFIER_nondet_int();
    int a = __VERIFIER_nondet_int();
    while (p < -5) {
        p += v;
        v += a;
        a -= 2;
    }
    return 0;
}
