// expect: TRUE -DTYPE=int
// expect: FALSE -DTYPE=long
void __VERIFIER_assume(TYPE);
int main() { __VERIFIER_assume(1L << 32); for (;;) ; }
