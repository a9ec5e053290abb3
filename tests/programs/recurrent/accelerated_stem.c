// expect: FALSE --engine recurrent
// Only one input leads to the second loop, after millions of rounds of the first.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int(), total = 4;
    for (int i = 0; i < n; i++)
        total += 7;
    while (total == 86419750) {
    }
    return 0;
}
