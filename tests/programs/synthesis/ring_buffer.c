// expect: TRUE --engine synthesis
// The reader goes round the ring until it meets the writer.
int main(void) {
  unsigned reader = __VERIFIER_nondet_uint() % 100, writer = __VERIFIER_nondet_uint() % 100;
  while (reader != writer) reader = (reader + 1) % 100;
}
