// expect: TRUE
/* Terminates: division truncates toward zero, so a negative x rises to 0 (-2 / 3 is 0). */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x < -1000000) return 0;
  while (x < 0)
    x = (x - 1) / 3;
  return 0;
}
