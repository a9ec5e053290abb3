// expect: TRUE --engine synthesis
// A remainder is smaller than its divisor.
int main(void) {
  int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();
  while (b != 0) { int rest = a % b; a = b; b = rest; }
}
