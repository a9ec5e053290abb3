// expect: FALSE
/* Diverges for n = 3: break leaves only the switch, and n is unchanged. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  int seen = 0;
  while (n > 0) {
    switch (n % 3) {
    case 0:
      seen = 1;
      break;
    case 1:
      n -= 1;
      break;
    default:
      n -= 2;
    }
  }
  return seen < 0;
}
