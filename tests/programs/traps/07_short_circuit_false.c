// expect: FALSE
/* Diverges for n = 1: the left side of || is true, so n-- is never evaluated. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  while (n > 0 && (n > 0 || n-- > 0)) { }
  return 0;
}
