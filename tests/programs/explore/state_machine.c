// expect: TRUE --engine explore
// The order of the states depends on `resumed`, whose value is never known.
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int resumed = __VERIFIER_nondet_int(), state = 10;
  while (__VERIFIER_nondet_int()) {
    switch (state) {
    case 10: state = resumed ? 40 : 25; break;
    case 25: state = resumed ? 5 : 40; break;
    case 40: state = resumed ? 25 : 5; break;
    default: return 0;
    }
  }
}
