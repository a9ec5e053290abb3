// expect: FALSE
/* Diverges for n = 1: a short wraps at 32767 and so never reaches 40000. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n < 1 || n > 100) return 0;
  long wide = n;
  short s = (int)wide;
  signed char step = (signed char)257;
  while (s < 1) { }
  while (s < 40000)
    s += step;
  return 0;
}
