// expect: TRUE --engine synthesis
// Each round takes 1 from `left`, since `bottom` returns 0.
#include <stdlib.h>
static int bottom(int *level) {
  if (*level <= 0) return *level;
  int *lower = malloc(sizeof *lower);
  *lower = *level - 1;
  return bottom(lower);
}
int main(void) {
  for (int left = __VERIFIER_nondet_int(); left > 0;) {
    int *level = malloc(sizeof *level);
    if ((*level = __VERIFIER_nondet_int()) < 0) break;
    left += bottom(level) ? 1 : -1;
  }
}
