// expect: FALSE
/* Diverges for x = 13, which is a fixed point of the update. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int x = __VERIFIER_nondet_int();
  while (x >= 0 && x <= 100)
    x = 52 - 3 * x;
  return 0;
}
