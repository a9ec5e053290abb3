// expect: TRUE --engine synthesis
// The counter may pass through the wrap-around on its way.
int main(void) {
  unsigned at = __VERIFIER_nondet_uint(), goal = __VERIFIER_nondet_uint();
  while (at != goal) at++;
}
