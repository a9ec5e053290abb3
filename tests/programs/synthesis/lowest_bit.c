// expect: TRUE --engine synthesis
// Clearing a bit lowers the word.
int main(void) {
  unsigned word = __VERIFIER_nondet_uint();
  while (word) word &= word - 1;
}
