// expect: TRUE
// says: has not overflowed
int __VERIFIER_nondet_int(void);
int main(void) {
    int n = __VERIFIER_nondet_int();
    for (double d = 0; d < n; d += 0.25);
}
