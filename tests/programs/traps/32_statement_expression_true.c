// expect: TRUE
/* Terminates: the block in the condition lowers n each time it is evaluated. */
extern int __VERIFIER_nondet_int(void) __attribute__((__nothrow__, __leaf__));
static __inline__ __attribute__((always_inline)) int before(int v) { return v - 1; }
int main(void) {
  int spare __attribute__((unused)) = 0;
  int n = __VERIFIER_nondet_int();
  if (n < 0) return 0;
  while (__extension__ ({ int t = n; n = before(t); t > 0; })) { }
  return 0;
}
