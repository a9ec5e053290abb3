// expect: NOT-TRUE --engine explore
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int state = 10;
  while (__VERIFIER_nondet_int()) {
    int resumed = __VERIFIER_nondet_int();
    switch (state) {
    case 10: state = resumed ? 40 : 25; break;
    case 25: state = resumed ? 5 : 40; break;
    case 40: state = resumed ? 25 : 5; break;
    default: return 0;
    }
  }
}
