// expect: TRUE --engine synthesis
// Only one of the two calls lowers the argument.
int pong(int n);
int ping(int n) { return n <= 0 ? 0 : pong(n + 1); }
int pong(int n) { return ping(n - 2) + ping(n - 3); }
int main(void) { return ping(__VERIFIER_nondet_int()); }
