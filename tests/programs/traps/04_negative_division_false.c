// expect: FALSE
/* Diverges for x = 0: -1 / 3 truncates to 0, so x stays 0. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x < -1000000) return 0;
  while (x >= 0)
    x = (x - 1) / 3;
  return 0;
}
