// expect: TRUE --engine relations
// The rank falls only under the invariant step >= 1.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int x = __VERIFIER_nondet_int(), step = 1;
    while (x > 0) {
        x -= step;
        step *= 2;
    }
}
