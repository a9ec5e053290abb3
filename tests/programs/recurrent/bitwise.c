// expect: FALSE --engine recurrent
// Setting bits never makes a positive number smaller.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int flags = __VERIFIER_nondet_int(), bit = __VERIFIER_nondet_int();
    while (flags > 0 && bit > 0) {
        flags |= bit;
        bit++;
    }
    return 0;
}
