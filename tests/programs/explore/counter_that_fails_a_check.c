// expect: TRUE --engine explore -DFIRST=0
// expect: FALSE --engine recurrent -DFIRST=4
// When the round wraps to 0, a vote that is already decided fails the check.
extern int __VERIFIER_nondet_int(void);

int main(void) {
  unsigned char round = 0;
  int phase = 0, decided = 0, best = __VERIFIER_nondet_int();
  for (;;) {
    int offer = __VERIFIER_nondet_int();
    if (phase) {
      round = round == 255 ? FIRST : round + 1;
      if (offer > best) best = offer;
      if (round == 3 && best != offer + 7) decided = 1;
    }
    phase = !phase;
    if (decided != (round >= 3)) return 0;
  }
}
