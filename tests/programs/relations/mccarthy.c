// expect: TRUE --engine relations
// The outer call is ranked only through the summary of the inner one.
extern int __VERIFIER_nondet_int(void);

int f(int n) { return n > 100 ? n - 10 : f(f(n + 11)); }

int main(void) { return f(__VERIFIER_nondet_int()); }
