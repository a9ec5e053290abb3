// expect: TRUE --engine synthesis
// McCarthy's scheme: the outer call falls only by what the inner one returns.
int settle(int n) { return n > 60 ? n - 6 : settle(settle(n + 7)); }
int main(void) { return settle(__VERIFIER_nondet_int()); }
