// expect: TRUE
/* Terminates: continue still runs the third clause of the for, so i always grows. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  int last = 0;
  for (int i = 0; i < n; i++) {
    if (i == 3) continue;
    last = i;
  }
  return last < 0;
}
