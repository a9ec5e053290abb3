// expect: TRUE
/* Terminates: the trip through long keeps the value, step is 1, and s wraps from 32767 to -32768. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100) return 0;
  long wide = n;
  short s = (int)wide;
  signed char step = (signed char)257;
  while (s < 1) { }
  while (s > 0)
    s += step;
  return 0;
}
