// expect: FALSE
/* Diverges for x = 1: the top bit is fed back in, and a rotation never clears x. */
extern unsigned int __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned int x = __VERIFIER_nondet_uint();
  while ((~x ^ ~0u) != 0u)
    x = (x << 1) | ((x >> 31) & 1u);
  return 0;
}
