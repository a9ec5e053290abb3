// expect: FALSE
/* Diverges for x = 1023: x mod 1024 never changes, so x wraps instead of reaching 1000 or less. */
extern unsigned int __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned int x = __VERIFIER_nondet_uint();
  while (x > 1000u)
    x -= 1024u;
  return 0;
}
