// expect: TRUE --engine synthesis
// The guard is a != b once a and b are known as combinations of x and y.
int main(void) {
  int x = __VERIFIER_nondet_int(), y = __VERIFIER_nondet_int();
  if (x < 1 || y < 1) return 0;
  int a = x, b = y, ax = 1, ay = 0, bx = 0, by = 1;
  while (ax * x + ay * y != bx * x + by * y) {
    if (a < b) { b -= a; bx -= ax; by -= ay; }
    else { a -= b; ax -= bx; ay -= by; }
  }
}
