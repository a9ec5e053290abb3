// expect: TRUE --engine synthesis -DLEAST=0
// expect: NOT-TRUE -DLEAST=-1
// The position rises by 1 in each iteration, though neither coordinate does.
int main(void) {
  int goal = __VERIFIER_nondet_int(), width = __VERIFIER_nondet_int(), row = 0, column = 0;
  if (goal < LEAST) return 0;
  while (row * width + column != goal)
    if (++column == width) { row++; column = 0; }
}
