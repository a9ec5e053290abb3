// expect: FALSE
/* Diverges for n = 1: walk(0) returns 1, so walk(1) calls walk(1). */
extern int __VERIFIER_nondet_int(void);
int walk(int n) {
  if (n <= 0) return 1;
  return walk(walk(n - 1));
}
int main(void) {
  walk(__VERIFIER_nondet_int());
  return 0;
}
