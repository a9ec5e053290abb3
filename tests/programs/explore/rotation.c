// expect: TRUE --engine explore
// Unrolling needs the test before the loop: 0 would rotate for ever.
extern unsigned short __VERIFIER_nondet_ushort(void);
int main(void) {
  unsigned short x = __VERIFIER_nondet_ushort();
  if (x == 0) return 0;
  while (!(x & 1)) x = x << 1 | x >> 15;
}
