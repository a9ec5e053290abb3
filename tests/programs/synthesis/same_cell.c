// expect: NOT-TRUE --engine synthesis
// The cells may be the same one, and then the step is 0.
int main(void) {
  int table[64], step = __VERIFIER_nondet_int();
  if (step < 0 || step >= 64 || table[step] < table[0]) return 0;
  for (int left = __VERIFIER_nondet_int(); left > 0; left -= step) {}
}
