// expect: TRUE
/* Terminates: case 0 falls through into the decrement, so every case lowers n. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int n = __VERIFIER_nondet_int();
  int seen = 0;
  while (n > 0) {
    switch (n % 3) {
    case 0:
      seen = 1;
    case 1:
      n -= 1;
      break;
    default:
      n -= 2;
    }
  }
  return seen < 0;
}
