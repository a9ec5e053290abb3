// expect: TRUE --engine synthesis
// The products decide an exit, and the rank needs none of them.
int main(void) {
  int limit = 500, u = 1, v = 1, w = 1;
  while (u * u * u + v * v * v != 3 * w * w * w + 1) {
    if (++u > limit) { u = 1; v++; }
    if (v > limit) { v = 1; w++; }
    if (w > limit) break;
  }
}
