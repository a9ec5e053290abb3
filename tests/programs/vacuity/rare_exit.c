// expect: TRUE
// says: otherwise it would read past `a` at line 8
// No test by chance leaves this loop, but the solver finds a run that does.
int __VERIFIER_nondet_int(void);
int main(void) {
    int a[64], seen = 0;
    if (__VERIFIER_nondet_int() != 77777) return 0;
    for (int i = 0; seen < 3; i++) seen += a[i] == 1000 + i;
}
