// expect: FALSE --engine recurrent
// Random inputs miss the start, and no state repeats.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();
    if (3 * a - 7 * b != 12345 || b < 100)
        return 0;
    while (a > b) {
        a += 2;
        b += 1;
    }
    return 0;
}
