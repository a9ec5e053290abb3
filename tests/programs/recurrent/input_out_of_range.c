// expect: NOT-FALSE --engine recurrent
// No int is that large.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    long long x = __VERIFIER_nondet_int();
    while (x > 4000000000LL) {
    }
    return 0;
}
