// expect: TRUE
/* Terminates: the decrement comes before the inner declaration, so it lowers the outer n. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  int last = 0;
  while (n > 0) {
    n -= 1;
    int n = 1;
    last = n;
  }
  return last < 0;
}
