// expect: TRUE
/* Terminates: walk always returns 0, so the outer call is the base case. */
extern int __VERIFIER_nondet_int(void);
int walk(int n) {
  if (n <= 0) return 0;
  return walk(walk(n - 1));
}
int main(void) {
  walk(__VERIFIER_nondet_int());
  return 0;
}
