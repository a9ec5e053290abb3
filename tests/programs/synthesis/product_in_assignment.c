// expect: TRUE --engine synthesis
// The step is 1, since square == i * i.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int n = __VERIFIER_nondet_int(), i = 0, square = 0, odd = 1;
  while (i < n) {
    i = i + 1 + square - i * i;
    square += odd;
    odd += 2;
  }
  return 0;
}
