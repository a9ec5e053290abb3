// expect: FALSE
// Division by 1 changes nothing.
int main(void) {
  int n = __VERIFIER_nondet_int(), base = __VERIFIER_nondet_int();
  if (base < 1) return 0;
  while (n != 0) n /= base;
}
