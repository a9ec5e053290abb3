// expect: TRUE
/* Terminates: the only fixed point is 12.5, and the distance of an integer from it triples each round. */
extern int __VERIFIER_nondet_int(void);
int main(void) {
  int x = __VERIFIER_nondet_int();
  while (x >= 0 && x <= 100)
    x = 50 - 3 * x;
  return 0;
}
