// expect: TRUE --engine synthesis --signed-overflow wrap
// A negative value would end at -1 and stay there.
int main(void) {
  int word = __VERIFIER_nondet_int(), width = 0;
  if (word < 0) return 0;
  while (word) { word >>= 2; width += 2; }
  return width;
}
