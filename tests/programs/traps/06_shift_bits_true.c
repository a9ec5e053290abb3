// expect: NOT-FALSE
/* Terminates: the mask discards the carried bit, so x is 0 after at most 32 shifts. */
extern unsigned int __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned int x = __VERIFIER_nondet_uint();
  while ((~x ^ ~0u) != 0u)
    x = (x << 1) | ((x >> 31) & 2u);
  return 0;
}
