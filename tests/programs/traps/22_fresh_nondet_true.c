// expect: TRUE
/* Terminates: prev copies the new value, so the two are equal after one round. */
extern int __VERIFIER_nondet_int(void);
int pick(void) { return __VERIFIER_nondet_int(); }
int main(void) {
  int prev = pick();
  int cur = pick();
  while (cur != prev) {
    cur = pick();
    prev = cur;
  }
  return 0;
}
