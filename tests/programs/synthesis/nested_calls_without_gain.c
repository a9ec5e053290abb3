// expect: NOT-TRUE
// The inner call takes back all that was added.
int settle(int n) { return n > 60 ? n - 7 : settle(settle(n + 7)); }
int main(void) { return settle(__VERIFIER_nondet_int()); }
