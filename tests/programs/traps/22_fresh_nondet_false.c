// expect: FALSE
/* Diverges when the inputs alternate 0, 1, 0, 1: each call may differ from the one before. */
extern int __VERIFIER_nondet_int(void);
int pick(void) { return __VERIFIER_nondet_int(); }
int main(void) {
  int prev = pick();
  int cur = pick();
  while (cur != prev) {
    prev = cur;
    cur = pick();
  }
  return 0;
}
