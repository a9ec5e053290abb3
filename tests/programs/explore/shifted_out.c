// expect: TRUE --engine explore --timeout 60
extern unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned x = __VERIFIER_nondet_uint();
  while (x) x <<= 1;
}
