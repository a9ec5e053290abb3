// expect: FALSE
/* Diverges for n = 1: the decrement comes after the inner declaration, so the outer n is unchanged. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  int last = 0;
  while (n > 0) {
    int n = 1;
    n -= 1;
    last = n;
  }
  return last < 0;
}
