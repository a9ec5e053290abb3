// expect: FALSE
/* Diverges for n = 4: at i = 3 continue skips the only increment. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  int last = 0;
  for (int i = 0; i < n;) {
    if (i == 3) continue;
    last = i++;
  }
  return last < 0;
}
