// expect: TRUE --engine synthesis
// Two cells hold different values, so their indices differ and the step is not 0.
int main(void) {
  int table[64], step = __VERIFIER_nondet_int();
  if (step < 0 || step >= 64 || table[step] <= table[0]) return 0;
  for (int left = __VERIFIER_nondet_int(); left > 0; left -= step) {}
}
