int nested(int n) { return n > 20 ? n - 3 : nested(nested(n + 4)); }
int main(void) { return nested(__VERIFIER_nondet_int()); }
