// expect: NOT-TRUE
// An even step misses a goal of the other parity.
int main(void) {
  unsigned at = __VERIFIER_nondet_uint(), goal = __VERIFIER_nondet_uint();
  while (at != goal) at += 2;
}
