// expect: TRUE --engine synthesis
// A lexicographic rank along calls, with a summary for the nested one.
int tower(int level, int height) {
  if (level == 0) return height + 2;
  if (height == 0) return tower(level - 1, 1);
  return tower(level - 1, tower(level, height - 1));
}
int main(void) {
  int level = __VERIFIER_nondet_int(), height = __VERIFIER_nondet_int();
  return level >= 0 && height >= 0 ? tower(level, height) : 0;
}
