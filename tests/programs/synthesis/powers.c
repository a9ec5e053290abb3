// expect: TRUE --engine synthesis
// A product of factors above 1 exceeds each of them.
int main(void) {
  int base = __VERIFIER_nondet_int(), limit = __VERIFIER_nondet_int();
  if (base < 2) return 0;
  for (int power = 1; power < limit; power *= base) {}
}
