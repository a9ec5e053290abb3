// expect: TRUE
/* Terminates: x climbs until it wraps, and the wrap lands it below 1000. */
extern unsigned int __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned int x = __VERIFIER_nondet_uint();
  while (x > 1000u)
    x += 1000u;
  return 0;
}
