// expect: TRUE --engine synthesis
// A quotient by a variable that is at least 2.
int main(void) {
  int n = __VERIFIER_nondet_int(), base = __VERIFIER_nondet_int();
  if (base < 2) return 0;
  while (n != 0) n /= base;
}
